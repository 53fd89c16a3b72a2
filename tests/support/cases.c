#include "tests/support/cases.h"

#include <math.h>
#include <mpfr.h>
#include <stdlib.h>

const char *const CASE_PARAMETERS[TP_PARAMETERS] = {"f", "d", "a", "phi"};

static void release_json(void *json) { json_decref(json); }

const json_t *load_case(const char *name) {
    json_error_t error;
    json_t *json = json_load_file(text("tests/cases/%s.json", name), 0, &error);
    if (!json)
        stop_at(__FILE__, __LINE__, name, error.text);
    return keep(json, release_json);
}

const json_t *at(const json_t *json, const char *path) {
    for (const char *step = path; json && *step;) {
        const size_t length = strcspn(step, ".");
        json = json_is_array(json) ? json_array_get(json, strtoul(step, NULL, 10))
                                   : json_object_getn(json, step, length);
        step += length + (step[length] == '.');
    }
    if (!json)
        stop_at(__FILE__, __LINE__, path, "not in the case");
    return json;
}

const char *string_at(const json_t *json, const char *path) {
    const char *string = json_string_value(at(json, path));
    if (!string)
        stop_at(__FILE__, __LINE__, path, "not a string");
    return string;
}

double number_at(const json_t *json, const char *path) {
    return json_is_number(at(json, path)) ? json_number_value(at(json, path))
                                          : strtod(string_at(json, path), NULL);
}

tp_signal *case_signal(const json_t *json) {
    const size_t points = json_array_size(at(json, "samples"));
    tp_signal *signal = signal_of(NULL, points, 0);
    for (size_t i = 0; i < 2 * points; i++)
        OK(fast, tp_signal_set_decimal(fast, signal, i,
                                       string_at(json, text("samples.%zu.%zu", i / 2, i % 2))));
    OK(fast, tp_acquisition_set_decimal(fast, tp_signal_acquisition(signal), TP_DWELL_S,
                                        string_at(json, "dt")));
    return signal;
}

tp_lines *case_lines(const json_t *json) {
    tp_lines *lines = make_lines(NULL, json_array_size(at(json, "lines")), 0);
    for (size_t k = 0; k < tp_lines_count(lines); k++)
        for (tp_parameter p = 0; p < TP_PARAMETERS; p++)
            OK(fast,
               tp_lines_set_decimal(fast, lines, k, p,
                                    string_at(json, text("lines.%zu.%s", k, CASE_PARAMETERS[p]))));
    OK(fast, tp_acquisition_set_decimal(fast, tp_lines_acquisition(lines), TP_DWELL_S,
                                        string_at(json, "dt")));
    if (json_object_get(json, "t0"))
        OK(fast, tp_acquisition_set_decimal(fast, tp_lines_acquisition(lines), TP_BEGIN_TIME_S,
                                            string_at(json, "t0")));
    return lines;
}

double decimal_distance(const char *a, const char *b) {
    mpfr_t x, y;
    mpfr_inits2(2000, x, y, (mpfr_ptr)NULL);
    const bool numbers =
        mpfr_set_str(x, a, 10, MPFR_RNDN) == 0 && mpfr_set_str(y, b, 10, MPFR_RNDN) == 0;
    mpfr_sub(x, x, y, MPFR_RNDN);
    const double distance = numbers ? fabs(mpfr_get_d(x, MPFR_RNDN)) : NAN;
    mpfr_clears(x, y, (mpfr_ptr)NULL);
    return distance;
}

void matches_at(const char *file, int line, const tp_result *result, const char *key, size_t index,
                const char *expected, double tolerance) {
    const char *got = tp_result_exact(result, key, index);
    got = got ? got : text("%.17g", tp_result_value(result, key, index));
    expect_at(file, line, decimal_distance(got, expected) <= tolerance,
              "%s[%zu] is %s, not %s within %.3g", key, index, got, expected, tolerance);
}

/* The cases have 40 digits. Double has the pole within 1e-12 and the amplitude within 1e-10. */
void matches_shift_case(tp_context *ctx, const tp_fit *fit, const json_t *c) {
    const size_t K = (size_t)number_at(c, "order");
    const double pole = 1e-12 / number_at(c, "dt");
    REQUIRE(tp_fit_count(fit) == K);
    for (size_t k = 0; k < K; k++)
        for (tp_parameter p = 0; p < TP_PARAMETERS; p++) {
            const char *path = text("expected.lines.%zu.%s", k, CASE_PARAMETERS[p]);
            const double size = fabs(number_at(c, path));
            const double of_double[] = {pole / (2 * M_PI), pole, 1e-10 * size, 1e-10};
            MATCHES(fit, text("lines.%s", tp_parameter_key(p)), k, string_at(c, path),
                    ctx == ref ? 1e-39 * size : of_double[p]);
        }
    MATCHES(fit, "residual_norm", 0, string_at(c, "expected.residual_norm"),
            ctx == ref ? 1e-38 : 1e-12);
    EXPECT(tp_result_proved(fit) == (ctx == ref), "only the reference proves");
}

void encloses_at(const char *file, int line, const tp_result *coarse, const tp_result *fine) {
    const double unit = pow(10, 1 - tp_result_digits(coarse));
    const tp_field *field;
    size_t checked = 0;
    for (size_t f = 0; (field = tp_result_field_at(coarse, f)); f++)
        for (size_t i = 0; field->exact && i < field->count * (field->type == TP_COMPLEX ? 2 : 1);
             i++) {
            const char *value = field->exact[i], *truth = tp_result_exact(fine, field->key, i);
            if (!value)
                continue;
            const double radius = strtod(field->radius[i], NULL);
            const double slack = truth ? strtod(tp_result_radius(fine, field->key, i), NULL) : 0;
            const bool inside = truth && decimal_distance(value, truth) <= radius + slack;
            const bool narrow = strcmp(value, "0") == 0 || radius <= unit * fabs(field->values[i]);
            expect_at(file, line, inside && narrow, "%s[%zu] is %s +- %s, and %s with more digits",
                      field->key, i, value, field->radius[i], truth ? truth : "absent");
            checked++;
        }
    expect_at(file, line, checked > 0, "the result has no enclosures");
}
