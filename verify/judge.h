/* Whether an answer meets a case. */
#ifndef TP_VERIFY_JUDGE_H
#define TP_VERIFY_JUDGE_H

#include "io/json.h"

enum { TP_JUDGED_QUANTITIES = 32, TP_QUANTITY_SIZE = 64, TP_REASON_SIZE = 320 };

typedef struct {
    char name[TP_QUANTITY_SIZE];
    double worst;  /* error over tolerance */
    double digits; /* the fewest correct digits of a value that its tolerance leaves any */
} tp_quantity;

typedef struct {
    bool passed;
    size_t compared; /* values */
    double worst;    /* error over tolerance; infinite for a wrong shape or discrete value */
    char reason[TP_REASON_SIZE]; /* where the worst is, or why the case failed */
    tp_quantity quantities[TP_JUDGED_QUANTITIES];
    size_t quantity_count;
} tp_judgement;

typedef struct {
    bool partial;  /* judge only the quantities that the answer gives; "lines" is always required */
    double factor; /* on every tolerance: 1 for double precision */
} tp_strictness;

/* For estimator and recovery cases. An answer with nothing to compare does not pass. */
TP_CHECKED tp_status tp_judge(tp_context *ctx, const json_t *test_case, const json_t *answer,
                              tp_strictness strictness, tp_judgement *judgement);

/* Runs any case on this context's branch. The fast branch must meet the tolerances, and must warn
 * or refuse in an ill-conditioned case. The reference must give the very digits that are stored. */
TP_CHECKED tp_status tp_judge_branch(tp_context *ctx, const json_t *test_case,
                                     tp_judgement *judgement);

#endif
