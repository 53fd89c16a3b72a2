/* Correction by a water reference. */
#include "cli/steps.h"
#include "io/words.h"

#include <stdlib.h>
#include <truepole/process.h>

typedef struct {
    tp_request *request;
    cli_stage *water;
} chain;

static void release_chain(void *state) {
    tp_request_free(((chain *)state)->request);
    cli_stage_free(((chain *)state)->water);
    free(state);
}

static tp_status correct(cli_task *task, const cli_stage *stage, const size_t at[TP_AXES],
                         tp_signal **signal) {
    const chain *c = stage->state;
    const tp_signal *const *coils;
    tp_input input = {0};
    size_t count, there[TP_AXES];
    TP_SCOPE(task->call->ctx);
    cli_locate_other(stage->from, c->water, at, there);
    TP_TRY(cli_gather(task, stage->from, at, stage->parameter, &coils, &count));
    TP_TRY(cli_gather(task, c->water, there, stage->parameter, &input.basis, &input.basis_count));
    input.signal = coils[0];
    input.signals = coils + 1;
    input.signal_count = count - 1;
    return cli_run_step(task, c->request, input, signal, NULL);
}

static tp_status mean_frame(cli_task *task, const cli_stage *stage, const size_t at[TP_AXES],
                            tp_signal **signal) {
    return cli_merge(task, stage, at, tp_average, signal);
}

/* The reference's transients are averaged. Along other axes it follows the scan's selection. */
static tp_status open_water(const cli_call *call, const char *path, const cli_stage *scan,
                            cli_stage **water) {
    TP_TRY(cli_stage_open(call, path, water));
    const tp_shape *ours = tp_dataset_shape(scan->dataset);
    const tp_shape *theirs = tp_dataset_shape((*water)->dataset);
    const size_t frames = tp_shape_find(theirs, "dyn");
    if (frames < TP_AXES)
        TP_TRY(cli_add_merging_step(call, water, frames, mean_frame, NULL));
    TP_TRY(cli_stage_add(call, water, cli_pass_on, NULL));
    for (size_t axis = 0; axis < TP_AXES; axis++)
        if (axis != frames && theirs->sizes[axis] == ours->sizes[axis] &&
            !(scan->merged >> axis & 1)) {
            (*water)->first[axis] = scan->first[axis];
            (*water)->count[axis] = scan->count[axis];
        }
    return cli_check_other(call, scan, *water);
}

tp_status cli_step_water_reference(const cli_call *call, cli_stage **last) {
    static const char record[] = "Eddy current correction";
    const char *path = cli_value(call, "water-reference");
    if (!path)
        return cli_refuse_options(call, "chain", "profile", "--water-reference FILE");
    const size_t axis = cli_coil_axis(*last);
    TP_TRY(axis < TP_AXES ? cli_add_merging_step(call, last, axis, correct, record)
                          : cli_stage_add(call, last, correct, record));
    chain *c = calloc(1, sizeof *c);
    if (!c)
        return TP_OUT_OF_MEMORY(call->ctx);
    (*last)->parameter = axis;
    (*last)->state = c;
    (*last)->release = release_chain;
    cli_stage_describe(*last, "phase and water by %s", tp_base_name(path));
    TP_TRY(cli_step_request(call, "chain", *last, &c->request));
    const tp_status status = open_water(call, path, (*last)->from, &c->water);
    return status == TP_OK
               ? TP_OK
               : TP_FAIL(call->ctx, status, "--water-reference: %s", tp_context_error(call->ctx));
}
