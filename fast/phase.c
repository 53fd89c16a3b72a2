#include "fast/accuracy.h"
#include "fast/fft.h"
#include "fast/modulate.h"

#include <math.h>

/* Whole quarter turns are exact. */
static double complex rotation(double degrees) {
    static const double complex quarters[] = {1, I, -1, -I};
    int count;
    const double rest = remquo(degrees, 90, &count);
    return quarters[(count % 4 + 4) % 4] * cexp(I * (rest * (M_PI / 180)));
}

static tp_status add_slope(tp_context *ctx, double degrees, size_t N, double complex *c) {
    TP_NEW(ctx, double complex, spectrum, N);
    TP_TRY(tp_fast_fft(ctx, N, FFTW_FORWARD, c, spectrum));
    for (size_t m = 0; m < N; m++) {
        const double bin = 2 * m < N ? (double)m : -(double)(N - m);
        spectrum[m] *= rotation(degrees * bin / (double)N) / (double)N;
    }
    return tp_fast_fft(ctx, N, FFTW_BACKWARD, spectrum, c);
}

tp_status tp_fast_phase(tp_context *ctx, const tp_input *input, const void *untyped,
                        tp_result *result) {
    const tp_phase_options *options = untyped;
    const double dt = tp_acquisition_get(input->signal->acquisition, TP_DWELL_S);
    const double at_pivot =
        options->pivot_hz == 0 ? 0 : options->phase1_deg * options->pivot_hz * dt;
    tp_fast_samples samples;
    TP_TRY(tp_fast_load(ctx, input->signal, &samples));
    if (options->phase1_deg != 0)
        TP_TRY(add_slope(ctx, options->phase1_deg, samples.points, samples.c));
    const double complex turn = rotation(options->phase0_deg - at_pivot);
    for (size_t n = 0; n < samples.points; n++)
        samples.c[n] *= turn;
    const double degrees = fabs(options->phase0_deg) + fabs(options->phase1_deg) + fabs(at_pivot);
    return tp_fast_put_processed(ctx, samples.c, samples.points, samples.scale,
                                 TP_FAST_ROUNDING + DBL_EPSILON * degrees * (M_PI / 180), result);
}
