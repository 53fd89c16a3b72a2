#include "verify/study/cell.h"

#include "verify/study/exact.h"

#include <math.h>
#include <truepole/bound.h>
#include <truepole/process.h>
#include <truepole/synth.h>

void tp_cell_close(tp_cell *cell) {
    tp_lines_free(cell->truth);
    tp_request_free(cell->request);
    tp_request_free(cell->refinement);
    tp_context_free(cell->ctx);
    *cell = (tp_cell){0};
}

tp_status tp_cell_blame(tp_context *ctx, const tp_cell *cell, tp_status status) {
    if (status == TP_OK)
        return status;
    const tp_experiment *experiment = cell->group->experiment;
    char values[TP_MESSAGE_SIZE / 4] = "";
    for (size_t a = 0; a < experiment->axis_count; a++)
        snprintf(values + strlen(values), sizeof values - strlen(values), "%s %.40s %.40s",
                 a ? "," : " at", experiment->axes[a].name,
                 tp_axis_value(&experiment->axes[a], cell->group->cell));
    return TP_FAIL(ctx, status, "%s%s: %s", cell->group->contender->node.place, values,
                   tp_context_error(cell->ctx));
}

static tp_status copy_lines(tp_context *ctx, const tp_lines *lines, tp_lines **copy) {
    TP_SCOPE(ctx);
    const size_t count = tp_lines_count(lines);
    TP_NEW(ctx, tp_line, values, count);
    for (size_t k = 0; k < count; k++)
        values[k] = tp_lines_get(lines, k);
    TP_TRY(tp_lines_new(ctx, count, values, 0, copy));
    for (size_t k = 0; k < count; k++)
        for (tp_parameter p = 0; p < TP_PARAMETERS; p++)
            if (tp_lines_decimal(lines, k, p))
                TP_TRY(tp_lines_set_decimal(ctx, *copy, k, p, tp_lines_decimal(lines, k, p)));
    return tp_acquisition_merge(ctx, tp_lines_acquisition(*copy), tp_lines_acquisition(lines));
}

static tp_status apply_axes(tp_cell *cell) {
    const tp_group *group = cell->group;
    const tp_experiment *experiment = group->experiment;
    for (const tp_axis *axis = experiment->axes; axis < experiment->axes + experiment->axis_count;
         axis++) {
        const char *value = tp_axis_value(axis, group->cell);
        if (axis->kind == TP_AXIS_LINE)
            TP_TRY(
                tp_lines_set_decimal(cell->ctx, cell->truth, axis->line, axis->parameter, value));
        if (axis->kind == TP_AXIS_OPTION && tp_method_option(group->contender->method, axis->name))
            TP_TRY(tp_request_set(cell->ctx, cell->request, axis->name, value));
    }
    const char *hz = tp_group_value(group, "separation_hz"),
               *ppm = tp_group_value(group, "separation_ppm");
    return hz || ppm
               ? tp_separate_lines(cell->ctx, cell->truth, experiment->pair, hz ? hz : ppm, !hz)
               : TP_OK;
}

static tp_status fill(tp_cell *cell) {
    tp_context *ctx = cell->ctx;
    const tp_contender *contender = cell->group->contender;
    if (cell->zero_fill < cell->points)
        return TP_FAIL(ctx, TP_INVALID, "zero_fill is the whole length, so at least the %zu points",
                       cell->points);
    if (cell->group->experiment->truth)
        TP_TRY(copy_lines(ctx, cell->group->experiment->truth, &cell->truth));
    TP_TRY(tp_contender_request(ctx, contender, &cell->request));
    if (contender->refiner)
        TP_TRY(tp_request_new(ctx, contender->refiner->name, &cell->refinement));
    if (contender->knows_sigma && cell->sigma > 0)
        TP_TRY(tp_request_set(ctx, cell->request, "sigma", tp_group_value(cell->group, "sigma")));
    return apply_axes(cell);
}

/* Samples of b bits cannot give lines more than b log10(2) digits. */
static int digits_for(const tp_group *group, size_t bits) {
    enum { SPARE_DIGITS = 3, LEAST_DIGITS = 17 };
    if (bits > 0)
        return TP_MAX((int)(bits * 30103 / 100000) + SPARE_DIGITS, LEAST_DIGITS);
    return tp_group_value(group, "bits") ? 0 : (int)group->experiment->digits;
}

tp_status tp_cell_open(tp_context *ctx, const tp_group *group, tp_cell *cell) {
    tp_cell_close(cell);
    cell->group = group;
    cell->sigma = tp_group_number(group, "sigma", 0);
    cell->points = (size_t)tp_group_number(group, "points", (double)group->experiment->points);
    cell->zero_fill = (size_t)tp_group_number(group, "zero_fill", (double)cell->points);
    cell->bits = (size_t)tp_group_number(group, "bits", 0);
    const int digits = digits_for(group, cell->bits);
    cell->ctx = digits ? tp_context_ref(digits) : tp_context_fast();
    return cell->ctx ? tp_cell_blame(ctx, cell, fill(cell)) : TP_OUT_OF_MEMORY(ctx);
}

static tp_status disturb_recording(tp_context *ctx, const tp_cell *cell, size_t trial,
                                   tp_signal **signal) {
    TP_SCOPE(ctx);
    const tp_experiment *experiment = cell->group->experiment;
    TP_OWN_SIGNAL(clean);
    TP_TRY(tp_signal_slice(ctx, experiment->recorded, 0, cell->points,
                           cell->sigma > 0 ? &clean : signal));
    if (!clean)
        return TP_OK;
    TP_NEW(ctx, double, samples, 2 * cell->points);
    for (size_t n = 0; n < cell->points; n++)
        tp_noise_pair(experiment->seed, trial, n, samples + 2 * n);
    for (size_t i = 0; i < 2 * cell->points; i++)
        samples[i] = tp_signal_samples(clean)[i] + cell->sigma * samples[i];
    TP_TRY(tp_signal_new(ctx, cell->points, samples, 0, signal));
    return tp_acquisition_merge(ctx, tp_signal_acquisition(*signal), tp_signal_acquisition(clean));
}

static tp_status acquire(tp_context *ctx, const tp_cell *cell, size_t trial, tp_signal **signal) {
    const tp_experiment *experiment = cell->group->experiment;
    const tp_synth_options options = {sizeof options, cell->points, cell->sigma, experiment->seed,
                                      trial};
    TP_OWN_SIGNAL(acquired);
    TP_TRY(experiment->recorded ? disturb_recording(ctx, cell, trial, &acquired)
                                : tp_synth(ctx, cell->truth, &options, &acquired));
    return tp_resize(ctx, acquired, 0, cell->zero_fill, signal);
}

tp_status tp_cell_signal(const tp_cell *cell, size_t trial, tp_signal **signal) {
    TP_OWN_SIGNAL(unrounded);
    TP_TRY(acquire(cell->ctx, cell, trial, cell->bits ? &unrounded : signal));
    return cell->bits ? tp_round_samples(cell->ctx, unrounded, cell->bits, signal) : TP_OK;
}

static tp_status run_method(tp_context *ctx, const tp_cell *cell, const tp_signal *signal,
                            tp_fit **fit) {
    const tp_contender *contender = cell->group->contender;
    const tp_input input = {.size = sizeof input,
                            .signal = signal,
                            .lines = contender->starts_at_truth ? cell->truth : NULL,
                            .prior = contender->prior,
                            .basis = (const tp_signal *const *)contender->basis,
                            .basis_count = contender->basis_count};
    return tp_run(ctx, cell->request, &input, fit);
}

tp_status tp_cell_fit(tp_context *ctx, const tp_cell *cell, const tp_signal *signal, tp_fit **fit) {
    TP_TRY(run_method(ctx, cell, signal, fit));
    if (!cell->refinement)
        return TP_OK;
    tp_lines *start;
    tp_fit *refined = NULL;
    tp_status status = tp_fit_lines(ctx, *fit, !cell->group->experiment->all_poles, &start);
    if (status == TP_OK && tp_lines_count(start) > 0)
        status = tp_run(ctx, cell->refinement,
                        &(tp_input){.size = sizeof(tp_input), .signal = signal, .lines = start},
                        &refined);
    tp_lines_free(start);
    if (refined || status != TP_OK) {
        tp_result_free(*fit);
        *fit = refined;
    }
    return status;
}

tp_status tp_cell_bound(tp_context *ctx, const tp_cell *cell, tp_fit **bound) {
    const tp_bound_options options = {sizeof options, cell->points, cell->sigma,
                                      cell->group->contender->constraint};
    *bound = NULL;
    if (cell->sigma == 0 || tp_lines_count(cell->truth) == 0 ||
        !(cell->group->experiment->measures & TP_MEASURE_ACCURACY))
        return TP_OK;
    const tp_status status = tp_bound(ctx, cell->truth, &options, bound);
    if (status == TP_OK && tp_result_digits(*bound) < 2) {
        tp_result_free(*bound);
        *bound = NULL;
    }
    /* Only a constraint can be a mistake of the plan; other failures leave the errors standing. */
    return status == TP_NO_MEMORY || (status == TP_INVALID && options.constraint) ? status : TP_OK;
}

static bool refuse(void *user, const char *stage, double fraction) {
    (void)user, (void)stage, (void)fraction;
    return false;
}

/* A method reports progress once it has checked its input, and before it works. */
static tp_status offer(tp_context *fast, const tp_cell *cell) {
    TP_OWN_SIGNAL(signal);
    TP_OWN_FIT(fit);
    TP_OWN_FIT(bound);
    if (cell->group->contender->constraint)
        TP_TRY(tp_cell_bound(fast, cell, &bound));
    TP_TRY(acquire(fast, cell, 0, &signal));
    tp_context_set_progress(cell->ctx, refuse, NULL);
    const tp_status status = run_method(cell->ctx, cell, signal, &fit);
    return status == TP_OK || status == TP_CANCELLED
               ? TP_OK
               : TP_FAIL(fast, status, "%s", tp_context_error(cell->ctx));
}

tp_status tp_cell_check(tp_context *ctx, const tp_group *group) {
    TP_CELL(cell);
    TP_TRY(tp_cell_open(ctx, group, &cell));
    const tp_status status = offer(ctx, &cell);
    tp_set_error(cell.ctx, "%s", tp_context_error(ctx));
    return tp_cell_blame(ctx, &cell, status);
}

static tp_status fit_recording(tp_context *ctx, const tp_cell *cell, tp_lines **lines) {
    TP_OWN_SIGNAL(signal);
    TP_OWN_FIT(fit);
    TP_TRY(acquire(ctx, cell, 0, &signal));
    TP_TRY(tp_cell_fit(ctx, cell, signal, &fit));
    return tp_fit_lines(ctx, fit, true, lines);
}

tp_status tp_cell_baseline(tp_context *ctx, const tp_group *group, tp_lines **lines) {
    TP_CELL(cell);
    TP_TRY(tp_cell_open(ctx, group, &cell));
    cell.sigma = 0;
    const tp_status status = fit_recording(ctx, &cell, lines);
    tp_set_error(cell.ctx, "%s", tp_context_error(ctx));
    return tp_cell_blame(ctx, &cell, status);
}
