/* The parts of the command `likelihood`. */
#ifndef TP_CLI_LIKELIHOOD_H
#define TP_CLI_LIKELIHOOD_H

#include "cli/print.h"

/* Runs the request on the scans of all operands, and on those of --later. */
TP_CHECKED tp_status cli_run_on_scans(cli_call *call, tp_request *request, tp_result **result);

/* Puts a result into the task's answer, in the form that the flags ask for. */
void cli_report_estimates(cli_task *task, const tp_result *result);

/* The same for the only result of a call, straight to standard output. */
void cli_print_estimates(const cli_call *call, const tp_result *result);

#endif
