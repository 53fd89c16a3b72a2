#include "verify/validation.h"

#include "verify/diagnosis.h"
#include "verify/model.h"
#include "verify/protocol.h"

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
    const double undecidable = 1e-2;
    extent e = {tp_case_has_lines(test_case)};
    return factor > 1 &&
           tp_compare(ctx, test_case, json_object_get(test_case, "expected"),
                      &(tp_comparison){true, extend, &e}) == TP_OK &&
           factor * e.tolerance > undecidable * e.magnitude;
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

static json_t *quantities_of(const tp_judgement *judgement) {
    json_t *list = json_array();
    for (size_t i = 0; i < judgement->quantity_count; i++) {
        const tp_quantity *q = &judgement->quantities[i];
        json_array_append_new(list,
                              json_pack("{sososo}", "name", tp_json_text(q->name),
                                        "error_over_tolerance", tp_json_number(q->worst), "digits",
                                        tp_json_number(round(10 * q->digits) / 10)));
    }
    return list;
}

static void set_outcome(json_t *row, const char *outcome, const char *reason) {
    json_object_set_new(row, "outcome", json_string(outcome));
    json_object_set_new(row, "reason", tp_json_text(reason));
}

/* Gives the row its outcome. True if there were values to judge. */
static bool judge_row(tp_context *ctx, tp_trial *trial, tp_profile profile) {
    const json_t *answer = trial->answer, *error = json_object_get(answer, "error");
    const double factor = profile.single ? TP_SINGLE_FACTOR : 1;
    if (*tp_why_no_answer(answer)) {
        set_outcome(trial->row, "failed", tp_why_no_answer(answer));
        return false;
    }
    if (json_is_true(json_object_get(answer, "unsupported"))) {
        set_outcome(trial->row, profile.strict ? "failed" : "unsupported",
                    "the program does not support it");
        return false;
    }
    if (error && !json_is_null(error)) {
        char reason[TP_REASON_SIZE];
        snprintf(reason, sizeof reason, "it reported an error: %s",
                 tp_json_string(answer, "error"));
        set_outcome(trial->row, "failed", reason);
        return false;
    }
    tp_judgement judgement;
    tp_judge_answer(ctx, trial->test_case, answer, factor, &judgement);
    /* The begin time is an extension of the protocol, which a program may never have heard of. */
    if (!judgement.passed && !profile.strict && tp_ignores_begin_time(ctx, trial, factor)) {
        set_outcome(
            trial->row, "unsupported",
            "the program ignores begin_time_s: its amplitudes are right at the first sample");
        return false;
    }
    trial->passed = judgement.passed;
    set_outcome(trial->row, trial->passed ? "passed" : "failed",
                trial->passed ? "" : judgement.reason);
    json_object_set_new(trial->row, "error_over_tolerance", tp_json_number(judgement.worst));
    json_object_set_new(trial->row, "quantities", quantities_of(&judgement));
    return true;
}

static json_t *new_row(const json_t *test_case) {
    return json_pack("{ss ss ss ss ss ss s[]}", "id", tp_json_string(test_case, "id"), "method",
                     tp_json_string(test_case, "method"), "kind", tp_json_string(test_case, "kind"),
                     "guards", tp_json_string(test_case, "guards"), "outcome", "", "reason", "",
                     "causes");
}

/* The member of the list with this name, which is `fresh` if there was none. */
static json_t *named(json_t *list, const char *name, json_t *fresh) {
    for (size_t i = 0; i < json_array_size(list); i++)
        if (strcmp(tp_json_string(json_array_get(list, i), "name"), name) == 0) {
            json_decref(fresh);
            return json_array_get(list, i);
        }
    json_array_append_new(list, fresh);
    return fresh;
}

static double number_or_infinity(const json_t *object, const char *key) {
    const json_t *value = json_object_get(object, key);
    return json_is_number(value) ? json_number_value(value) : INFINITY;
}

static void add_quantities(json_t *totals, const json_t *row) {
    const json_t *list = json_object_get(row, "quantities");
    for (size_t i = 0; i < json_array_size(list); i++) {
        json_t *q = json_array_get(list, i),
               *total = named(totals, tp_json_string(q, "name"), json_copy(q));
        if (!json_object_get(total, "worst_case") ||
            number_or_infinity(q, "error_over_tolerance") >
                number_or_infinity(total, "error_over_tolerance")) {
            json_object_set(total, "error_over_tolerance",
                            json_object_get(q, "error_over_tolerance"));
            json_object_set(total, "worst_case", json_object_get(row, "id"));
        }
        if (number_or_infinity(q, "digits") < number_or_infinity(total, "digits"))
            json_object_set(total, "digits", json_object_get(q, "digits"));
    }
}

static void count(json_t *totals, const json_t *row) {
    json_t *counter = json_object_get(totals, tp_json_string(row, "outcome"));
    json_integer_set(counter, json_integer_value(counter) + 1);
}

static void add_up(json_t *report, const json_t *row) {
    const char *name = tp_json_string(row, "method");
    json_t *method = named(json_object_get(report, "methods"), name,
                           json_pack("{ss sisisi s[]}", "name", name, "passed", 0, "failed", 0,
                                     "unsupported", 0, "quantities"));
    count(report, row);
    count(method, row);
    add_quantities(json_object_get(method, "quantities"), row);
}

tp_status tp_validation_report(tp_context *ctx, const json_t *cases, const json_t *answers,
                               tp_profile profile, json_t **report) {
    TP_SCOPE(ctx);
    TP_NEW(ctx, tp_trial, trials, json_array_size(cases));
    size_t judged = 0;
    json_auto_t *made = json_pack("{sb ss sisisi s[]s[]s[]}", "ok", false, "precision",
                                  profile.single ? "single" : "double", "passed", 0, "failed", 0,
                                  "unsupported", 0, "methods", "diagnoses", "cases");
    *report = NULL;
    if (!made)
        return TP_OUT_OF_MEMORY(ctx);
    for (size_t i = 0; i < json_array_size(cases); i++) {
        json_t *test_case = json_array_get(cases, i), *row = new_row(test_case);
        json_array_append_new(json_object_get(made, "cases"), row);
        trials[judged] = (tp_trial){test_case, json_array_get(answers, i), row};
        judged += judge_row(ctx, &trials[judged], profile);
        add_up(made, row);
    }
    const bool ok = json_integer_value(json_object_get(made, "passed")) > 0 &&
                    json_integer_value(json_object_get(made, "failed")) == 0;
    json_object_set_new(made, "ok", json_boolean(ok));
    TP_TRY(tp_diagnose(ctx, trials, judged, profile.single ? TP_SINGLE_FACTOR : 1,
                       json_object_get(made, "diagnoses")));
    *report = json_incref(made);
    return TP_OK;
}
