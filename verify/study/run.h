/* Runs the trials of a study on all threads of all ranks. Rank 0 keeps the ledger. */
#ifndef TP_VERIFY_STUDY_RUN_H
#define TP_VERIFY_STUDY_RUN_H

#include "verify/study/ledger.h"
#include "verify/study/ranks.h"

typedef struct {
    const tp_plan *plan;
    tp_ledger *ledger;     /* open on rank 0, and NULL on the others */
    const tp_ranks *ranks; /* NULL for a process alone */
    size_t elsewhere;      /* gets the number of trials that other ranks ran */
} tp_study;

/* On rank 0 this reports progress to `ctx`, and every rank's failure. After a failure or
 * TP_CANCELLED the folder can be resumed. */
TP_CHECKED tp_status tp_study_run(tp_context *ctx, tp_study *study);

#endif
