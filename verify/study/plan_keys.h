/* The readers of an experiment's keys, in the order in which they are called. */
#ifndef TP_VERIFY_STUDY_PLAN_KEYS_H
#define TP_VERIFY_STUDY_PLAN_KEYS_H

#include "verify/study/plan.h"

TP_CHECKED tp_status tp_plan_read_signal(tp_context *ctx, const tp_node *signal, const char *path,
                                         tp_experiment *experiment);
TP_CHECKED tp_status tp_plan_read_methods(tp_context *ctx, const tp_node *methods,
                                          const tp_node *prior, const char *path,
                                          tp_experiment *experiment);
TP_CHECKED tp_status tp_plan_read_sweep(tp_context *ctx, const tp_node *sweep,
                                        tp_experiment *experiment);
TP_CHECKED tp_status tp_plan_read_coils(tp_context *ctx, const tp_node *signal,
                                        const tp_node *sweep, tp_experiment *experiment);
TP_CHECKED tp_status tp_plan_read_measures(tp_context *ctx, const tp_node *measure,
                                           const tp_node *focus, const tp_node *watch,
                                           tp_experiment *experiment);

/* The one signal of the file that `file` names, or the one that `index` chooses. */
TP_CHECKED tp_status tp_plan_read_file(tp_context *ctx, const tp_node *file, const tp_node *index,
                                       const char *path, tp_signal **signal);

#endif
