/* The report of a job over any number of signals: a summary of all, and the first few in full. */
#ifndef TP_CLI_REPORT_SIGNALS_H
#define TP_CLI_REPORT_SIGNALS_H

#include "cli/report/page.h"
#include "cli/task.h"

enum { REPORT_FULL_SIGNALS = 8 };

/* For the work on a signal. All do nothing if no report is wanted. */

/* A number for the signal's row of the summary, which also plots it over the signals. */
void report_summarise(cli_task *task, const char *column, double value);

/* Has `write` give the signal's own section, if it is among the first. The call that `write` gets
 * has a fast context of its own. If it fails, the section says why, and the work goes on. */
void report_section(cli_task *task, report_body *write, const void *subject);

/* For the runner. */

/* What task->report starts as, for the signal of that number in the call. */
json_t *report_start_signal(const cli_call *call, size_t number);

/* Adds the finished task to `signals`, an array or NULL. `error` is empty unless it failed. */
void report_add_signal(json_t *signals, const cli_task *task, const char *name, const char *error);

/* Writes the page unless every signal failed. Returns `status`, that of the job, if that works. */
TP_CHECKED tp_status report_signals(const cli_call *call, const json_t *signals, tp_status status);

#endif
