/* The steps between a file and the work on its signals. Each lives in a file step_NAME.c. */
#ifndef TP_CLI_STEPS_H
#define TP_CLI_STEPS_H

#include "cli/stage.h"

/* Those of every command that takes many signals, and their flags. */
cli_step cli_step_select, cli_step_average, cli_step_difference, cli_step_combine_coils;
extern const cli_flag cli_choice_flags[];
cli_step cli_step_choose; /* the four in turn */

/* Those of `process` alone. */
cli_step cli_step_subtract, cli_step_drop, cli_step_truncate, cli_step_zero_fill;
cli_step cli_step_shift, cli_step_reference, cli_step_remove, cli_step_phase, cli_step_apodise;
cli_step cli_step_water_reference, cli_step_hann;

/* For work that takes all coils at once: the first is its signal, and the task has the others. */
cli_step cli_step_gather_coils;

/* The axis of coils that are still apart, or TP_AXES. */
size_t cli_coil_axis(const cli_stage *stage);

/* That a second scan can be paired with `stage`, and the place in it that goes with `at`. */
TP_CHECKED tp_status cli_check_other(const cli_call *call, const cli_stage *stage,
                                     const cli_stage *other);
void cli_locate_other(const cli_stage *stage, const cli_stage *other, const size_t at[TP_AXES],
                      size_t there[TP_AXES]);

/* A request for the method, with each of its options that the call gives. They are added to the
 * stage's details. Free the request after a failure too. */
TP_CHECKED tp_status cli_step_request(const cli_call *call, const char *method, cli_stage *stage,
                                      tp_request **request);

/* The same, with the request as the stage's state. */
TP_CHECKED tp_status cli_stage_hold_request(const cli_call *call, const char *method,
                                            cli_stage *stage);

/* That no option of the method is given, other than `shared`; they would need `flag`. */
TP_CHECKED tp_status cli_refuse_options(const cli_call *call, const char *method,
                                        const char *shared, const char *flag);

/* Runs a step's request. Its "samples" are the new signal; its numbers, its table "coils" and its
 * warnings go to the task. Unless `kept` is NULL it gets the result, after a success. */
TP_CHECKED tp_status cli_run_step(cli_task *task, const tp_request *request, tp_input input,
                                  tp_signal **signal, tp_result **kept);

/* The stage's signals along an axis, as scratch; for TP_AXES the one at `at`. */
TP_CHECKED tp_status cli_gather(cli_task *task, const cli_stage *stage, const size_t at[TP_AXES],
                                size_t axis, const tp_signal *const **signals, size_t *count);

/* Appends a stage that makes one signal of all those along an axis, which is its parameter. */
TP_CHECKED tp_status cli_add_merging_step(const cli_call *call, cli_stage **last, size_t axis,
                                          cli_maker *make, const char *record);

/* For such a stage: gives `combine` the signals along the axis. */
typedef tp_status cli_combiner(tp_context *ctx, const tp_signal *const *signals, size_t count,
                               tp_signal **signal);
TP_CHECKED tp_status cli_merge(cli_task *task, const cli_stage *stage, const size_t at[TP_AXES],
                               cli_combiner *combine, tp_signal **signal);

#endif
