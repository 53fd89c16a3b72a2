/* The signals of a file after some steps. A stage makes each signal on demand from those of the
 * stage before it, so that nothing is held but the signals in work. */
#ifndef TP_CLI_STAGE_H
#define TP_CLI_STAGE_H

#include "cli/task.h"

typedef struct cli_stage cli_stage;

/* `at` is in the file's coordinates. Threads call this at once. */
typedef tp_status cli_maker(cli_task *task, const cli_stage *stage, const size_t at[TP_AXES],
                            tp_signal **signal);

struct cli_stage {
    cli_stage *from; /* NULL for the file itself */
    tp_dataset *dataset;
    size_t first[TP_AXES], count[TP_AXES]; /* the block of the file that is used */
    unsigned merged;                       /* bits of the axes that were combined into one signal */
    size_t points;

    cli_maker *make;
    void *state; /* the step's own */
    void (*release)(void *state);
    size_t parameter; /* state that is just a number, such as an axis */

    const char *record; /* the Method in ProcessingApplied, or NULL */
    char details[TP_MESSAGE_SIZE];
};

/* Appends a stage to *last if the flags ask for the step. */
typedef tp_status cli_step(const cli_call *call, cli_stage **last);

/* The file as cli_signal gives it. Free *stage after a failure too. */
TP_CHECKED tp_status cli_stage_open(const cli_call *call, const char *path, cli_stage **stage);

/* Prints what the reader has to say of the file. */
void cli_print_notes(const tp_dataset *dataset, const char *path);

/* The maker of a stage that leaves the samples as they are. */
cli_maker cli_pass_on;

/* Makes *last a new stage with the block and points of the old one, for a step to change. */
TP_CHECKED tp_status cli_stage_add(const cli_call *call, cli_stage **last, cli_maker *make,
                                   const char *record);
void cli_stage_describe(cli_stage *stage, const char *format, ...) TP_PRINTF(2); /* appends */

/* With all the stages before it. */
void cli_stage_free(cli_stage *stage);

size_t cli_stage_signals(const cli_stage *stage);
void cli_stage_locate(const cli_stage *stage, size_t index, size_t at[TP_AXES]);

static inline tp_status cli_stage_signal(cli_task *task, const cli_stage *stage,
                                         const size_t at[TP_AXES], tp_signal **signal) {
    *signal = NULL;
    return stage->make(task, stage, at, signal);
}

/* "x", or "dyn" for DIM_DYN. Returns `name`. */
const char *cli_axis_name(const tp_shape *shape, size_t axis, char name[TP_TAG_SIZE]);

/* The axis of that name, which is `length` characters long and was given with --`flag`. */
TP_CHECKED tp_status cli_find_axis(const cli_call *call, const cli_stage *stage, const char *flag,
                                   const char *name, size_t length, size_t *axis);

/* An object of the coordinates that tell this signal from the file's others. */
json_t *cli_coordinates(const cli_stage *stage, const size_t at[TP_AXES]);

#endif
