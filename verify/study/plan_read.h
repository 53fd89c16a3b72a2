/* From the JSON of a plan to its groups of trials. */
#ifndef TP_VERIFY_STUDY_PLAN_READ_H
#define TP_VERIFY_STUDY_PLAN_READ_H

#include "verify/study/plan.h"

/* `ctx` is a fast context. The plan is its scratch memory, and borrows `json`. `path` is where
 * files are sought, and starts every complaint. Each method is shown each of its cells, so that no
 * mistake waits for its turn. */
TP_CHECKED tp_status tp_plan_read(tp_context *ctx, json_t *json, const char *path, tp_plan *plan);

#endif
