/* The difference of two scans. */
#include "cli/steps.h"
#include "io/words.h"

#include <truepole/process.h>

void cli_locate_other(const cli_stage *stage, const cli_stage *other, const size_t at[TP_AXES],
                      size_t there[TP_AXES]) {
    for (size_t axis = 0; axis < TP_AXES; axis++)
        there[axis] =
            other->first[axis] + (other->count[axis] > 1 ? at[axis] - stage->first[axis] : 0);
}

static tp_status make(cli_task *task, const cli_stage *stage, const size_t at[TP_AXES],
                      tp_signal **signal) {
    const cli_stage *other = stage->state;
    size_t there[TP_AXES];
    cli_locate_other(stage, other, at, there);
    tp_signal *a, *b = NULL;
    tp_status status = cli_stage_signal(task, stage->from, at, &a);
    if (status == TP_OK)
        status = cli_stage_signal(task, other, there, &b);
    if (status == TP_OK)
        status = tp_subtract(task->call->ctx, a, b, signal);
    tp_signal_free(a);
    tp_signal_free(b);
    return status;
}

static void release(void *state) { cli_stage_free(state); }

tp_status cli_check_other(const cli_call *call, const cli_stage *stage, const cli_stage *other) {
    if (other->points != stage->points)
        return TP_FAIL(call->ctx, TP_INVALID, "it has %zu points, not %zu", other->points,
                       stage->points);
    const tp_shape *ours = tp_dataset_shape(stage->dataset);
    const tp_shape *theirs = tp_dataset_shape(other->dataset);
    for (size_t axis = 0; axis < TP_AXES; axis++) {
        char name[TP_TAG_SIZE], our_name[TP_TAG_SIZE];
        const size_t count = other->count[axis];
        if (count > 1 &&
            (count != stage->count[axis] || strcmp(ours->tags[axis], theirs->tags[axis]) != 0))
            return TP_FAIL(call->ctx, TP_INVALID,
                           "it has %zu signals along %s, where the first scan has %zu along %s",
                           count, cli_axis_name(theirs, axis, name), stage->count[axis],
                           cli_axis_name(ours, axis, our_name));
    }
    return TP_OK;
}

/* A scan of several signals is reduced by the same flags as the first. */
static tp_status open_other(const cli_call *call, const char *path, const cli_stage *stage,
                            cli_stage **other) {
    TP_TRY(cli_stage_open(call, path, other));
    if (tp_dataset_count((*other)->dataset) > 1)
        TP_TRY(cli_step_choose(call, other));
    return cli_check_other(call, stage, *other);
}

tp_status cli_step_subtract(const cli_call *call, cli_stage **last) {
    const char *path;
    for (size_t i = 0; (path = cli_next_value(call, "subtract", &i));) {
        TP_TRY(cli_stage_add(call, last, make, "Subtraction / Addition of sub-spectra"));
        cli_stage *other;
        const tp_status status = open_other(call, path, *last, &other);
        (*last)->state = other;
        (*last)->release = release;
        if (status != TP_OK)
            return TP_FAIL(call->ctx, status, "--subtract: %s", tp_context_error(call->ctx));
        cli_stage_describe(*last, "less %s", tp_base_name(path));
    }
    return TP_OK;
}
