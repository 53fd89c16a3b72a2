#include "verify/validation.h"

#include "verify/diagnosis.h"
#include "verify/hypotheses.h"
#include "verify/protocol.h"

#include <math.h>
#include <string.h>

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
static bool judge_row(tp_context *ctx, tp_attempt *attempt, tp_profile profile) {
    const json_t *answer = attempt->answer, *error = json_object_get(answer, "error");
    const double factor = profile.single ? TP_SINGLE_FACTOR : 1;
    if (*tp_why_no_answer(answer)) {
        set_outcome(attempt->row, "failed", tp_why_no_answer(answer));
        return false;
    }
    if (json_is_true(json_object_get(answer, "unsupported"))) {
        set_outcome(attempt->row, profile.strict ? "failed" : "unsupported",
                    "the program does not support it");
        return false;
    }
    if (error && !json_is_null(error)) {
        char reason[TP_REASON_SIZE];
        snprintf(reason, sizeof reason, "it reported an error: %s",
                 tp_json_string(answer, "error"));
        set_outcome(attempt->row, "failed", reason);
        return false;
    }
    tp_judgement judgement;
    tp_judge_answer(ctx, attempt->test_case, answer, factor, &judgement);
    /* The begin time is an extension of the protocol, which a program may never have heard of. */
    if (!judgement.passed && !profile.strict &&
        tp_ignores_begin_time(ctx, attempt->test_case, answer, factor)) {
        set_outcome(
            attempt->row, "unsupported",
            "the program ignores begin_time_s: its amplitudes are right at the first sample");
        return false;
    }
    attempt->passed = judgement.passed;
    set_outcome(attempt->row, attempt->passed ? "passed" : "failed",
                attempt->passed ? "" : judgement.reason);
    json_object_set_new(attempt->row, "error_over_tolerance", tp_json_number(judgement.worst));
    json_object_set_new(attempt->row, "quantities", quantities_of(&judgement));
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
    TP_NEW(ctx, tp_attempt, attempts, json_array_size(cases));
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
        attempts[judged] = (tp_attempt){test_case, json_array_get(answers, i), row};
        judged += judge_row(ctx, &attempts[judged], profile);
        add_up(made, row);
    }
    const bool ok = json_integer_value(json_object_get(made, "passed")) > 0 &&
                    json_integer_value(json_object_get(made, "failed")) == 0;
    json_object_set_new(made, "ok", json_boolean(ok));
    TP_TRY(tp_diagnose(ctx, attempts, judged, profile.single ? TP_SINGLE_FACTOR : 1,
                       json_object_get(made, "diagnoses")));
    *report = json_incref(made);
    return TP_OK;
}
