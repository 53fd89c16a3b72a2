/* Signals that are all held at once. */
#ifndef TP_CLI_SIGNALS_H
#define TP_CLI_SIGNALS_H

#include "cli/stage.h"

/* A list that owns its signals. Start from zeros. */
typedef struct {
    tp_signal **items;
    size_t count;
} cli_signals;

/* Appends a place that holds NULL. */
TP_CHECKED tp_status cli_signals_grow(tp_context *ctx, cli_signals *list, tp_signal ***place);
void cli_signals_free(cli_signals *list);
#define CLI_SIGNALS(name) __attribute__((cleanup(cli_signals_free))) cli_signals name = {0}

/* Appends those of a file, after --select and its like, and prints their notes and warnings.
 * `check`, unless it is NULL, may refuse them first. */
typedef tp_status cli_stage_check(const cli_call *call, const cli_stage *stage, const char *path);
TP_CHECKED tp_status cli_signals_read(const cli_call *call, const char *path,
                                      cli_stage_check *check, cli_signals *list);

/* Makes the first the input's signal, and the others its further ones. The list is not empty. */
void cli_signals_as_input(const cli_signals *list, tp_input *input);

#endif
