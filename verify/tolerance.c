/* Tolerances are measured: the reference runs again on input that is disturbed by about one
 * rounding of double, and each tolerance is TOLERANCE_FACTOR times the furthest that its value
 * moved. No value counts as moving less than one rounding of the largest of its kind. */
#include "verify/tolerance.h"

#include "core/decimal.h"
#include "verify/compare.h"
#include "verify/model.h"
#include "verify/owned.h"

#include <math.h>
#include <string.h>
#include <truepole/synth.h>

/* The one constant of the suite: what a stable algorithm may lose beyond the problem's own loss. */
static const double TOLERANCE_FACTOR = 4096;

static const double ROUNDING = 0x1p-53;

enum { DISTURBANCES = 3, DISTURBED_DIGITS = 20 };

/* Adds noise of `size`, or of one rounding of each number itself if that is 0. */
static void disturb_numbers(json_t *json, double size, size_t trial, size_t *counter) {
    const char *key;
    json_t *member;
    json_object_foreach(json, key, member) {
        disturb_numbers(member, size, trial, counter);
    }
    for (size_t i = 0; i < json_array_size(json); i++) {
        member = json_array_get(json, i);
        if (json_is_string(member))
            json_array_set_new(json, i, json_real(tp_json_value(member)));
        disturb_numbers(json_array_get(json, i), size, trial, counter);
    }
    if (json_is_real(json)) {
        double noise[2];
        const double value = json_real_value(json);
        tp_noise_pair(0, trial, (*counter)++, noise);
        json_real_set(json, value + 2 * noise[0] * (size > 0 ? size : ROUNDING * fabs(value)));
    }
}

static double largest_number(const json_t *json) {
    double largest = json_is_array(json) ? 0 : fabs(tp_json_value(json));
    for (size_t i = 0; i < json_array_size(json); i++)
        largest = fmax(largest, largest_number(json_array_get(json, i)));
    return largest;
}

/* Samples are disturbed in proportion to the largest, as FFTs and orthogonal transformations do it.
 * Other numbers, which have units of their own, are disturbed in proportion to themselves. */
static json_t *disturbed(const json_t *test_case, size_t trial) {
    json_t *copy = json_deep_copy(test_case), *member;
    const char *key;
    size_t counter = 0;
    json_object_foreach(json_object_get(copy, "input"), key, member) {
        if (!json_is_number(member))
            disturb_numbers(member,
                            strcmp(key, "samples") == 0 ? ROUNDING * largest_number(member) : 0,
                            trial, &counter);
    }
    return copy;
}

static double modulus(const tp_field *field, size_t index) {
    const double *v = field->values;
    return field->type == TP_COMPLEX ? hypot(v[2 * index], v[2 * index + 1]) : fabs(v[index]);
}

static double largest_of(const tp_field *field) {
    double largest = 0;
    for (size_t i = 0; i < field->count; i++)
        largest = fmax(largest, modulus(field, i));
    return largest;
}

/* `user` points to the size of the field's kind, or is NULL where each entry has its own. */
static json_t *entry_size(const tp_field *field, size_t index, const void *user) {
    return isnan(modulus(field, index))
               ? json_null()
               : json_real(user ? *(const double *)user : modulus(field, index));
}

/* Estimated lines are judged as poles and complex amplitudes. */
static void size_lines(const json_t *lines, double dwell_s, json_t *sizes) {
    double largest = 0;
    for (size_t k = 0; k < json_array_size(lines); k++)
        largest = fmax(largest, tp_json_line(json_array_get(lines, k)).amplitude);
    while (json_array_size(sizes) > json_array_size(lines))
        json_array_remove(sizes, 0);
    for (size_t k = 0; k < json_array_size(lines); k++) {
        json_t *row = json_array_get(sizes, k);
        for (tp_parameter p = 0; p < TP_PARAMETERS; p++)
            json_object_del(row, tp_parameter_key(p));
        json_object_set_new(
            row, "pole",
            json_real(exp(-tp_json_line(json_array_get(lines, k)).damping_per_s * dwell_s)));
        json_object_set_new(row, "complex_amplitude", json_real(largest));
    }
}

/* In the shape of "tolerance": the size of each value's kind. */
static json_t *sizes_of(const json_t *test_case, const tp_result *result, const char *keys) {
    json_t *sizes = json_object();
    const tp_field *field;
    for (size_t i = 0; (field = tp_result_field_at(result, i)); i++) {
        if (!field->exact || !tp_keys_include(keys, field->key))
            continue;
        /* Zeros lie around the unit circle, and roots may have any size. */
        const double largest = largest_of(field), one = 1;
        const bool roots = strcmp(field->key, "roots.value") == 0;
        tp_json_place(sizes, field, entry_size,
                      roots                              ? NULL
                      : strcmp(field->key, "zeros") == 0 ? &one
                                                         : &largest);
    }
    const json_t *input = json_object_get(test_case, "input");
    if (tp_keys_include(keys, "lines.frequency_hz") && json_object_get(input, "samples"))
        size_lines(json_object_get(json_object_get(test_case, "expected"), "lines"),
                   tp_json_value(json_object_get(input, "dwell_s")),
                   json_object_get(sizes, "lines"));
    return sizes;
}

/* Applies `change` to each number, with the one in the same place of `sizes`. Returns the largest
 * ratio of the two afterwards. */
static double change_all(json_t *numbers, const json_t *sizes, double (*change)(double)) {
    double worst = 0;
    const char *key;
    json_t *member;
    json_object_foreach(numbers, key, member) {
        worst = fmax(worst, change_all(member, json_object_get(sizes, key), change));
    }
    for (size_t i = 0; i < json_array_size(numbers); i++)
        worst =
            fmax(worst, change_all(json_array_get(numbers, i), json_array_get(sizes, i), change));
    if (!json_is_real(numbers))
        return worst;
    json_real_set(numbers, change(json_real_value(numbers)));
    return json_real_value(sizes) > 0 ? json_real_value(numbers) / json_real_value(sizes) : 0;
}

static double one_rounding(double size) { return ROUNDING * size; }

/* Two digits, so that the last bits of the measurement do not reach the file. */
static double to_tolerance(double movement) {
    char text[TP_DOUBLE_TEXT_SIZE];
    double rounded = 0;
    snprintf(text, sizeof text, "%.1e", fmin(TOLERANCE_FACTOR * movement, 1e300));
    text[1] = '.'; /* whatever the locale */
    tp_decimal_parse(text, &rounded);
    return rounded;
}

static void widen(void *user, const tp_difference *difference) {
    if (difference->mismatch)
        snprintf(user, TP_MESSAGE_SIZE, "%s %s", difference->place, difference->mismatch);
    else if (difference->tolerance)
        json_real_set(difference->tolerance,
                      fmin(fmax(json_real_value(difference->tolerance), difference->error), 1e290));
}

/* `unsettled` gets a description if the disturbance changed more than the values. */
static tp_status measure(tp_context *ref, const json_t *test_case,
                         char unsettled[TP_MESSAGE_SIZE]) {
    TP_OWN_CONTEXT(coarse, tp_context_ref(DISTURBED_DIGITS));
    tp_status status = coarse ? TP_OK : TP_OUT_OF_MEMORY(ref);
    for (size_t trial = 0; status == TP_OK && trial < DISTURBANCES; trial++) {
        json_auto_t *variant = disturbed(test_case, trial);
        tp_result *result;
        if (tp_case_run(coarse, variant, &result) != TP_OK) {
            snprintf(unsettled, TP_MESSAGE_SIZE, "%s", tp_context_error(coarse));
            break;
        }
        json_auto_t *answer = tp_result_json(result);
        tp_result_free(result);
        status = tp_compare(ref, test_case, answer, &(tp_comparison){false, widen, unsettled});
    }
    return status;
}

/* A surplus line may be as large as the error allowed in any true one. */
static void set_surplus(json_t *tolerance) {
    const json_t *lines = json_object_get(tolerance, "lines");
    double largest = json_number_value(json_object_get(tolerance, "surplus_amplitude"));
    for (size_t k = 0; k < json_array_size(lines); k++)
        largest =
            fmax(largest,
                 json_number_value(json_object_get(json_array_get(lines, k), "complex_amplitude")));
    json_object_set_new(tolerance, "surplus_amplitude", json_real(largest));
}

static tp_status settle_kind(tp_context *ref, json_t *test_case, double looseness,
                             const char *unsettled) {
    const bool undecidable = *unsettled || looseness >= TP_UNDECIDABLE;
    if (tp_case_kind(test_case) == TP_NO_KIND)
        json_object_set_new(
            test_case, "kind",
            json_string(tp_kind_name(undecidable ? TP_ILL_CONDITIONED : TP_ESTIMATOR)));
    if (undecidable && tp_case_kind(test_case) != TP_ILL_CONDITIONED)
        return *unsettled
                   ? TP_FAIL(ref, TP_UNDECIDED, "after one rounding of the input, %s", unsettled)
                   : TP_FAIL(ref, TP_UNDECIDED, "a tolerance would be %.2g times its value",
                             looseness);
    if (!undecidable && tp_case_kind(test_case) == TP_ILL_CONDITIONED)
        return TP_FAIL(ref, TP_INVALID, "double can decide this case, to %.2g", looseness);
    if (undecidable)
        json_object_del(test_case, "tolerance");
    return TP_OK;
}

tp_status tp_case_complete(tp_context *ref, json_t *test_case, const char *keys) {
    tp_result *result;
    TP_TRY(tp_case_run(ref, test_case, &result));
    const tp_kind kind = tp_case_kind(test_case);
    json_auto_t *settings = tp_case_values(result, "options", kind);
    json_object_set(test_case, "options", json_object_get(settings, "options"));
    json_object_set_new(test_case, "expected", tp_case_values(result, keys, kind));
    json_auto_t *sizes = sizes_of(test_case, result, keys);
    tp_result_free(result);

    json_t *tolerance = json_deep_copy(sizes);
    json_object_set_new(test_case, "tolerance", tolerance);
    change_all(tolerance, sizes, one_rounding);
    if (kind == TP_RECOVERY)
        set_surplus(tolerance);
    char unsettled[TP_MESSAGE_SIZE] = "";
    TP_TRY(measure(ref, test_case, unsettled));
    if (kind == TP_RECOVERY)
        set_surplus(tolerance);
    return settle_kind(ref, test_case, change_all(tolerance, sizes, to_tolerance), unsettled);
}
