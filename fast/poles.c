/* From poles to the table of lines. */
#include "fast/poles.h"
#include "core/checks.h"
#include "fast/accuracy.h"
#include "fast/bound.h"
#include "fast/polynomial.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

/* f = arg z/(2 pi dt), d = -ln|z|/dt, and a exp(i phi) = g z^(-t0/dt). */
static tp_line line_of(const tp_fast_samples *samples, const tp_fast_pole *pole) {
    const double dt = tp_acquisition_get(samples->signal->acquisition, TP_DWELL_S);
    const double t0 = tp_acquisition_get(samples->signal->acquisition, TP_BEGIN_TIME_S);
    const double decay = 0 - log(cabs(pole->z)), angle = tp_fast_argument(pole->z);
    const double complex turned = pole->g * cexp(-I * angle * t0 / dt);
    return (tp_line){angle / (2 * M_PI * dt), decay / dt,
                     cabs(pole->g) * exp(decay * t0 / dt) * samples->scale,
                     tp_fast_argument(turned)};
}

/* |g|^2 (1 + |z|^2 + .. + |z|^(2N - 2))/(2 sigma^2), through logarithms since |z|^2N overflows. */
static double energy_over_noise(const tp_fast_pole *pole, size_t points, double sigma) {
    const double growth = 2 * log(cabs(pole->z)), N = (double)points;
    const double sum = growth == 0 ? N : expm1(-N * fabs(growth)) / expm1(-fabs(growth));
    return exp(2 * log(cabs(pole->g) / sigma) + (N - 1) * fmax(growth, 0)) * sum / 2;
}

/* Bounds that cannot be had leave the fit standing, with a warning. */
static tp_status put_bounds(tp_context *ctx, const tp_signal *signal, const tp_line *lines,
                            const tp_evidence *evidence, const tp_fast_model *model, double sigma,
                            tp_result *result) {
    const size_t count = model->count;
    TP_NEW(ctx, size_t, labels, count);
    TP_NEW(ctx, tp_line, genuine, count);
    TP_NEW(ctx, tp_line, sd, count);
    tp_fast_fisher problem = {genuine, 0,   signal->acquisition, tp_acquired_points(signal),
                              sigma,   NULL};
    for (size_t k = 0; k < count; k++)
        if (tp_is_genuine(evidence[k])) {
            labels[problem.count] = model->poles[k].label;
            genuine[problem.count++] = lines[k];
        }
    tp_constraints imposed;
    if (model->plan) {
        TP_TRY(tp_plan_constraints(ctx, model->plan, labels, problem.count, &imposed));
        problem.constraints = &imposed;
    }
    double error = 0;
    const tp_status status =
        problem.count ? tp_fast_cramer_rao(ctx, &problem, sd, NULL, &error) : TP_OK;
    if (status == TP_SINGULAR)
        return tp_result_warn(ctx, result, "there are no bounds: %s", tp_context_error(ctx));
    TP_TRY(status);
    for (size_t k = count; k-- > 0;)
        sd[k] = tp_is_genuine(evidence[k]) ? sd[--problem.count] : (tp_line){NAN, NAN, NAN, NAN};
    TP_TRY(tp_fast_put_table(ctx, "lines.sd", sd, count, result));
    return tp_fast_report_error(ctx, result, "the bounds", error);
}

/* A line's digits are those of its pole or its amplitude, whichever are fewer. For the fit as a
 * whole a spurious pole's amplitude counts against the largest, since it may be exactly zero. */
static tp_status put_digits(tp_context *ctx, const tp_fast_samples *samples,
                            const tp_fast_model *model, const tp_evidence *evidence,
                            tp_result *result) {
    const tp_acquisition *acquisition = samples->signal->acquisition;
    const double delay = fabs(tp_acquisition_get(acquisition, TP_BEGIN_TIME_S)) /
                         tp_acquisition_get(acquisition, TP_DWELL_S);
    double *digits, largest = 0, worst = 0, worst_genuine = 0;
    size_t doubtful = 0, genuine = 0;
    TP_TRY(tp_fast_add_column(ctx, result, "lines.digits", model->count, &digits));
    for (size_t k = 0; k < model->count; k++)
        largest = fmax(largest, cabs(model->poles[k].g));
    for (size_t k = 0; k < model->count; k++) {
        const tp_fast_pole *pole = &model->poles[k];
        const double z_error = (1 + delay) * (pole->z_error / cabs(pole->z) + TP_FAST_ROUNDING);
        double error = tp_fast_worse(z_error, pole->g_error / cabs(pole->g));
        digits[k] = tp_fast_digits(error);
        if (tp_is_genuine(evidence[k])) {
            genuine++;
            worst_genuine = fmax(worst_genuine, error);
        } else {
            error = tp_fast_worse(z_error, pole->g_error / largest);
        }
        doubtful += tp_fast_digits(error) < TP_FEW_DIGITS;
        worst = fmax(worst, error);
    }
    char what[200];
    const int length = snprintf(what, sizeof what, "%zu of the %zu poles", doubtful, model->count);
    if (genuine > 0 && tp_fast_digits(worst_genuine) >= TP_FEW_DIGITS)
        snprintf(what + length, sizeof what - length,
                 " (the genuine lines keep %d, but a close pair may show as one)",
                 (int)tp_fast_digits(worst_genuine));
    return tp_fast_report_error(ctx, result, what, worst);
}

static bool is_real(const tp_fast_samples *samples) {
    for (size_t n = 0; n < samples->points; n++)
        if (cimag(samples->c[n]) != 0)
            return false;
    return true;
}

/* Whether another pole is nearer to the mirror image of pole k than that pole itself. */
static bool has_partner(const tp_fast_model *model, size_t k) {
    const double complex z = model->poles[k].z;
    for (size_t j = 0; j < model->count; j++)
        if (tp_fast_abs2(model->poles[j].z - conj(z)) < tp_fast_abs2(z - conj(z)))
            return true;
    return false;
}

/* A pole on the negative real axis belongs to the positive frequency, and rounding must not carry
 * it across. The poles of a real signal are real or in pairs, so there more rounding is undone. */
static void settle_on_axis(const tp_fast_samples *samples, const tp_fast_model *model, size_t k) {
    tp_fast_pole *pole = &model->poles[k];
    const double off = fabs(cimag(pole->z)), near = ldexp(1, TP_CIRCLE_EXPONENT);
    if (!(creal(pole->z) < 0 && off <= 4 * pole->z_error))
        return;
    const double angle = off / cabs(pole->z);
    if (angle <= near || (angle <= sqrt(near) && is_real(samples) && !has_partner(model, k)))
        pole->z = creal(pole->z);
}

tp_status tp_fast_put_lines(tp_context *ctx, const tp_fast_samples *samples,
                            const tp_fast_model *model, double sigma, bool bounds,
                            tp_result *result) {
    TP_SCOPE(ctx);
    const tp_signal *signal = samples->signal;
    const size_t K = model->count, acquired = tp_acquired_points(signal);
    for (size_t k = 0; k < K; k++) {
        if (model->poles[k].z == 0)
            return TP_FAIL(ctx, TP_SINGULAR,
                           "a pole lies at z = 0, which is no line: the signal holds an impulse");
        settle_on_axis(samples, model, k);
    }
    qsort(model->poles, K, sizeof *model->poles, tp_fast_by_argument);
    tp_noise_source source = TP_NOISE_GIVEN;
    sigma /= samples->scale;
    if (sigma == 0)
        TP_TRY(tp_fast_estimate_noise(ctx, samples, model, &sigma, &source));

    TP_NEW(ctx, tp_line, lines, K);
    TP_NEW(ctx, tp_evidence, evidence, K);
    TP_NEW(ctx, double complex, z, K);
    TP_NEW(ctx, double, energy, K);
    TP_NEW(ctx, double, distance, K);
    for (size_t k = 0; k < K; k++) {
        const tp_fast_pole *pole = &model->poles[k];
        z[k] = pole->z;
        lines[k] = line_of(samples, pole);
        energy[k] = energy_over_noise(pole, acquired, sigma);
        distance[k] = pole->zero_distance;
        evidence[k] = (tp_evidence){tp_fast_side(log(cabs(pole->z))),
                                    energy[k] > TP_ENERGY_THRESHOLD, pole->unstable};
    }
    sigma *= samples->scale;
    TP_TRY(tp_fast_put_parameters(ctx, signal->acquisition, lines, K, result));
    TP_TRY(tp_put_verdicts(ctx, signal, evidence, K, source, result));
    TP_TRY(tp_result_put(ctx, result, "lines.pole", TP_COMPLEX, TP_VECTOR(K), z));
    TP_TRY(tp_result_put(ctx, result, "lines.energy_over_noise", TP_REAL, TP_VECTOR(K), energy));
    if (model->has_zeros)
        TP_TRY(tp_result_put(ctx, result, "lines.nearest_zero_distance", TP_REAL, TP_VECTOR(K),
                             distance));
    TP_TRY(put_digits(ctx, samples, model, evidence, result));
    TP_TRY(tp_result_put_number(ctx, result, "sigma", TP_REAL, sigma));
    return bounds ? put_bounds(ctx, signal, lines, evidence, model, sigma, result) : TP_OK;
}
