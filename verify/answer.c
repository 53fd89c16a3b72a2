#include "verify/answer.h"

#include "verify/compare.h"
#include "verify/tolerance.h"

#include <math.h>
#include <string.h>

typedef struct {
    bool poles_only;
    double tolerance, magnitude;
} extent;

static void extend(void *user, const tp_difference *difference) {
    extent *e = user;
    if (e->poles_only && strcmp(difference->quantity, "lines.pole") != 0)
        return;
    const double tolerance = json_number_value(difference->tolerance);
    /* The loosest pole counts. Of other values, which have many sizes, the tightest does. */
    const bool looser = tolerance * e->magnitude > e->tolerance * difference->magnitude;
    if (tolerance > 0 && difference->magnitude > 0 &&
        (e->magnitude == 0 || looser == e->poles_only))
        *e = (extent){e->poles_only, tolerance, difference->magnitude};
}

bool tp_case_is_beyond(tp_context *ctx, const json_t *test_case, double factor) {
    extent e = {tp_case_has_lines(test_case)};
    return factor > 1 &&
           tp_compare(ctx, test_case, json_object_get(test_case, "expected"),
                      &(tp_comparison){true, extend, &e}) == TP_OK &&
           factor * e.tolerance > TP_UNDECIDABLE * e.magnitude;
}

void tp_judge_answer(tp_context *ctx, const json_t *test_case, const json_t *answer, double factor,
                     tp_judgement *judgement) {
    /* The rank at the rounding of double means nothing in a lower precision. */
    json_auto_t *given = json_copy((json_t *)answer);
    if (factor > 1)
        json_object_del(given, "numerical_rank");
    if (tp_judge(ctx, test_case, given, (tp_strictness){true, factor}, judgement) == TP_OK)
        return;
    *judgement = (tp_judgement){.worst = INFINITY};
    snprintf(judgement->reason, TP_REASON_SIZE, "%.300s", tp_context_error(ctx));
}
