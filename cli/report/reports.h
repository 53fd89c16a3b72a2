/* What each command calls for --report. All do nothing if no report is wanted. */
#ifndef TP_CLI_REPORT_REPORTS_H
#define TP_CLI_REPORT_REPORTS_H

#include "cli/report/signals.h"
#include "verify/study/plan.h"

void report_fit(cli_task *task, const tp_signal *signal, const tp_fit *fit);
void report_spectrum(cli_task *task, const tp_signal *signal, const tp_result *result);

/* After task->json has got the agreement of the two fits. */
void report_agreement(cli_task *task, const tp_signal *signal, const tp_fit *fast,
                      const tp_fit *ref);

/* From the "cases" of verify --json, and from all of validate --json. */
TP_CHECKED tp_status report_vectors(const cli_call *call, const json_t *cases);
TP_CHECKED tp_status report_validation(const cli_call *call, const json_t *validation);

/* From the summary.csv of the finished study in `folder`. */
TP_CHECKED tp_status report_study(const cli_call *call, const tp_plan *plan, const char *folder);

#endif
