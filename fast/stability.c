#include "core/methods/stability.h"

#include "fast/branch.h"
#include "fast/pade.h"
#include "fast/polynomial.h"
#include "fast/spectrum.h"

#include <math.h>
#include <stdlib.h>

static double setting(const tp_fast_samples *samples, tp_setting which) {
    return tp_acquisition_get(samples->signal->acquisition, which);
}

/* Appends the poles of order number i, with amplitudes at t = 0. */
static tp_status add_order(tp_context *ctx, const tp_stability_plan *plan,
                           const tp_fast_samples *samples, size_t i, tp_fast_pole *poles) {
    TP_SCOPE(ctx);
    const tp_pade_options system = tp_stability_system(plan, i);
    const double delay = setting(samples, TP_BEGIN_TIME_S) / setting(samples, TP_DWELL_S);
    tp_fast_pade_fit fit;
    TP_TRY(tp_fast_pade_model(ctx, samples, &system, &fit));
    qsort(fit.model.poles, fit.model.count, sizeof *poles, tp_fast_by_argument);
    plan->start[i + 1] = plan->start[i] + fit.model.count;
    for (size_t k = 0; k < fit.model.count; k++) {
        tp_fast_pole *pole = memcpy(poles + plan->start[i] + k, fit.model.poles + k, sizeof *pole);
        const double complex back =
            cexp(-delay * (log(cabs(pole->z)) + I * tp_fast_argument(pole->z)));
        pole->g *= back;
        pole->g_error = pole->g_error * cabs(back) +
                        fabs(delay) * cabs(pole->g) * pole->z_error / cabs(pole->z);
    }
    return TP_OK;
}

/* Whether every lower order has a pole within reach of the anchor; `members` gets the nearest. */
static bool follow(const tp_stability_plan *plan, const tp_fast_pole *poles, size_t anchor,
                   size_t *members) {
    const double complex z = poles[anchor].z;
    const double tie = ldexp(1, TP_CIRCLE_EXPONENT);
    if (log(cabs(z)) > tie)
        return false;
    members[plan->orders.count - 1] = anchor;
    for (size_t i = 0; i + 1 < plan->orders.count; i++) {
        double reach = fmax((1 - cabs(z)) / 2, tie);
        members[i] = anchor;
        for (size_t j = plan->start[i]; j < plan->start[i + 1]; j++) {
            const double distance = sqrt(tp_fast_abs2(poles[j].z - z));
            if (distance < reach) {
                members[i] = j;
                reach = distance - tie;
            }
        }
        if (members[i] == anchor)
            return false;
    }
    return true;
}

typedef struct {
    double complex z; /* first, for sorting */
    tp_line mean, spread;
    size_t line;
} average;

/* Frequencies and phases are averaged as offsets from the anchor's, so that none wraps. */
static average average_of(const tp_fast_samples *samples, const tp_fast_pole *poles,
                          const size_t *members, size_t count) {
    const tp_fast_pole *anchor = &poles[members[count - 1]];
    double mean[TP_PARAMETERS] = {0}, squares[TP_PARAMETERS] = {0};
    for (size_t i = 0; i < count; i++) {
        const tp_fast_pole *pole = &poles[members[i]];
        const double x[TP_PARAMETERS] = {carg(pole->z * conj(anchor->z)), -log(cabs(pole->z)),
                                         cabs(pole->g), carg(pole->g * conj(anchor->g))};
        for (tp_parameter p = 0; p < TP_PARAMETERS; p++) {
            const double step = x[p] - mean[p];
            mean[p] += step / (double)(i + 1);
            squares[p] += step * (x[p] - mean[p]);
        }
    }
    for (tp_parameter p = 0; p < TP_PARAMETERS; p++)
        squares[p] = sqrt(squares[p] / (double)(count - 1));
    const double dt = setting(samples, TP_DWELL_S), hz = 1 / (2 * M_PI * dt);
    const double complex z =
        anchor->z / cabs(anchor->z) * cexp(I * mean[TP_FREQUENCY] - mean[TP_DAMPING]);
    return (average){z,
                     {tp_fast_argument(z) * hz, mean[TP_DAMPING] / dt,
                      mean[TP_AMPLITUDE] * samples->scale,
                      tp_fast_argument(anchor->g * cexp(I * mean[TP_PHASE]))},
                     {squares[TP_FREQUENCY] * hz, squares[TP_DAMPING] / dt,
                      squares[TP_AMPLITUDE] * samples->scale, squares[TP_PHASE]}};
}

/* `rows` gets the place of each line in the table. */
static tp_status put_lines(tp_context *ctx, const tp_stability_plan *plan,
                           const tp_fast_samples *samples, const tp_fast_pole *poles, size_t *rows,
                           tp_result *result) {
    const size_t count = plan->orders.count, L = plan->line_count;
    TP_NEW(ctx, average, averages, L);
    TP_NEW(ctx, tp_line, mean, L);
    TP_NEW(ctx, tp_line, spread, L);
    for (size_t l = 0; l < L; l++) {
        averages[l] = average_of(samples, poles, plan->members + l * count, count);
        averages[l].line = l;
    }
    qsort(averages, L, sizeof *averages, tp_fast_by_argument);
    for (size_t row = 0; row < L; row++) {
        rows[averages[row].line] = row;
        mean[row] = averages[row].mean;
        spread[row] = averages[row].spread;
    }
    double error = 0;
    for (size_t j = 0; j < L * count; j++) {
        const tp_fast_pole *pole = &poles[plan->members[j]];
        error = tp_fast_worse(error, pole->g_error / cabs(pole->g));
    }
    TP_TRY(tp_fast_put_parameters(ctx, samples->signal->acquisition, mean, L, result));
    TP_TRY(tp_fast_put_table(ctx, "lines.spread", spread, L, result));
    return tp_fast_report_error(ctx, result, "the amplitudes of the stable lines", error);
}

static tp_status put_poles(tp_context *ctx, const tp_fast_samples *samples,
                           const tp_fast_pole *poles, size_t total, tp_result *result) {
    TP_NEW(ctx, double, cycles, total);
    TP_NEW(ctx, double, damping, total);
    TP_NEW(ctx, double, amplitude, total);
    double z_error = 0, g_error = 0, largest = 0;
    for (size_t j = 0; j < total; j++) {
        cycles[j] = tp_fast_argument(poles[j].z) / (2 * M_PI);
        damping[j] = (0 - log(cabs(poles[j].z))) / setting(samples, TP_DWELL_S);
        amplitude[j] = cabs(poles[j].g) * samples->scale;
        largest = fmax(largest, cabs(poles[j].g));
        z_error = tp_fast_worse(z_error, poles[j].z_error / cabs(poles[j].z) + TP_FAST_ROUNDING);
        g_error = tp_fast_worse(g_error, poles[j].g_error);
    }
    TP_TRY(tp_fast_put_frequencies(ctx, "poles", cycles, total, result));
    TP_TRY(tp_result_put(ctx, result, "poles.damping_per_s", TP_REAL, TP_VECTOR(total), damping));
    TP_TRY(tp_result_put(ctx, result, "poles.amplitude", TP_REAL, TP_VECTOR(total), amplitude));
    return tp_fast_report_error(ctx, result, "some of the poles", fmax(z_error, g_error / largest));
}

tp_status tp_fast_stability(tp_context *ctx, const tp_input *input, const void *options,
                            tp_result *result) {
    tp_stability_plan plan;
    tp_fast_samples samples;
    TP_TRY(tp_stability_plan_init(ctx, input->signal, options, &plan));
    TP_TRY(tp_fast_load(ctx, plan.signal, &samples));
    const size_t count = plan.orders.count;
    TP_NEW(ctx, tp_fast_pole, poles, (count * plan.orders.last));
    for (size_t i = 0; i < count; i++) {
        TP_TRY(tp_progress(ctx, "stability", (double)i / (double)count));
        TP_TRY(add_order(ctx, &plan, &samples, i, poles));
    }
    for (size_t anchor = plan.start[count - 1]; anchor < plan.start[count]; anchor++)
        plan.line_count += follow(&plan, poles, anchor, plan.members + plan.line_count * count);
    TP_NEW(ctx, size_t, rows, plan.line_count);
    TP_TRY(put_lines(ctx, &plan, &samples, poles, rows, result));
    TP_TRY(tp_stability_put_members(ctx, &plan, rows, result));
    TP_TRY(put_poles(ctx, &samples, poles, plan.start[count], result));
    return tp_fast_put_grid(ctx, &samples, samples.points, result);
}
