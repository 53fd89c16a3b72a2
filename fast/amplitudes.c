#include "fast/accuracy.h"
#include "fast/dense.h"
#include "fast/poles.h"

#include <math.h>

double complex tp_fast_powers(double complex z, size_t count, double complex *powers) {
    const bool growing = tp_fast_abs2(z) > 1;
    const double complex factor = growing ? 1 / z : z;
    double complex power = 1;
    for (size_t i = 0; i < count; i++) {
        powers[growing ? count - 1 - i : i] = power;
        /* Flushed early, because subnormal numbers are slow in every product that follows. */
        power = tp_fast_abs2(power) < 1e-200 ? 0 : power * factor;
    }
    return growing ? (double)(count - 1) * clog(z) : 0;
}

/* With V g = c - r, a change dV moves g by -V^+ dV g + (V^H V)^-1 dV^H r. */
static tp_status follow_probes(tp_context *ctx, const tp_fast_samples *samples,
                               const double complex *V, const tp_fast_qr *qr,
                               const double complex *g, tp_fast_model *model) {
    const size_t N = samples->points, K = model->count;
    TP_NEW(ctx, double complex, change, N);
    TP_NEW(ctx, double complex, shift, K);
    TP_NEW(ctx, double complex, weighted, K);
    TP_NEW(ctx, double complex, pull, K);
    TP_NEW(ctx, double complex, moment, K);
    tp_fast_multiply(CblasNoTrans, CblasNoTrans, N, 1, K, V, N, g, K, change);
    for (size_t n = 0; n < N; n++)
        change[n] = (double)n * (samples->c[n] - change[n]);
    tp_fast_multiply(CblasConjTrans, CblasNoTrans, K, 1, N, V, N, change, N, moment);

    for (size_t probe = 0; probe < TP_FAST_PROBES; probe++) {
        memset(shift, 0, K * sizeof *shift);
        tp_fast_add_probe(probe, 1, K, shift);
        for (size_t k = 0; k < K; k++) {
            shift[k] *= model->poles[k].z_error / cabs(model->poles[k].z);
            weighted[k] = -shift[k] * g[k];
            pull[k] = conj(shift[k]) * moment[k];
        }
        tp_fast_multiply(CblasNoTrans, CblasNoTrans, N, 1, K, V, N, weighted, K, change);
        for (size_t n = 0; n < N; n++)
            change[n] *= (double)n;
        tp_fast_add_probe(probe, TP_FAST_ROUNDING * samples->largest, N, change);
        tp_fast_add_probe(probe, TP_FAST_ROUNDING * model->residual_norm, K, pull);
        tp_fast_qr_solve(qr, change);
        tp_fast_qr_solve_normal(qr, pull);
        for (size_t k = 0; k < K; k++)
            model->poles[k].g_error =
                tp_fast_worse(model->poles[k].g_error, cabs(change[k] + pull[k]));
    }
    return TP_OK;
}

tp_status tp_fast_fit_amplitudes(tp_context *ctx, const tp_fast_samples *samples,
                                 tp_fast_model *model) {
    TP_SCOPE(ctx);
    const size_t N = samples->points, K = model->count;
    TP_NEW(ctx, double complex, V, (N * K));
    TP_NEW(ctx, double complex, factors, (N * K));
    TP_NEW(ctx, double complex, log_divisor, K);
    TP_NEW(ctx, double complex, g, N);
    for (size_t k = 0; k < K; k++)
        log_divisor[k] = tp_fast_powers(model->poles[k].z, N, V + k * N);
    memcpy(factors, V, N * K * sizeof *V);
    memcpy(g, samples->c, N * sizeof *g);

    tp_fast_qr qr;
    TP_TRY(tp_fast_qr_factor(ctx, N, K, factors, &qr));
    tp_fast_lift_pivots(K, factors, N);
    tp_fast_qr_solve(&qr, g);
    model->residual_norm = tp_fast_norm(N - K, g + K);
    model->freedom = N > 2 * K ? N - 2 * K : 0;
    TP_TRY(follow_probes(ctx, samples, V, &qr, g, model));

    for (size_t k = 0; k < K; k++) {
        tp_fast_pole *pole = &model->poles[k];
        const double complex undo = cexp(-log_divisor[k]);
        pole->g = g[k] * undo;
        pole->g_error = (pole->g_error + TP_FAST_ROUNDING * cabs(g[k])) * cabs(undo);
    }
    return TP_OK;
}
