#include "verify/judge.h"

#include "verify/case.h"
#include "verify/compare.h"

#include <math.h>
#include <string.h>

typedef struct {
    tp_judgement *judgement;
    double factor;
} tally;

static void record_quantity(tp_judgement *judgement, const char *name, double ratio,
                            double digits) {
    size_t i = 0;
    while (i < judgement->quantity_count &&
           strncmp(judgement->quantities[i].name, name, TP_QUANTITY_SIZE - 1) != 0)
        i++;
    if (i == TP_JUDGED_QUANTITIES)
        return;
    tp_quantity *quantity = &judgement->quantities[i];
    if (i == judgement->quantity_count) {
        judgement->quantity_count++;
        snprintf(quantity->name, sizeof quantity->name, "%s", name);
        quantity->digits = INFINITY;
    }
    quantity->worst = fmax(quantity->worst, ratio);
    quantity->digits = fmin(quantity->digits, digits);
}

static void weigh(void *user, const tp_difference *difference) {
    const tally *t = user;
    tp_judgement *judgement = t->judgement;
    const double tolerance = t->factor * json_number_value(difference->tolerance);
    const double ratio = difference->mismatch     ? INFINITY
                         : difference->error == 0 ? 0
                                                  : difference->error / tolerance;
    const bool has_digits = !difference->mismatch && difference->magnitude > tolerance;
    const double digits = fmin(16, fmax(0, -log10(difference->error / difference->magnitude)));
    judgement->compared++;
    record_quantity(judgement, difference->quantity, ratio, has_digits ? digits : INFINITY);
    if (ratio <= judgement->worst)
        return;
    judgement->worst = ratio;
    if (difference->mismatch)
        snprintf(judgement->reason, TP_REASON_SIZE, "%s %s",
                 *difference->place ? difference->place : "the answer", difference->mismatch);
    else if (isinf(difference->error))
        snprintf(judgement->reason, TP_REASON_SIZE, "%s is missing or not a finite number",
                 difference->place);
    else
        snprintf(judgement->reason, TP_REASON_SIZE, "%s is off by %.2g, with a tolerance of %.2g",
                 difference->place, difference->error, tolerance);
}

static void conclude(tp_judgement *judgement, bool passed, const char *reason) {
    judgement->passed = passed;
    judgement->worst = passed ? 0 : INFINITY;
    snprintf(judgement->reason, TP_REASON_SIZE, "%.300s", passed ? "" : reason);
}

tp_status tp_judge(tp_context *ctx, const json_t *test_case, const json_t *answer,
                   tp_strictness strictness, tp_judgement *judgement) {
    *judgement = (tp_judgement){0};
    tally t = {judgement, strictness.factor};
    TP_TRY(tp_compare(ctx, test_case, answer, &(tp_comparison){strictness.partial, weigh, &t}));
    judgement->passed = judgement->worst <= 1;
    if (judgement->compared == 0)
        conclude(judgement, false, "there was nothing to compare");
    return TP_OK;
}

/* Whether `whole` has every value of `part`. */
static bool contains(const json_t *whole, const json_t *part) {
    if (!json_is_object(part) && !json_is_array(part))
        return json_equal(whole, part);
    bool all = json_array_size(whole) == json_array_size(part);
    const char *key;
    json_t *value;
    json_object_foreach((json_t *)part, key, value) {
        all = all && contains(json_object_get(whole, key), value);
    }
    for (size_t i = 0; i < json_array_size(part); i++)
        all = all && contains(json_array_get(whole, i), json_array_get(part, i));
    return all;
}

static tp_status judge_result(tp_context *ctx, const json_t *test_case, const tp_result *result,
                              tp_judgement *judgement) {
    const bool ill_conditioned = tp_case_kind(test_case) == TP_ILL_CONDITIONED;
    if (tp_context_digits(ctx) > 0) {
        json_auto_t *values = tp_case_values(result, NULL, tp_case_kind(test_case));
        conclude(judgement, contains(values, json_object_get(test_case, "expected")),
                 "the reference now gives other digits");
    } else if (ill_conditioned) {
        conclude(judgement,
                 tp_result_digits(result) < TP_FEW_DIGITS && tp_result_warning(result, 0),
                 "double cannot decide this case, and there was no warning");
    } else {
        json_auto_t *answer = tp_result_json(result);
        return tp_judge(ctx, test_case, answer, (tp_strictness){false, 1}, judgement);
    }
    return TP_OK;
}

tp_status tp_judge_branch(tp_context *ctx, const json_t *test_case, tp_judgement *judgement) {
    tp_result *result;
    *judgement = (tp_judgement){0};
    tp_status status = tp_case_run(ctx, test_case, &result);
    if (status == TP_NO_MEMORY || status == TP_CANCELLED)
        return status;
    if (status != TP_OK) {
        const bool may_refuse =
            tp_context_digits(ctx) == 0 && tp_case_kind(test_case) == TP_ILL_CONDITIONED;
        conclude(judgement, may_refuse && (status == TP_SINGULAR || status == TP_NOT_CONVERGED),
                 tp_context_error(ctx));
        return TP_OK;
    }
    status = judge_result(ctx, test_case, result, judgement);
    tp_result_free(result);
    return status;
}
