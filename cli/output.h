/* A file that gets a signal for each of a stage's. */
#ifndef TP_CLI_OUTPUT_H
#define TP_CLI_OUTPUT_H

#include "cli/stage.h"

#include <limits.h>

extern const cli_flag cli_output_flags[];
#define CLI_FORMAT_HELP "text, nifti, npy, raw or jmrui (default: by the output's ending)"

typedef struct {
    const char *pattern; /* the path, with {} for the input's name; NULL if none is wanted */
    const char *record, *details; /* for ProcessingApplied, after the steps; or NULL */
} cli_output_plan;

typedef struct {
    char path[PATH_MAX];
    tp_dataset *dataset;
    size_t stored;
} cli_output;

/* That each operand gets outputs of its own. */
TP_CHECKED tp_status cli_check_outputs(const cli_call *call,
                                       const cli_output_plan plans[CLI_OUTPUTS]);

/* Fails if the format cannot hold the signals. Nothing is written before cli_output_write. */
TP_CHECKED tp_status cli_output_open(const cli_call *call, const cli_output_plan *plan,
                                     const char *input, const cli_stage *stage, cli_output *output);
TP_CHECKED tp_status cli_output_put(tp_context *ctx, cli_output *output, size_t index,
                                    const tp_signal *signal);

/* Signals that were not put are zeros. */
TP_CHECKED tp_status cli_output_write(const cli_call *call, cli_output *output);
void cli_output_close(cli_output *output);

#endif
