#include "fast/fitted.h"

#include "fast/accuracy.h"
#include "fast/bound.h"
#include "fast/exponentials.h"
#include "fast/poles.h"
#include "fast/polynomial.h"

#include <math.h>
#include <stdlib.h>

/* sigma^2 = rss/(2N - 4K). With nothing left over, only the tail can say. */
static tp_status set_noise(tp_context *ctx, const tp_fast_samples *samples,
                           const tp_fast_lorentzians *fit, tp_fast_table *table) {
    const size_t freedom = samples->points - 2 * fit->count;
    double sigma;
    if (freedom == 0) {
        TP_TRY(tp_fast_estimate_noise(ctx, samples, &(tp_fast_model){0}, &sigma, &table->source));
    } else {
        const double least = ldexp(samples->largest, TP_NOISE_FLOOR_EXPONENT);
        sigma = fmax(sqrt(fit->rss / (2 * (double)freedom)), least);
        table->source = sigma > least ? TP_NOISE_RESIDUAL : TP_NOISE_ROUNDING;
    }
    table->sigma = sigma * samples->scale;
    return TP_OK;
}

static tp_fast_fitted_line row_of(const tp_fast_samples *samples, double complex s,
                                  double complex g, double sigma) {
    const double dt = tp_acquisition_get(samples->signal->acquisition, TP_DWELL_S);
    const double delay = tp_acquisition_get(samples->signal->acquisition, TP_BEGIN_TIME_S) / dt;
    const double turn = remainder(cimag(s), 2 * M_PI), growth = creal(s);
    /* A line at the Nyquist frequency is given the positive one. */
    const double angle = turn < -M_PI * (1 - TP_FAST_ROUNDING) ? M_PI : turn;
    const tp_fast_rate rate = tp_fast_rate_of(s, samples->points);
    double complex sums[3];
    tp_fast_overlaps(&rate, &rate, samples->points, sums);
    tp_fast_fitted_line row = {{angle / (2 * M_PI * dt), (0 - growth) / dt,
                                cabs(g) * samples->scale * exp(-growth * delay),
                                tp_fast_argument(g * cexp(-I * angle * delay))},
                               {NAN, NAN, NAN, NAN},
                               tp_fast_abs2(g / (sigma / samples->scale)) * creal(sums[0]) / 2};
    row.evidence.strong = row.energy > TP_ENERGY_THRESHOLD;
    row.evidence.side = tp_fast_side(growth);
    return row;
}

/* Every fitted line costs the others precision, so all of them count. */
static tp_status set_bounds(tp_context *ctx, const tp_fast_samples *samples, tp_fast_table *table) {
    TP_SCOPE(ctx);
    TP_NEW(ctx, tp_line, lines, table->count);
    TP_NEW(ctx, tp_line, sd, table->count);
    for (size_t k = 0; k < table->count; k++)
        lines[k] = table->rows[k].line;
    const tp_fast_fisher problem = {lines, table->count, samples->signal->acquisition,
                                    samples->points, table->sigma};
    double error;
    const tp_status status = tp_fast_cramer_rao(ctx, &problem, sd, NULL, &error);
    if ((table->unbounded = status == TP_SINGULAR))
        return TP_OK;
    TP_TRY(status);
    table->bound_error = error;
    for (size_t k = 0; k < table->count; k++)
        table->rows[k].sd = sd[k];
    return TP_OK;
}

tp_status tp_fast_tabulate(tp_context *ctx, const tp_fast_samples *samples,
                           tp_fast_lorentzians *fit, double sigma, bool bounds,
                           tp_fast_table *table) {
    const tp_acquisition *acquisition = samples->signal->acquisition;
    const double delay = fabs(tp_acquisition_get(acquisition, TP_BEGIN_TIME_S)) /
                         tp_acquisition_get(acquisition, TP_DWELL_S);
    *table = (tp_fast_table){
        .count = fit->count, .sigma = sigma, .source = TP_NOISE_GIVEN, .bounds = bounds};
    TP_SCRATCH(ctx, table->rows, fit->count);
    TP_SCOPE(ctx);
    tp_fast_certainty certainty;
    TP_TRY(tp_fast_refine_lorentzians(ctx, samples, fit, &certainty));
    table->unsettled = !certainty.converged;
    table->residual_norm = sqrt(fit->rss) * samples->scale;
    if (sigma == 0)
        TP_TRY(set_noise(ctx, samples, fit, table));
    for (size_t k = 0; k < fit->count; k++) {
        table->rows[k] = row_of(samples, fit->s[k], fit->g[k], table->sigma);
        table->rows[k].error =
            tp_fast_worse((1 + delay) * (certainty.s_error[k] + TP_FAST_ROUNDING),
                          certainty.g_error[k] / cabs(fit->g[k]));
    }
    return bounds && fit->count > 0 ? set_bounds(ctx, samples, table) : TP_OK;
}

static int by_frequency(const void *left, const void *right) {
    const tp_line *a = left, *b = right;
    if (a->frequency_hz != b->frequency_hz)
        return a->frequency_hz < b->frequency_hz ? -1 : 1;
    return (a->damping_per_s > b->damping_per_s) - (a->damping_per_s < b->damping_per_s);
}

static tp_status put_columns(tp_context *ctx, const tp_signal *signal, const tp_fast_table *table,
                             tp_result *result) {
    TP_SCOPE(ctx);
    const size_t K = table->count;
    const double dt = tp_acquisition_get(signal->acquisition, TP_DWELL_S);
    TP_NEW(ctx, tp_line, lines, K);
    TP_NEW(ctx, tp_line, sd, K);
    TP_NEW(ctx, tp_evidence, evidence, K);
    TP_NEW(ctx, double complex, z, K);
    TP_NEW(ctx, double, energy, K);
    TP_NEW(ctx, double, digits, K);
    for (size_t k = 0; k < K; k++) {
        const tp_fast_fitted_line *row = &table->rows[k];
        lines[k] = row->line;
        sd[k] = row->sd;
        evidence[k] = row->evidence;
        z[k] = cexp((2 * M_PI * I * row->line.frequency_hz - row->line.damping_per_s) * dt);
        energy[k] = row->energy;
        digits[k] = tp_fast_digits(row->error);
    }
    TP_TRY(tp_fast_put_parameters(ctx, signal->acquisition, lines, K, result));
    TP_TRY(tp_put_verdicts(ctx, signal, evidence, K, table->source, result));
    TP_TRY(tp_result_put(ctx, result, "lines.pole", TP_COMPLEX, TP_VECTOR(K), z));
    TP_TRY(tp_result_put(ctx, result, "lines.energy_over_noise", TP_REAL, TP_VECTOR(K), energy));
    TP_TRY(tp_result_put(ctx, result, "lines.digits", TP_REAL, TP_VECTOR(K), digits));
    return table->bounds ? tp_fast_put_table(ctx, "lines.sd", sd, K, result) : TP_OK;
}

tp_status tp_fast_put_fitted(tp_context *ctx, const tp_signal *signal, const tp_fast_table *table,
                             tp_result *result) {
    qsort(table->rows, table->count, sizeof *table->rows, by_frequency);
    TP_TRY(put_columns(ctx, signal, table, result));
    TP_TRY(tp_result_put_number(ctx, result, "sigma", TP_REAL, table->sigma));
    if (!isnan(table->residual_norm))
        TP_TRY(tp_result_put_number(ctx, result, "residual_norm", TP_REAL, table->residual_norm));
    if (table->unbounded)
        TP_TRY(tp_result_warn(ctx, result,
                              "bounds are missing: the Fisher matrix is singular in double "
                              "precision, as when lines nearly coincide or vanish"));
    if (table->unsettled) {
        result->digits = 0;
        return tp_result_warn(ctx, result,
                              "the fit has not settled on a minimum, as when two lines merge; "
                              "these are the best lines found");
    }
    double worst = 0;
    for (size_t k = 0; k < table->count; k++)
        worst = fmax(worst, table->rows[k].error);
    TP_TRY(tp_fast_report_error(ctx, result, "the lines", worst));
    return tp_fast_report_error(ctx, result, "the bounds", table->bound_error);
}
