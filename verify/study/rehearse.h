/* What is tried while a plan is read. `ctx` is a fast context. */
#ifndef TP_VERIFY_STUDY_REHEARSE_H
#define TP_VERIFY_STUDY_REHEARSE_H

#include "verify/study/plan.h"

/* Whether the method accepts the cell. It is stopped before it starts to work. */
TP_CHECKED tp_status tp_rehearse_group(tp_context *ctx, const tp_group *group);

/* The genuine lines that the method finds in the group's recording, with no noise added. */
TP_CHECKED tp_status tp_rehearse_recording(tp_context *ctx, const tp_group *group,
                                           tp_lines **lines);

#endif
