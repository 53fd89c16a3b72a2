/* The lines and sums of a tied fit, with their bounds. */
#include "fast/accuracy.h"
#include "fast/lines.h"
#include "fast/tied.h"

#include <math.h>

typedef struct {
    tp_fast_tied *m;
    double sigma;              /* of the scaled samples */
    double *covariance, error; /* from tp_fast_tied_covariance */
    size_t *order;
} report;

static double sd_of(const report *r, size_t line, size_t parameter) {
    const tp_fast_tied *m = r->m;
    const size_t i = line % m->K * TP_PRIOR_PARAMETERS + parameter;
    const size_t j = tp_tied_variable(m->tied, line / m->K, i);
    if (j == TP_NO_SLOT)
        return 0;
    const double variance = r->covariance ? r->covariance[j * (m->P + 1)] : 0;
    return variance > 0 ? r->sigma * fabs(m->slope[i]) * sqrt(variance) : NAN;
}

static double wrapped(double phase) {
    const double angle = remainder(phase, 2 * M_PI);
    return angle <= -M_PI ? M_PI : angle;
}

/* The widths at half height of the two factors of each line. */
static tp_status put_shapes(tp_context *ctx, const report *r, tp_result *result) {
    const size_t count = r->m->S * r->m->K;
    double *g, *sd, *lorentz, *gauss;
    TP_TRY(tp_fast_add_column(ctx, result, "lines.g", count, &g));
    TP_TRY(tp_fast_add_column(ctx, result, "lines.sd.g", count, &sd));
    TP_TRY(tp_fast_add_column(ctx, result, "lines.lorentz_hz", count, &lorentz));
    TP_TRY(tp_fast_add_column(ctx, result, "lines.gauss_hz", count, &gauss));
    for (size_t row = 0; row < count; row++) {
        const double *p = r->m->parameters + r->order[row] * TP_PRIOR_PARAMETERS;
        g[row] = p[TP_PRIOR_G];
        sd[row] = sd_of(r, r->order[row], TP_PRIOR_G);
        lorentz[row] = p[TP_DAMPING] * (1 - g[row]) / M_PI;
        gauss[row] = sqrt(4 * M_LN2 * p[TP_DAMPING] * g[row] + 0) / M_PI;
    }
    return TP_OK;
}

static tp_status put_lines(tp_context *ctx, const report *r, tp_result *result) {
    const tp_fast_tied *m = r->m;
    const size_t count = m->S * m->K;
    TP_NEW(ctx, tp_line, lines, count);
    TP_NEW(ctx, tp_line, sd, count);
    for (size_t row = 0; row < count; row++) {
        const size_t k = r->order[row];
        const double *p = m->parameters + k * TP_PRIOR_PARAMETERS;
        lines[row] = (tp_line){p[TP_FREQUENCY], p[TP_DAMPING], p[TP_AMPLITUDE] * m->amplitude_unit,
                               wrapped(p[TP_PHASE])};
        sd[row] = (tp_line){sd_of(r, k, TP_FREQUENCY), sd_of(r, k, TP_DAMPING),
                            sd_of(r, k, TP_AMPLITUDE) * m->amplitude_unit, sd_of(r, k, TP_PHASE)};
    }
    if (m->basis) {
        double *linewidth;
        TP_TRY(tp_fast_put_table(ctx, "lines", lines, count, result));
        TP_TRY(tp_fast_add_column(ctx, result, "lines.linewidth_hz", count, &linewidth));
        for (size_t row = 0; row < count; row++)
            linewidth[row] = lines[row].damping_per_s / M_PI;
    } else {
        TP_TRY(tp_fast_put_parameters(ctx, m->tied->acquisition, lines, count, result));
    }
    TP_TRY(tp_fast_put_table(ctx, "lines.sd", sd, count, result));
    return tp_tied_has_shapes(m->tied) ? put_shapes(ctx, r, result) : TP_OK;
}

/* Returns a sum of amplitudes, and adds `factor` times its gradient by the slots. */
static double sum_of(const tp_fast_tied *m, size_t signal, size_t sum, double factor,
                     double *gradient) {
    double total = 0;
    for (size_t k = 0; k < m->K; k++) {
        const size_t i = k * TP_PRIOR_PARAMETERS + TP_AMPLITUDE;
        if (!m->tied->members[sum * m->K + k])
            continue;
        total += m->parameters[signal * m->K * TP_PRIOR_PARAMETERS + i];
        if (m->tied->slot_of[i] != TP_NO_SLOT)
            gradient[m->tied->slot_of[i]] += factor * m->slope[i];
    }
    return total;
}

static double spread(const report *r, size_t signal, const double *gradient) {
    const size_t L = r->m->tied->slot_count, *variable = r->m->tied->variable_of + signal * L;
    if (!r->covariance)
        return NAN;
    double variance = 0;
    for (size_t i = 0; i < L; i++)
        for (size_t j = 0; gradient[i] != 0 && j < L; j++)
            variance +=
                gradient[i] * r->covariance[variable[i] * r->m->P + variable[j]] * gradient[j];
    return r->sigma * sqrt(fmax(variance, 0));
}

/* A ratio q = A/B has the gradient (grad A - q grad B)/B. */
static tp_status put_sums(tp_context *ctx, const report *r, tp_result *result) {
    const tp_fast_tied *m = r->m;
    const size_t sums = m->tied->sum_count, count = m->S * sums, divisor = m->tied->divisor;
    double *amplitude, *sd, *ratio = NULL, *ratio_sd = NULL;
    TP_TRY(tp_fast_add_column(ctx, result, "sums.amplitude", count, &amplitude));
    TP_TRY(tp_fast_add_column(ctx, result, "sums.sd.amplitude", count, &sd));
    if (divisor != TP_NO_SLOT) {
        TP_TRY(tp_fast_add_column(ctx, result, "sums.ratio", count, &ratio));
        TP_TRY(tp_fast_add_column(ctx, result, "sums.sd.ratio", count, &ratio_sd));
    }
    for (size_t row = 0; row < count; row++) {
        TP_SCOPE(ctx);
        TP_NEW(ctx, double, gradient, m->tied->slot_count);
        const size_t s = row / sums;
        const double total = sum_of(m, s, row % sums, 1, gradient);
        amplitude[row] = total * m->amplitude_unit;
        sd[row] = spread(r, s, gradient) * m->amplitude_unit;
        const double below = ratio ? sum_of(m, s, divisor, 0, gradient) : 0;
        if (!ratio || below == 0)
            continue;
        ratio[row] = total / below;
        sum_of(m, s, divisor, -ratio[row], gradient);
        ratio_sd[row] = row % sums == divisor ? 0 : spread(r, s, gradient) / fabs(below);
    }
    return TP_OK;
}

/* Behind a filter the baseline is that of the filtered signal, and is not given. */
static tp_status put_model(tp_context *ctx, const tp_fast_tied *m, tp_result *result) {
    TP_NEW(ctx, double complex, model, m->N);
    TP_NEW(ctx, double complex, baseline, m->N);
    const bool has_baseline = m->weights && !m->taps;
    tp_fast_tied_add_model(m, 0, model);
    for (size_t n = 0; n < m->N; n++) {
        if (has_baseline)
            baseline[n] =
                (1 - m->weights[n] * m->weights[n]) * (m->target[n] - model[n]) * m->scale;
        model[n] = model[n] * m->scale + baseline[n];
    }
    if (has_baseline)
        TP_TRY(tp_result_put(ctx, result, "baseline", TP_COMPLEX, TP_VECTOR(m->N), baseline));
    return tp_result_put(ctx, result, "model", TP_COMPLEX, TP_VECTOR(m->N), model);
}

/* The two carried variables of each signal, as the table "common". */
static tp_status put_common(tp_context *ctx, const report *r, const double *x, tp_result *result) {
    static const char *const keys[][2] = {{"common.shift_hz", "common.sd.shift_hz"},
                                          {"common.phase_rad", "common.sd.phase_rad"}};
    for (size_t i = 0; i < TP_LENGTH(keys); i++) {
        const size_t parameter = i ? TP_PHASE : TP_FREQUENCY;
        double *values, *sd;
        TP_TRY(tp_fast_add_column(ctx, result, keys[i][0], r->m->S, &values));
        TP_TRY(tp_fast_add_column(ctx, result, keys[i][1], r->m->S, &sd));
        for (size_t s = 0; s < r->m->S; s++) {
            const double value = x[tp_tied_variable(r->m->tied, s, parameter)];
            values[s] = i ? wrapped(value) : value;
            sd[s] = sd_of(r, s * r->m->K, parameter);
        }
    }
    return TP_OK;
}

/* Of the poles, and of the complex amplitudes against the largest. */
static double worst_error(const tp_fast_tied *m, const double *error) {
    const double units[TP_PRIOR_PARAMETERS] = {2 * M_PI * m->dt, m->dt, 1, 1, 1};
    const size_t total = m->K * TP_PRIOR_PARAMETERS;
    double largest = 0, worst = TP_FAST_ROUNDING;
    for (size_t i = TP_AMPLITUDE; i < m->S * total; i += TP_PRIOR_PARAMETERS)
        largest = fmax(largest, fabs(m->parameters[i]));
    for (size_t i = 0; i < m->S * total; i++) {
        const size_t j = tp_tied_variable(m->tied, i / total, i % total);
        const size_t p = i % TP_PRIOR_PARAMETERS;
        if (j != TP_NO_SLOT && error[j] != 0)
            worst = tp_fast_worse(worst, error[j] * fabs(m->slope[i % total]) * units[p] /
                                             (p == TP_AMPLITUDE ? largest : 1));
    }
    return worst;
}

/* The first line with a free parameter that has no effect, or K. The descent has left that one
 * wherever it was. An amplitude of 0 excuses the others, and a damping of 0 excuses g. */
static size_t first_unseen_line(const report *r, const int *side) {
    const tp_fast_tied *m = r->m;
    for (size_t line = 0; r->covariance && line < m->S * m->K; line++)
        for (size_t p = 0; p < TP_PARAMETERS; p++) {
            const size_t j =
                tp_tied_variable(m->tied, line / m->K, line % m->K * TP_PRIOR_PARAMETERS + p);
            const bool matters =
                p == TP_AMPLITUDE || m->parameters[line * TP_PRIOR_PARAMETERS + TP_AMPLITUDE] != 0;
            if (j != TP_NO_SLOT && !side[j] && matters && r->covariance[j * (m->P + 1)] == 0)
                return line % m->K;
        }
    return m->K;
}

static tp_status put_digits(tp_context *ctx, const report *r, const tp_fast_minimum *minimum,
                            tp_result *result) {
    const tp_fast_tied *m = r->m;
    if (!r->covariance)
        TP_TRY(tp_result_warn(ctx, result,
                              "there are no bounds, because the data do not determine every "
                              "parameter: tie, fix or remove some lines"));
    if (minimum->singular || !minimum->converged) {
        result->digits = 0;
        return tp_result_warn(ctx, result,
                              "the fit has not reached a strict minimum, so no digits are assured: "
                              "these are the best values found");
    }
    const size_t unseen = first_unseen_line(r, minimum->side);
    if (unseen < m->K) {
        result->digits = 0;
        return tp_result_warn(
            ctx, result,
            "the line %.40s has died out within a sample, so the data do not determine it: "
            "check --begin-time, or bound its linewidth",
            m->tied->prior->names[unseen]);
    }
    /* The filter's design loses what its suppression gains. */
    const double design = m->taps ? TP_FAST_ROUNDING * pow(10, m->tied->options.filter_db / 20) : 0;
    TP_TRY(tp_fast_report_error(ctx, result, "the fitted parameters",
                                fmax(worst_error(m, minimum->error), design)));
    return r->covariance ? tp_fast_report_error(ctx, result, "the bounds", r->error) : TP_OK;
}

tp_status tp_fast_tied_report(tp_context *ctx, tp_fast_tied *m, const tp_fast_minimum *minimum,
                              tp_result *result) {
    TP_SCOPE(ctx);
    const tp_tied *tied = m->tied;
    const double least = ldexp(m->largest, TP_NOISE_FLOOR_EXPONENT);
    const double estimate = minimum->residual_norm / sqrt(tp_fast_tied_freedom(m));
    report r = {m,
                tied->options.sigma > 0 ? tied->options.sigma / m->scale : fmax(estimate, least)};
    TP_NEW(ctx, double, frequency, (m->S * m->K));
    TP_SCRATCH(ctx, r.order, m->S * m->K);
    for (size_t k = 0; k < m->S * m->K; k++)
        frequency[k] = m->parameters[k * TP_PRIOR_PARAMETERS + TP_FREQUENCY];
    tp_tied_order(tied, frequency, r.order);
    TP_TRY(tp_fast_tied_covariance(ctx, m, &r.covariance, &r.error));
    TP_TRY(tp_tied_put_labels(ctx, tied, r.order, minimum->side, estimate < least, result));
    TP_TRY(put_lines(ctx, &r, result));
    TP_TRY(put_sums(ctx, &r, result));
    if (tied->rigid)
        TP_TRY(put_common(ctx, &r, minimum->x, result));
    TP_TRY(tp_result_put_number(ctx, result, "sigma", TP_REAL, r.sigma * m->scale));
    TP_TRY(tp_result_put_number(ctx, result, "residual_norm", TP_REAL,
                                minimum->residual_norm * m->scale));
    if (tp_tied_gives_model(tied))
        TP_TRY(put_model(ctx, m, result));
    return put_digits(ctx, &r, minimum, result);
}
