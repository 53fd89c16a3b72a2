/* Gathers the repeated scans of one or two examinations. */
#include "cli/likelihood.h"
#include "cli/signals.h"

/* Voxels, coils and edit conditions are not repeats of one measurement. */
static tp_status check_repeats(const cli_call *call, const cli_stage *stage, const char *path) {
    const tp_shape *shape = tp_dataset_shape(stage->dataset);
    char name[TP_TAG_SIZE];
    for (size_t axis = 0; axis < TP_AXES && !cli_value(call, "force-average"); axis++) {
        const char *tag = shape->tags[axis];
        const bool repeats = strcmp(tag, "DIM_DYN") == 0 || strcmp(tag, "DIM_MEAS") == 0 ||
                             strncmp(tag, "DIM_USER", strlen("DIM_USER")) == 0;
        if (stage->count[axis] > 1 && !repeats)
            return TP_FAIL(call->ctx, TP_INVALID,
                           "%s: the %zu signals along %s are not known to be repeated scans: "
                           "choose one with --select, or insist with --force-average",
                           path, stage->count[axis], cli_axis_name(shape, axis, name));
    }
    return TP_OK;
}

tp_status cli_run_on_scans(cli_call *call, tp_request *request, tp_result **result) {
    CLI_SIGNALS(scans);
    for (size_t i = 0; i < call->operand_count; i++)
        TP_TRY(cli_signals_read(call, call->operands[i], check_repeats, &scans));
    const size_t first = scans.count;
    const char *path;
    for (size_t place = 0; (path = cli_next_value(call, "later", &place));)
        TP_TRY(cli_signals_read(call, path, check_repeats, &scans));
    if (scans.count > first && scans.count != 2 * first)
        return TP_FAIL(call->ctx, TP_INVALID,
                       "the examinations have %zu and %zu scans, which are subtracted in pairs: "
                       "take as many of each with --select",
                       first, scans.count - first);
    if (scans.count > first)
        TP_TRY(tp_request_set(call->ctx, request, "paired", "true"));
    tp_input input = {.size = sizeof input};
    cli_signals_as_input(&scans, &input);
    return tp_run(call->ctx, request, &input, result);
}
