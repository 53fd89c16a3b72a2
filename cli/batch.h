/* Work on every signal of every operand: on all cores, with the answers in the order of the input.
 */
#ifndef TP_CLI_BATCH_H
#define TP_CLI_BATCH_H

#include "cli/output.h"

typedef struct {
    /* Runs on many threads at once, with errors in task->call->ctx. */
    tp_status (*work)(cli_task *task, const tp_signal *signal, const void *user);
    const void *user;
    cli_step *const *steps;               /* ends with NULL; by default cli_step_choose */
    cli_output_plan outputs[CLI_OUTPUTS]; /* in step with those of a task */
    bool silent;                          /* the work prints nothing for people */
} cli_job;

/* A signal or file that fails gets a row of its own, and the status says so at the end. */
TP_CHECKED tp_status cli_run_job(cli_call *call, const cli_job *job);

#endif
