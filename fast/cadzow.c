#include "core/methods/hsvd.h"
#include "fast/accuracy.h"
#include "fast/dense.h"
#include "fast/fft.h"
#include "fast/modulate.h"
#include "fast/subspace.h"

#include <math.h>
#include <truepole/cadzow.h>

/* The antidiagonal sums of U U^H H are the sum over k of the convolution of u_k and conj(H^H u_k).
 */
static tp_status average(tp_context *ctx, const tp_fast_hankel *H, const tp_fast_subspace *U,
                         double complex *next) {
    const size_t L = H->rows, M = H->columns, N = L + M - 1, length = tp_fast_fft_length(N);
    TP_NEW(ctx, double complex, padded, length);
    TP_NEW(ctx, double complex, left, length);
    TP_NEW(ctx, double complex, right, length);
    TP_NEW(ctx, double complex, sum, length);
    for (size_t k = 0; k < U->rank; k++) {
        memset(padded, 0, length * sizeof *padded);
        memcpy(padded, U->u + k * L, L * sizeof *padded);
        TP_TRY(tp_fast_fft(ctx, length, FFTW_FORWARD, padded, left));
        memset(padded, 0, length * sizeof *padded);
        tp_fast_hankel_apply(H, true, U->u + k * L, padded);
        TP_TRY(tp_fast_fft(ctx, length, FFTW_BACKWARD, padded, right));
        for (size_t m = 0; m < length; m++)
            sum[m] += left[m] * conj(right[m]);
    }
    TP_TRY(tp_fast_fft(ctx, length, FFTW_BACKWARD, sum, padded));
    for (size_t n = 0; n < N; n++)
        next[n] = padded[n] / (double)(length * TP_MIN(TP_MIN(n + 1, N - n), TP_MIN(L, M)));
    return TP_OK;
}

typedef struct {
    size_t rank;
    double change, error;
} progress;

/* `result`, unless NULL, gets the engine's report. */
static tp_status iterate(tp_context *ctx, const tp_cadzow_options *options,
                         const tp_fast_samples *samples, progress *state, tp_result *result) {
    TP_SCOPE(ctx);
    const size_t N = samples->points, L = options->rows, M = N - L + 1;
    tp_fast_subspace U;
    tp_fast_hankel H;
    TP_NEW(ctx, double complex, next, N);
    TP_TRY(tp_fast_dominant_subspace(ctx, samples->c, L, M, state->rank, options->rcond,
                                     options->engine, &U));
    if (result)
        TP_TRY(tp_fast_put_engine(ctx, &U, samples->scale, result));
    TP_TRY(tp_fast_hankel_init(ctx, samples->c, L, M, &H));
    TP_TRY(average(ctx, &H, &U, next));
    cblas_zaxpy(N, &(double complex){-1}, next, 1, samples->c, 1);
    state->change = tp_fast_norm(N, samples->c);
    memcpy(samples->c, next, N * sizeof *next);
    /* Truncation magnifies an error of the matrix by s_K over the gap below it. */
    const double last = U.s[U.rank - 1];
    state->error += TP_FAST_ROUNDING * U.s[0] * last / (last - U.s[U.rank]);
    state->rank = U.rank;
    return TP_OK;
}

tp_status tp_fast_cadzow(tp_context *ctx, const tp_input *input, const void *untyped,
                         tp_result *result) {
    const tp_cadzow_options *options = untyped;
    tp_fast_samples samples;
    progress state = {.rank = options->order};
    TP_TRY(tp_fast_load(ctx, input->signal, &samples));
    TP_NEW(ctx, double, changes, options->iterations);
    for (size_t i = 0; i < options->iterations; i++) {
        TP_TRY(tp_progress(ctx, "Cadzow", (double)i / (double)options->iterations));
        TP_TRY(iterate(ctx, options, &samples, &state, i == 0 ? result : NULL));
        changes[i] = state.change * samples.scale;
    }
    TP_TRY(tp_put_subspace_rank(ctx, options->order, state.rank, result));
    TP_TRY(tp_result_put(ctx, result, "change", TP_REAL, TP_VECTOR(options->iterations), changes));
    return tp_fast_put_processed(ctx, samples.c, samples.points, samples.scale,
                                 state.error / samples.largest, result);
}
