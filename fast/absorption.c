#include "fast/absorption.h"

#include "fast/accuracy.h"
#include "fast/fft.h"
#include "fast/modulate.h"
#include "fast/spectrum.h"

#include <math.h>

double tp_fast_hann(size_t n, size_t K, size_t shift) {
    const double root = cos(M_PI_2 * (double)(2 * n + shift) / (double)(K + shift));
    return 2 * n < K ? root * root : 0;
}

tp_status tp_fast_absorption(tp_context *ctx, const tp_input *input, const void *untyped,
                             tp_result *result) {
    const tp_absorption_options *options = untyped;
    tp_fast_samples samples;
    TP_TRY(tp_fast_load(ctx, input->signal, &samples));
    const size_t N = samples.points, shift = tp_chain_rules_of(options->profile, N).shift;
    TP_NEW(ctx, double complex, padded, 2 * N);
    TP_NEW(ctx, double complex, spectrum, 2 * N);
    TP_NEW(ctx, double, parts, 4 * N);
    TP_NEW(ctx, double, cycles, 2 * N);
    for (size_t n = 0; n < N; n++)
        padded[n] = tp_fast_hann(n, 2 * N, shift) * samples.c[n];
    TP_TRY(tp_fast_put_processed(ctx, padded, N, samples.scale, 2 * TP_FAST_ROUNDING, result));
    TP_TRY(tp_fast_fft(ctx, 2 * N, FFTW_FORWARD, padded, spectrum));
    for (size_t k = 0; k < 2 * N; k++) {
        cycles[k] = ((double)k - (double)N) / (double)(2 * N);
        parts[k] = samples.scale * creal(spectrum[(k + N) % (2 * N)]);
        parts[2 * N + k] = samples.scale * cimag(spectrum[(k + N) % (2 * N)]);
    }
    if (tp_first_nonfinite(parts, 4 * N) < 4 * N)
        return TP_FAIL(ctx, TP_INVALID, "the spectrum overflows");
    TP_TRY(tp_fast_put_frequencies(ctx, "spectrum", cycles, 2 * N, result));
    TP_TRY(tp_result_put(ctx, result, "spectrum.absorption", TP_REAL, TP_VECTOR(2 * N), parts));
    return tp_result_put(ctx, result, "spectrum.dispersion", TP_REAL, TP_VECTOR(2 * N),
                         parts + 2 * N);
}
