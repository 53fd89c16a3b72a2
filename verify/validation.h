/* From another program's answers to the report on them. */
#ifndef TP_VERIFY_VALIDATION_H
#define TP_VERIFY_VALIDATION_H

#include "verify/judge.h"

/* The ratio of the roundings of binary32 and binary64. */
#define TP_SINGLE_FACTOR 0x1p29

typedef struct {
    bool single; /* every tolerance is TP_SINGLE_FACTOR times as wide */
    bool strict; /* a case that the program does not support fails */
} tp_profile;

/* Whether tolerances that are `factor` times as wide would let almost any answer pass. */
bool tp_case_is_beyond(tp_context *ctx, const json_t *test_case, double factor);

/* Judges the quantities that the answer gives. One that is too large to judge does not pass. */
void tp_judge_answer(tp_context *ctx, const json_t *test_case, const json_t *answer, double factor,
                     tp_judgement *judgement);

/* The report, as docs/validate.md describes it. `answers` is in step with `cases`. */
TP_CHECKED tp_status tp_validation_report(tp_context *ctx, const json_t *cases,
                                          const json_t *answers, tp_profile profile,
                                          json_t **report);

TP_CHECKED tp_status tp_write_junit(tp_context *ctx, const char *path, const json_t *report);

#endif
