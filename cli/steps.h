/* The steps between a file and the work on its signals. Each lives in a file step_NAME.c. */
#ifndef TP_CLI_STEPS_H
#define TP_CLI_STEPS_H

#include "cli/stage.h"

/* Those of every command that takes many signals, and their flags. */
cli_step cli_step_select, cli_step_average, cli_step_difference;
extern const cli_flag cli_choice_flags[];
#define CLI_CHOICE_STEPS cli_step_select, cli_step_average, cli_step_difference

/* Those of `process` alone. */
cli_step cli_step_subtract, cli_step_drop, cli_step_truncate, cli_step_zero_fill;
cli_step cli_step_shift, cli_step_reference, cli_step_remove, cli_step_phase, cli_step_apodise;

/* Appends a stage that runs a method of the command "process" on each signal, if any of its
 * `options`, which end with NULL, was given. The method's "samples" are the new signal. */
TP_CHECKED tp_status cli_add_method_step(const cli_call *call, cli_stage **last, const char *method,
                                         const char *record, const char *const *options);

/* Appends a stage that makes one signal of all those along an axis, which is its parameter. */
TP_CHECKED tp_status cli_add_merging_step(const cli_call *call, cli_stage **last, size_t axis,
                                          cli_maker *make, const char *record);

/* For such a stage: gives `combine` the signals along the axis. */
typedef tp_status cli_combiner(tp_context *ctx, const tp_signal *const *signals, size_t count,
                               tp_signal **signal);
TP_CHECKED tp_status cli_merge(cli_task *task, const cli_stage *stage, const size_t at[TP_AXES],
                               cli_combiner *combine, tp_signal **signal);

#endif
