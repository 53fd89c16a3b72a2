/* Dropping first points, truncation and zero filling. */
#include "cli/steps.h"

#include <truepole/process.h>

static tp_status make(cli_task *task, const cli_stage *stage, const size_t at[TP_AXES],
                      tp_signal **signal) {
    tp_signal *before;
    TP_TRY(cli_stage_signal(task, stage->from, at, &before));
    const tp_status status =
        tp_resize(task->call->ctx, before, stage->parameter, stage->points, signal);
    tp_signal_free(before);
    return status;
}

static tp_status resize(const cli_call *call, cli_stage **last, const char *record, size_t first,
                        size_t points) {
    const size_t before = (*last)->points;
    if (points == before)
        return TP_OK;
    TP_TRY(cli_stage_add(call, last, make, record));
    (*last)->parameter = first;
    (*last)->points = points;
    cli_stage_describe(*last, "from %zu to %zu points%s", before, points,
                       first ? ", by dropping the first" : "");
    return TP_OK;
}

tp_status cli_step_drop(const cli_call *call, cli_stage **last) {
    size_t first = 0;
    TP_TRY(cli_count(call, "drop-first", 0, (*last)->points - 1, &first));
    return resize(call, last, "Truncation", first, (*last)->points - first);
}

tp_status cli_step_truncate(const cli_call *call, cli_stage **last) {
    size_t points = (*last)->points;
    TP_TRY(cli_count(call, "truncate", 1, points, &points));
    return resize(call, last, "Truncation", 0, points);
}

tp_status cli_step_zero_fill(const cli_call *call, cli_stage **last) {
    size_t points = (*last)->points;
    TP_TRY(cli_count(call, "zero-fill", points, TP_MAX_POINTS, &points));
    return resize(call, last, "Zero-filling", 0, points);
}
