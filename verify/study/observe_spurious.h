/* The measure "spurious". */
#ifndef TP_VERIFY_STUDY_OBSERVE_SPURIOUS_H
#define TP_VERIFY_STUDY_OBSERVE_SPURIOUS_H

#include "verify/study/match.h"
#include "verify/study/record.h"

/* The poles that are no true line, and the zeros nearest to them. The fit may be NULL. */
TP_CHECKED tp_status tp_observe_spurious(tp_context *ctx, const tp_cell *cell,
                                         const tp_distances *distances, tp_record *record);

#endif
