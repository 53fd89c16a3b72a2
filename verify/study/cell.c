#include "verify/study/cell.h"

#include "core/decimal.h"
#include "verify/study/exact.h"

#include <complex.h>
#include <math.h>
#include <truepole/bound.h>

void tp_cell_close(tp_cell *cell) {
    tp_lines_free(cell->truth);
    tp_request_free(cell->combination);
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

/* The method takes the noise of each coil from its last samples. tp_receive_coils adds one that
 * holds the true noise, which the filter must not reach nor a default count. */
static tp_status tell_coils(tp_cell *cell) {
    const double reach = tp_json_value(tp_group_option(cell->group, "snapshots")) +
                         tp_json_value(tp_group_option(cell->group, "filter_length")) - 1;
    if (!(reach <= (double)cell->zero_fill))
        return TP_FAIL(
            cell->ctx, TP_INVALID,
            "knows_coils needs the options snapshots and filter_length, with a sum of at most %zu",
            cell->zero_fill + 1);
    if (!tp_group_option(cell->group, "frequency") && !tp_group_option(cell->group, "ppm"))
        return TP_FAIL(cell->ctx, TP_INVALID, "knows_coils needs the option frequency or ppm");
    if (tp_group_option(cell->group, "gains") || tp_group_option(cell->group, "noise_start"))
        return TP_FAIL(
            cell->ctx, TP_INVALID,
            "knows_coils leaves nothing to estimate: drop the options gains and noise_start");
    char start[TP_DOUBLE_TEXT_SIZE];
    snprintf(start, sizeof start, "%zu", cell->zero_fill);
    TP_TRY(tp_request_set(cell->ctx, cell->request, "gains", "equal"));
    return tp_request_set(cell->ctx, cell->request, "noise_start", start);
}

static tp_status tell_noise(tp_cell *cell) {
    char text[TP_DOUBLE_TEXT_SIZE];
    return tp_request_set(cell->ctx, cell->request, "sigma",
                          cell->noise == cell->sigma ? tp_group_value(cell->group, "sigma")
                                                     : tp_decimal_format(cell->noise, text));
}

static tp_status fill(tp_cell *cell) {
    tp_context *ctx = cell->ctx;
    const tp_contender *contender = cell->group->contender;
    if (cell->zero_fill < cell->points)
        return TP_FAIL(ctx, TP_INVALID, "zero_fill is the whole length, so at least the %zu points",
                       cell->points);
    if (cell->group->experiment->truth)
        TP_TRY(copy_lines(ctx, cell->group->experiment->truth, &cell->truth));
    TP_TRY(tp_plan_request(ctx, contender->method->name, &contender->options, &cell->request));
    if (contender->refiner)
        TP_TRY(tp_request_new(ctx, contender->refiner->name, &cell->refinement));
    if (contender->knows_sigma && cell->sigma > 0)
        TP_TRY(tell_noise(cell));
    if (contender->coil_use == TP_COMBINED_COILS && !contender->knows_coils)
        TP_TRY(tp_plan_request(ctx, "coils", &contender->combination, &cell->combination));
    TP_TRY(apply_axes(cell));
    return contender->coil_use == TP_ALL_COILS && contender->knows_coils ? tell_coils(cell) : TP_OK;
}

/* The best sum of coils divides sigma by the norm of their gains over their noise. */
static double sensitivity(const tp_group *group) {
    const tp_experiment *experiment = group->experiment;
    double norm = 0;
    for (size_t i = 0; i < experiment->coil_count; i++)
        if (group->contender->coil_use != TP_ONE_COIL || i == group->contender->coil)
            norm = hypot(norm, cabs(experiment->coils[i].gain) / experiment->coils[i].noise);
    return experiment->coil_count ? norm : 1;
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
    cell->noise = cell->sigma / sensitivity(group);
    cell->points = (size_t)tp_group_number(group, "points", (double)group->experiment->points);
    cell->zero_fill = (size_t)tp_group_number(group, "zero_fill", (double)cell->points);
    cell->bits = (size_t)tp_group_number(group, "bits", 0);
    const int digits = digits_for(group, cell->bits);
    cell->ctx = digits ? tp_context_ref(digits) : tp_context_fast();
    return cell->ctx ? tp_cell_blame(ctx, cell, fill(cell)) : TP_OUT_OF_MEMORY(ctx);
}

static tp_input input_of(tp_samples samples) {
    return (tp_input){.size = sizeof(tp_input),
                      .signal = samples.signals[0],
                      .signals = (const tp_signal *const *)samples.signals + 1,
                      .signal_count = samples.count - 1};
}

tp_status tp_cell_combine(tp_context *ctx, const tp_cell *cell, tp_samples *samples) {
    if (!cell->combination || samples->count == 1)
        return TP_OK;
    const tp_input input = input_of(*samples);
    TP_OWN_FIT(sum);
    TP_TRY(tp_run(ctx, cell->combination, &input, &sum));
    *samples = (tp_samples){tp_scratch_signals(ctx, 1), 1};
    return samples->signals ? tp_result_signal(ctx, sum, "samples", samples->signals)
                            : TP_NO_MEMORY;
}

tp_status tp_cell_run(tp_context *ctx, const tp_cell *cell, tp_samples samples, tp_fit **fit) {
    const tp_contender *contender = cell->group->contender;
    tp_input input = input_of(samples);
    input.lines = contender->starts_at_truth ? cell->truth : NULL;
    input.prior = contender->prior;
    input.basis = (const tp_signal *const *)contender->basis;
    input.basis_count = contender->basis_count;
    return tp_run(ctx, cell->request, &input, fit);
}

tp_status tp_cell_fit(tp_context *ctx, const tp_cell *cell, tp_samples samples, tp_fit **fit) {
    TP_SCOPE(ctx);
    TP_TRY(tp_cell_combine(ctx, cell, &samples));
    TP_TRY(tp_cell_run(ctx, cell, samples, fit));
    if (!cell->refinement)
        return TP_OK;
    tp_lines *start;
    tp_fit *refined = NULL;
    tp_status status = tp_fit_lines(ctx, *fit, !cell->group->experiment->all_poles, &start);
    const tp_input input = {.size = sizeof input, .signal = samples.signals[0], .lines = start};
    if (status == TP_OK && tp_lines_count(start) > 0)
        status = tp_run(ctx, cell->refinement, &input, &refined);
    tp_lines_free(start);
    if (refined || status != TP_OK) {
        tp_result_free(*fit);
        *fit = refined;
    }
    return status;
}

tp_status tp_cell_bound(tp_context *ctx, const tp_cell *cell, tp_fit **bound) {
    const tp_bound_options options = {sizeof options, cell->points, cell->noise,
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
