#include "tests/support/spectra.h"

const double complex *complexes(const tp_result *result, const char *key) {
    const tp_field *field = tp_result_field(result, key);
    REQUIRE(field && field->type == TP_COMPLEX);
    return (const double complex *)field->values;
}

const tp_signal *samples_of(const tp_result *result) {
    tp_signal *signal;
    OK(fast, tp_result_signal(fast, result, "samples", &signal));
    return keep_signal(signal);
}

void matches_pair(const tp_result *result, const char *key, size_t index, const json_t *pair,
                  double tolerance) {
    MATCHES(result, key, 2 * index, string_at(pair, "0"), tolerance);
    MATCHES(result, key, 2 * index + 1, string_at(pair, "1"), tolerance);
}

double relative_distance(const double complex *a, const double complex *b, size_t count) {
    double distance = 0, size = 0;
    for (size_t i = 0; i < count; i++) {
        distance = hypot(distance, cabs(a[i] - b[i]));
        size = hypot(size, cabs(b[i]));
    }
    return distance / size;
}

double envelope_error(const tp_result *result, const char *key, const tp_lines *truth) {
    const double complex *values = complexes(result, key);
    double distance = 0, size = 0;
    for (size_t row = 0; row < tp_result_field(result, key)->count; row++) {
        const double ppm = tp_result_value(result, "spectrum.ppm", row);
        const double f = tp_result_value(result, "spectrum.frequency_hz", row);
        if (ppm < 0.75 || ppm > 4.5)
            continue;
        double complex sum = 0;
        for (size_t k = 0; k < tp_lines_count(truth); k++) {
            const tp_line line = tp_lines_get(truth, k);
            sum += amplitude_of(line) / (1 - pole_of(line, 1e-3) * cexp(-2e-3 * M_PI * I * f));
        }
        distance = hypot(distance, cabs(values[row] - sum));
        size = hypot(size, cabs(sum));
    }
    return distance / size;
}

void for_pade_cases(void (*check)(tp_context *ctx, const json_t *c)) {
    static const char *const names[] = {"plus-square", "plus-lsq", "minus-square",
                                        "minus-lsq",   "singular", "close-pair"};
    tp_context *precise = tp_context_ref(55);
    for (size_t i = 0; i < LENGTH(names); i++) {
        const json_t *c = load_case(text("pade-%s", names[i]));
        check(precise, c);
        if (!json_is_null(at(c, "tolerance.double")))
            check(fast, c);
    }
    tp_context_free(precise);
}
