/* The work on one signal. It runs on any thread, so it prints nothing and leaves its answer here.
 */
#ifndef TP_CLI_TASK_H
#define TP_CLI_TASK_H

#include "cli/command.h"
#include "cli/table.h"

enum { CLI_OUTPUTS = 2 };

typedef struct {
    const cli_call *call; /* with a context of the thread's own */
    const char *path;
    bool alone; /* the only signal of the call */

    /* After cli_step_gather_coils, the coils besides the signal; scratch. */
    const tp_signal *const *further;
    size_t further_count;

    /* The answer, in the form that the flags ask for. The runner says which signal it is. */
    FILE *text;      /* for people */
    json_t *json;    /* an object to add to */
    cli_table table; /* for --csv, with its header */

    json_t *warnings;                /* an array */
    tp_signal *outputs[CLI_OUTPUTS]; /* for the job's files; the runner frees them */
    json_t *report;                  /* for cli/report/signals.h; NULL without --report */
    bool check_failed;
} cli_task;

void cli_task_take_warnings(cli_task *task, const tp_result *result);

#endif
