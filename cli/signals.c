#include "cli/signals.h"

#include "cli/steps.h"

#include <stdlib.h>

tp_status cli_signals_grow(tp_context *ctx, cli_signals *list, tp_signal ***place) {
    tp_signal **items = realloc(list->items, (list->count + 1) * sizeof(tp_signal *));
    if (!items)
        return TP_OUT_OF_MEMORY(ctx);
    list->items = items;
    *place = &items[list->count++];
    **place = NULL;
    return TP_OK;
}

void cli_signals_free(cli_signals *list) {
    for (size_t i = 0; i < list->count; i++)
        tp_signal_free(list->items[i]);
    free(list->items);
}

static tp_status take_all(const cli_call *call, const char *path, const cli_stage *stage,
                          cli_signals *list) {
    json_auto_t *warnings = json_array();
    cli_task task = {.call = call, .path = path, .warnings = warnings};
    cli_print_notes(stage->dataset, path);
    for (size_t i = 0; i < cli_stage_signals(stage); i++) {
        size_t at[TP_AXES];
        tp_signal **signal;
        cli_stage_locate(stage, i, at);
        TP_TRY(cli_signals_grow(call->ctx, list, &signal));
        TP_TRY(cli_stage_signal(&task, stage, at, signal));
    }
    for (size_t i = 0; i < json_array_size(warnings); i++)
        cli_message("%s: warning: %s", path, json_string_value(json_array_get(warnings, i)));
    return TP_OK;
}

tp_status cli_signals_read(const cli_call *call, const char *path, cli_stage_check *check,
                           cli_signals *list) {
    cli_stage *stage;
    tp_status status = cli_stage_open(call, path, &stage);
    if (status == TP_OK)
        status = cli_step_choose(call, &stage);
    if (status == TP_OK && check)
        status = check(call, stage, path);
    if (status == TP_OK)
        status = take_all(call, path, stage, list);
    cli_stage_free(stage);
    return status;
}

void cli_signals_as_input(const cli_signals *list, tp_input *input) {
    input->signal = list->items[0];
    input->signals = (const tp_signal *const *)list->items + 1;
    input->signal_count = list->count - 1;
}
