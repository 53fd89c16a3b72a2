#include "verify/any_method.h"

#include "verify/model.h"
#include "verify/owned.h"
#include "verify/tolerance.h"

#include <string.h>

/* A method that selects a band, or that is told some lines, expects less than the signal holds. */
static bool suits_any_method(const json_t *test_case) {
    const json_t *input = json_object_get(test_case, "input");
    return tp_case_kind(test_case) == TP_RECOVERY && tp_case_has_lines(test_case) &&
           !json_object_get(input, "begin_time_s") &&
           tp_unexplained_part(input, tp_expected_lines(test_case)) < 1e-9;
}

static json_t *as_any_method(const json_t *test_case) {
    const json_t *input = json_object_get(test_case, "input");
    const size_t lines = json_array_size(tp_expected_lines(test_case));
    const size_t points = json_array_size(json_object_get(input, "samples"));
    size_t order =
        json_integer_value(json_object_get(json_object_get(test_case, "options"), "order"));
    /* In other methods a larger order may be one of a step that only they have. */
    const char *method = tp_json_string(test_case, "method");
    const bool counts_poles = strcmp(method, "hsvd") == 0 || strncmp(method, "pade-", 5) == 0;
    if (!counts_poles || order < lines || order > points / 3)
        order = lines;
    json_t *copy = json_copy((json_t *)test_case);
    json_object_set_new(copy, "method", json_string("any"));
    json_object_set_new(copy, "options", json_pack("{sI}", "order", (json_int_t)order));
    json_object_set_new(copy, "expected", json_pack("{s[]}", "lines"));
    for (size_t k = 0; k < lines; k++)
        json_array_append_new(
            tp_expected_lines(copy),
            tp_line_json(tp_json_line(json_array_get(tp_expected_lines(test_case), k))));
    return copy;
}

static bool asks_the_same(const json_t *a, const json_t *b) {
    return json_equal(json_object_get(a, "options"), json_object_get(b, "options")) &&
           json_equal(json_object_get(a, "input"), json_object_get(b, "input"));
}

static void widen(json_t *tolerance, const json_t *other, const char *key) {
    if (json_number_value(json_object_get(other, key)) >
        json_number_value(json_object_get(tolerance, key)))
        json_object_set(tolerance, key, json_object_get(other, key));
}

/* With no more poles than lines, linear prediction is far more sensitive to the rounding of the
 * samples than a subspace method, and no less correct. Its sensitivity is measured too, and the
 * wider tolerance holds. False if double cannot decide the case that way. */
static bool allow_for_prediction(json_t *test_case) {
    const size_t count = json_array_size(tp_expected_lines(test_case));
    json_t *order = json_object_get(json_object_get(test_case, "options"), "order");
    if ((size_t)json_integer_value(order) > count)
        return true;
    json_auto_t *prediction =
        json_pack("{ss ss s{sOssss} sO}", "kind", tp_kind_name(TP_RECOVERY), "method", "pade-plus",
                  "options", "order", order, "solver", "least-squares", "bounds", "off", "input",
                  json_object_get(test_case, "input"));
    TP_OWN_CONTEXT(ref, tp_context_ref(TP_VECTOR_DIGITS));
    const bool decided = ref && tp_case_complete(ref, prediction, TP_LINE_KEYS) == TP_OK &&
                         json_array_size(tp_expected_lines(prediction)) == count;
    json_t *tolerance = json_deep_copy(json_object_get(test_case, "tolerance"));
    json_object_set_new(test_case, "tolerance", tolerance);
    widen(tolerance, json_object_get(prediction, "tolerance"), "surplus_amplitude");
    /* Lines of one frequency may be listed in either order. */
    const double dwell_s = tp_case_setting(test_case, "dwell_s");
    for (size_t k = 0; decided && k < count; k++) {
        const size_t nearest =
            tp_nearest_line(tp_json_line(json_array_get(tp_expected_lines(test_case), k)),
                            tp_expected_lines(prediction), dwell_s);
        json_t *own = json_array_get(tp_line_tolerances(test_case), k);
        const json_t *other = json_array_get(tp_line_tolerances(prediction), nearest);
        widen(own, other, "pole");
        widen(own, other, "complex_amplitude");
    }
    return decided;
}

json_t *tp_cases_for_any_method(const json_t *cases) {
    json_t *chosen = json_array();
    const size_t count = json_array_size(cases);
    /* Those of HSVD come first, so that ids and tolerances stay as methods are added. */
    for (size_t i = 0; i < 2 * count; i++) {
        const json_t *test_case = json_array_get(cases, i < count ? i : i - count);
        const bool hsvd = strcmp(tp_json_string(test_case, "method"), "hsvd") == 0;
        if (hsvd != (i < count) || !suits_any_method(test_case))
            continue;
        json_auto_t *candidate = as_any_method(test_case);
        bool known = false;
        for (size_t j = 0; !known && j < json_array_size(chosen); j++)
            known = asks_the_same(candidate, json_array_get(chosen, j));
        if (!known)
            json_array_append(chosen, candidate);
    }
    for (size_t i = json_array_size(chosen); i-- > 0;)
        if (!allow_for_prediction(json_array_get(chosen, i)))
            json_array_remove(chosen, i);
    return chosen;
}
