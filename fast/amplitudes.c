#include "fast/accuracy.h"
#include "fast/poles.h"
#include "fast/tall.h"

#include <math.h>

/* Each run of powers is the first run times one factor, a loop that has no chain to wait for. */
double complex tp_fast_powers(double complex z, size_t count, double complex *powers) {
    enum { RUN = 64 };
    const bool growing = tp_fast_abs2(z) > 1;
    const double complex step = growing ? 1 / z : z;
    /* Flushed early, because subnormal numbers are slow in every product that follows. */
    const double negligible2 = 1e-100;
    double complex first[RUN + 1] = {1}, factor = 1;
    for (size_t i = 1; i <= RUN; i++)
        first[i] = tp_fast_abs2(first[i - 1]) < negligible2 ? 0 : first[i - 1] * step;
    for (size_t start = 0; start < count; start += RUN) {
        const double re = creal(factor), im = cimag(factor);
        for (size_t i = 0; i < TP_MIN(count - start, RUN); i++) {
            double *power = (double *)&powers[growing ? count - 1 - start - i : start + i];
            power[0] = re * creal(first[i]) - im * cimag(first[i]);
            power[1] = re * cimag(first[i]) + im * creal(first[i]);
        }
        factor = tp_fast_abs2(factor) < negligible2 ? 0 : factor * first[RUN];
    }
    return growing ? (double)(count - 1) * clog(z) : 0;
}

/* With V g = c - r, a change dV moves g by -V^+ dV g + (V^H V)^-1 dV^H r. Destroys r. */
static tp_status follow_probes(tp_context *ctx, const tp_fast_samples *samples,
                               const tp_fast_tall *V, const double complex *g, double complex *r,
                               tp_fast_model *model) {
    const size_t N = samples->points, K = model->count;
    TP_NEW(ctx, double complex, shift, K);
    TP_NEW(ctx, double complex, moved, K);
    TP_NEW(ctx, double complex, pull, K);
    TP_NEW(ctx, double complex, moment, K);
    for (size_t n = 0; n < N; n++)
        r[n] *= (double)n;
    tp_fast_vandermonde_project(V->A, r, moment);

    for (size_t probe = 0; probe < TP_FAST_PROBES; probe++) {
        memset(shift, 0, K * sizeof *shift);
        tp_fast_add_probe(probe, 1, K, shift);
        for (size_t k = 0; k < K; k++) {
            shift[k] *= model->poles[k].z_error / cabs(model->poles[k].z);
            moved[k] = -shift[k] * g[k];
            pull[k] = conj(shift[k]) * moment[k];
        }
        memset(r, 0, N * sizeof *r);
        tp_fast_vandermonde_add(V->A, 1, moved, r);
        for (size_t n = 0; n < N; n++)
            r[n] *= (double)n;
        tp_fast_add_probe(probe, TP_FAST_ROUNDING * samples->largest, N, r);
        tp_fast_add_probe(probe, TP_FAST_ROUNDING * model->residual_norm, K, pull);
        tp_fast_tall_estimate(V, r, moved);
        tp_fast_tall_solve_normal(V, pull);
        for (size_t k = 0; k < K; k++)
            model->poles[k].g_error =
                tp_fast_worse(model->poles[k].g_error, cabs(moved[k] + pull[k]));
    }
    return TP_OK;
}

tp_status tp_fast_fit_amplitudes(tp_context *ctx, const tp_fast_samples *samples,
                                 tp_fast_model *model) {
    TP_SCOPE(ctx);
    const size_t N = samples->points, K = model->count;
    tp_fast_vandermonde powers;
    TP_TRY(tp_fast_vandermonde_init(ctx, N, K, &powers));
    TP_NEW(ctx, double complex, log_divisor, K);
    TP_NEW(ctx, double complex, g, K);
    TP_NEW(ctx, double complex, residual, N);
    for (size_t k = 0; k < K; k++)
        log_divisor[k] = tp_fast_vandermonde_set(&powers, k, model->poles[k].z);
    memcpy(residual, samples->c, N * sizeof *residual);

    tp_fast_tall V;
    TP_TRY(tp_fast_tall_factor(ctx, &powers, &V));
    model->residual_norm = tp_fast_tall_solve(&V, residual, g);
    model->freedom = N > 2 * K ? N - 2 * K : 0;
    TP_TRY(follow_probes(ctx, samples, &V, g, residual, model));

    for (size_t k = 0; k < K; k++) {
        tp_fast_pole *pole = &model->poles[k];
        const double complex undo = cexp(-log_divisor[k]);
        pole->g = g[k] * undo;
        pole->g_error = (pole->g_error + TP_FAST_ROUNDING * cabs(g[k])) * cabs(undo);
    }
    return TP_OK;
}
