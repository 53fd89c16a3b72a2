/* Commands that are one method on their operands. */
#ifndef TP_CLI_RUN_H
#define TP_CLI_RUN_H

#include "cli/print.h"
#include "cli/stage.h"

/* Each of these prints the results. */
TP_CHECKED tp_status cli_run_on_signals(cli_call *call, const char *method,
                                        const cli_layout *layout);
TP_CHECKED tp_status cli_run_on_lines(const cli_call *call, const char *method,
                                      const cli_layout *layout);
TP_CHECKED tp_status cli_run_on_arrays(const cli_call *call, const char *method, size_t count,
                                       const cli_layout *layout);

/* Writes the "samples" that the method makes of each signal. `last_step` gives the output its
 * length and its record. */
TP_CHECKED tp_status cli_transform_signals(cli_call *call, const char *method, cli_step *last_step);

/* The result for the lines of the operand, unprinted. */
TP_CHECKED tp_status cli_result_of_lines(const cli_call *call, const char *method,
                                         tp_result **result);

#endif
