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
} tp_trial;

/* Appends {"method", "cause", "text", "cases"} for each cause. `factor` is on every tolerance. */
TP_CHECKED tp_status tp_diagnose(tp_context *ctx, const tp_trial *trials, size_t count,
                                 double factor, json_t *diagnoses);

/* Whether the answer would be right if the first sample were at t = 0. */
bool tp_ignores_begin_time(tp_context *ctx, const tp_trial *trial, double factor);

#endif
