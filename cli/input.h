/* The signals and lines that a command's operands and flags name. */
#ifndef TP_CLI_INPUT_H
#define TP_CLI_INPUT_H

#include "cli/command.h"

/* Warns of a --dwell or --mhz that looks as if it were in another unit. */
void cli_warn_of_units(const cli_call *call);

/* Applies --dwell and its like. */
TP_CHECKED tp_status cli_override(const cli_call *call, tp_acquisition *acquisition);

/* Opens a file, and lets --dwell and its like override what it says. */
TP_CHECKED tp_status cli_open(const cli_call *call, const char *path, tp_dataset **dataset);

/* One signal of it, after --points and --conjugate. */
TP_CHECKED tp_status cli_signal(const cli_call *call, tp_context *ctx, const tp_dataset *dataset,
                                size_t index, tp_signal **signal);

/* The lines of the operand, a file or a preset. A preset also gives the request its length, unless
 * --points does. Free them after a failure too. */
TP_CHECKED tp_status cli_load_lines(const cli_call *call, tp_request *request, tp_lines **lines);

extern const cli_flag cli_preset_flag[];
#define CLI_PRESETS_HELP                                                                           \
    "LINES is a table under the header frequency_hz,damping_per_s,amplitude,phase_rad, as\n"       \
    "fit --csv writes it, or a preset: brain25, brain25-water or p31.\n"

#endif
