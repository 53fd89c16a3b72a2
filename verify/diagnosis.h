/* The likely causes of failures. A cause is named for a case only if the case passes once the cause
 * is allowed for. */
#ifndef TP_VERIFY_DIAGNOSIS_H
#define TP_VERIFY_DIAGNOSIS_H

#include "io/json.h"

typedef struct {
    const json_t *test_case;
    json_t *answer;
    json_t *row; /* of the report; its "causes" are filled in */
    bool passed;
} tp_attempt;

/* Appends {"method", "cause", "text", "cases"} for each cause. `factor` is on every tolerance. */
TP_CHECKED tp_status tp_diagnose(tp_context *ctx, const tp_attempt *attempts, size_t count,
                                 double factor, json_t *diagnoses);

#endif
