/* Gathers the repeated scans of one or two examinations. */
#include "cli/likelihood.h"
#include "cli/steps.h"

#include <stdlib.h>

typedef struct {
    tp_signal **scans;
    size_t count;
} scan_list;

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

static tp_status take_scans(const cli_call *call, const char *path, cli_stage **stage,
                            scan_list *list) {
    static cli_step *const steps[] = {CLI_CHOICE_STEPS};
    TP_TRY(cli_stage_open(call, path, stage));
    for (size_t i = 0; i < TP_LENGTH(steps); i++)
        TP_TRY(steps[i](call, stage));
    TP_TRY(check_repeats(call, *stage, path));
    for (size_t i = 0; tp_dataset_note((*stage)->dataset, i); i++)
        cli_message("%s: %s", path, tp_dataset_note((*stage)->dataset, i));
    const size_t count = cli_stage_signals(*stage);
    tp_signal **scans = realloc(list->scans, (list->count + count) * sizeof(tp_signal *));
    if (!scans)
        return TP_OUT_OF_MEMORY(call->ctx);
    list->scans = scans;
    for (size_t j = 0, at[TP_AXES]; j < count; j++, list->count++) {
        cli_stage_locate(*stage, j, at);
        TP_TRY(cli_stage_signal(&(cli_task){.call = call, .path = path}, *stage, at,
                                &scans[list->count]));
    }
    return TP_OK;
}

static tp_status add_file(const cli_call *call, const char *path, scan_list *list) {
    cli_stage *stage = NULL;
    const tp_status status = take_scans(call, path, &stage, list);
    cli_stage_free(stage);
    return status;
}

static tp_status gather_and_run(cli_call *call, tp_request *request, scan_list *list,
                                tp_result **result) {
    for (size_t i = 0; i < call->operand_count; i++)
        TP_TRY(add_file(call, call->operands[i], list));
    const size_t first = list->count;
    const char *path;
    for (size_t place = 0; (path = cli_next_value(call, "later", &place));)
        TP_TRY(add_file(call, path, list));
    if (list->count > first && list->count != 2 * first)
        return TP_FAIL(call->ctx, TP_INVALID,
                       "the examinations have %zu and %zu scans, which are subtracted in pairs: "
                       "take as many of each with --select",
                       first, list->count - first);
    if (list->count > first)
        TP_TRY(tp_request_set(call->ctx, request, "paired", "true"));
    tp_input input = {.size = sizeof input};
    if (list->count > 0) {
        input.signal = list->scans[0];
        input.signals = (const tp_signal *const *)list->scans + 1;
        input.signal_count = list->count - 1;
    }
    return tp_run(call->ctx, request, &input, result);
}

tp_status cli_run_on_scans(cli_call *call, tp_request *request, tp_result **result) {
    scan_list list = {0};
    const tp_status status = gather_and_run(call, request, &list, result);
    for (size_t j = 0; j < list.count; j++)
        tp_signal_free(list.scans[j]);
    free(list.scans);
    return status;
}
