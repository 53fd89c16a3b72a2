/* Judging another program's answer, in double or single precision. */
#ifndef TP_VERIFY_ANSWER_H
#define TP_VERIFY_ANSWER_H

#include "verify/judge.h"

/* The ratio of the roundings of binary32 and binary64. */
#define TP_SINGLE_FACTOR 0x1p29

/* Whether tolerances that are `factor` times as wide would let almost any answer pass. */
bool tp_case_is_beyond(tp_context *ctx, const json_t *test_case, double factor);

/* Judges the quantities that the answer gives. One that is too large to judge does not pass. */
void tp_judge_answer(tp_context *ctx, const json_t *test_case, const json_t *answer, double factor,
                     tp_judgement *judgement);

#endif
