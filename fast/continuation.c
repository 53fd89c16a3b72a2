#include "core/methods/continuation.h"

#include "fast/branch.h"
#include "fast/dense.h"
#include "fast/pade_solve.h"
#include "fast/spectrum.h"

#include <math.h>

/* c[n] = -(x . the K samples before it), with x = (q_K .. q_1). */
static tp_status run_on(tp_context *ctx, const double complex *x, size_t K, size_t first,
                        size_t total, double complex *c) {
    for (size_t n = first; n < total; n++) {
        if (n % 4096 == 0)
            TP_TRY(tp_progress(ctx, "continuation", (double)n / (double)total));
        cblas_zdotu_sub(K, x, 1, c + n - K, 1, &c[n]);
        c[n] = -c[n];
    }
    return TP_OK;
}

tp_status tp_fast_continuation(tp_context *ctx, const tp_input *input, const void *untyped,
                               tp_result *result) {
    const tp_continuation_options *options = untyped;
    const tp_pade_options system = tp_continuation_system(options);
    const size_t N = input->signal->points, total = N + options->after;
    tp_fast_samples samples;
    tp_fast_pade_solution solution;
    TP_TRY(tp_fast_load(ctx, input->signal, &samples));
    TP_TRY(tp_fast_pade_solve(ctx, &samples, &system, &solution));
    TP_NEW(ctx, double complex, c, total);
    TP_NEW(ctx, double complex, moved, total);
    memcpy(c, samples.c, N * sizeof *c);
    TP_TRY(run_on(ctx, solution.x, system.order, N, total, c));
    double error = 0;
    for (size_t i = 0; i < TP_FAST_PROBES; i++) {
        memcpy(moved, samples.c, N * sizeof *c);
        tp_fast_add_probe(i, TP_FAST_ROUNDING * samples.largest, N, moved);
        TP_TRY(run_on(ctx, solution.probes[i], system.order, N, total, moved));
        error = fmax(error, tp_fast_deviation(c, moved, total));
    }
    TP_TRY(tp_fast_put_coefficients(ctx, "samples", c, total - 1, false, samples.scale, result));
    TP_TRY(tp_continuation_check(ctx, N, result));
    double complex *spectrum;
    TP_TRY(tp_fast_on_grid(ctx, c, total, total, FFTW_FORWARD, &spectrum));
    TP_TRY(tp_fast_put_grid(ctx, &samples, total, result));
    TP_TRY(tp_fast_put_spectrum(ctx, "spectrum.continued", spectrum, total, samples.scale, result));
    return tp_fast_report_error(ctx, result, "the new samples", error);
}
