/* Walks a case's expected values beside an answer, and tells a visitor of each difference. The same
 * walk measures tolerances and judges implementations. */
#ifndef TP_VERIFY_COMPARE_H
#define TP_VERIFY_COMPARE_H

#include "io/json.h"

typedef struct {
    const char *place;    /* such as "lines[2].sd.amplitude" */
    const char *quantity; /* the same without indices */
    const char *mismatch; /* NULL, or how a shape or a discrete value differs; otherwise: */
    double error;         /* absolute; infinite for what is not a number */
    double magnitude;     /* of the expected value */
    json_t *tolerance;    /* its node in the case */
} tp_difference;

typedef struct {
    bool partial; /* quantities that the answer leaves out are skipped, except "lines" */
    void (*visit)(void *user, const tp_difference *difference);
    void *user;
} tp_comparison;

TP_CHECKED tp_status tp_compare(tp_context *ctx, const json_t *test_case, const json_t *answer,
                                const tp_comparison *comparison);

/* Pairs the lines of two arrays by their poles, as tp_assign does. */
TP_CHECKED tp_status tp_match_lines(tp_context *ctx, const json_t *lines, const json_t *others,
                                    double dwell_s, size_t *match);

#endif
