/* The coils of a scan: combined into one signal, or handed to the work all at once. */
#include "cli/steps.h"

#include <truepole/process.h>

size_t cli_coil_axis(const cli_stage *stage) {
    const size_t axis = tp_shape_find(tp_dataset_shape(stage->dataset), "coil");
    return axis < TP_AXES && !(stage->merged >> axis & 1) ? axis : TP_AXES;
}

static tp_status combine(cli_task *task, const cli_stage *stage, const size_t at[TP_AXES],
                         tp_signal **signal) {
    TP_SCOPE(task->call->ctx);
    const tp_signal *const *coils;
    size_t count;
    TP_TRY(cli_gather(task, stage->from, at, stage->parameter, &coils, &count));
    return cli_run_step(
        task, stage->state,
        (tp_input){.signal = coils[0], .signals = coils + 1, .signal_count = count - 1}, signal,
        NULL);
}

tp_status cli_step_combine_coils(const cli_call *call, cli_stage **last) {
    size_t axis;
    if (!cli_value(call, "combine-coils"))
        return TP_OK;
    TP_TRY(cli_find_axis(call, *last, "combine-coils", "coil", 4, &axis));
    if (cli_coil_axis(*last) == TP_AXES)
        return TP_FAIL(call->ctx, TP_INVALID,
                       "--combine-coils: another step has already merged the coils");
    TP_TRY(cli_add_merging_step(call, last, axis, combine, "RF coil combination"));
    cli_stage_describe(*last, "weighted average of %zu coils", (*last)->from->count[axis]);
    return cli_stage_hold_request(call, "coils", *last);
}

/* The scratch memory is that of the work on the signal. */
static tp_status gather(cli_task *task, const cli_stage *stage, const size_t at[TP_AXES],
                        tp_signal **signal) {
    const tp_signal *const *coils;
    size_t count;
    TP_TRY(cli_gather(task, stage->from, at, stage->parameter, &coils, &count));
    task->further = coils + 1;
    task->further_count = count - 1;
    return tp_resize(task->call->ctx, coils[0], 0, stage->points, signal);
}

tp_status cli_step_gather_coils(const cli_call *call, cli_stage **last) {
    const size_t axis = cli_coil_axis(*last);
    if (axis == TP_AXES || (*last)->count[axis] == 1)
        return TP_OK;
    return cli_add_merging_step(call, last, axis, gather, NULL);
}
