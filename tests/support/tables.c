#include "tests/support/tables.h"

#include <math.h>

static void release_table(void *table) { tp_prior_free(table); }

tp_prior *table_of(const char *csv) {
    tp_prior *table;
    OK(fast, tp_prior_parse(fast, csv, &table));
    return keep(table, release_table);
}

double complex line_at(tp_line line, double g, double t) {
    return line.amplitude * cexp(I * (line.phase_rad + 2 * M_PI * line.frequency_hz * t) -
                                 line.damping_per_s * (1 - g + g * t) * t);
}

void add_noise(double complex *samples, size_t points, double sigma, size_t seed) {
    for (size_t n = 0; n < points; n++) {
        double pair[2];
        tp_noise_pair(seed, 0, n, pair);
        samples[n] += sigma * (pair[0] + I * pair[1]);
    }
}

double named_value(const tp_result *result, const char *key, const char *name, size_t first) {
    const char *names = key[0] == 's' ? "sums.name" : "lines.name";
    for (size_t row = first; tp_result_text(result, names, row); row++)
        if (strcmp(tp_result_text(result, names, row), name) == 0)
            return tp_result_value(result, key, row);
    return NAN;
}

void expect_agreement(const tp_result *quick, const tp_result *proved, double tolerance) {
    const tp_field *field;
    for (size_t i = 0; (field = tp_result_field_at(proved, i)); i++) {
        const size_t count = field->exact ? field->count * (field->type == TP_COMPLEX ? 2 : 1) : 0;
        double largest = 0;
        for (size_t j = 0; j < count; j++)
            largest = fmax(largest, fabs(field->values[j]));
        for (size_t j = 0; j < count; j++) {
            const double got = tp_result_value(quick, field->key, j), wanted = field->values[j];
            EXPECT(isnan(wanted) ? isnan(got) : fabs(got - wanted) <= tolerance * largest,
                   "%s[%zu] is %.17g, not %.17g", field->key, j, got, wanted);
        }
    }
    for (size_t i = 0; tp_result_warning(quick, i) || tp_result_warning(proved, i); i++)
        EXPECT(tp_result_warning(proved, i) && has_warning(quick, tp_result_warning(proved, i)),
               "the branches differ in warning %zu", i);
}
