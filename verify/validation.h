/* From another program's answers to the report on them. */
#ifndef TP_VERIFY_VALIDATION_H
#define TP_VERIFY_VALIDATION_H

#include "verify/answer.h"

typedef struct {
    bool single; /* every tolerance is TP_SINGLE_FACTOR times as wide */
    bool strict; /* a case that the program does not support fails */
} tp_profile;

/* The report, as docs/validate.md describes it. `answers` is in step with `cases`. */
TP_CHECKED tp_status tp_validation_report(tp_context *ctx, const json_t *cases,
                                          const json_t *answers, tp_profile profile,
                                          json_t **report);

#endif
