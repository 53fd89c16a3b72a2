#include "tests/support/tables.h"

#include <math.h>

static void release_table(void *table) { tp_prior_free(table); }

tp_prior *table_of(const char *csv) {
    tp_prior *table;
    OK(fast, tp_prior_parse(fast, csv, &table));
    return keep(table, release_table);
}

tp_prior *table_from(const char *path) {
    tp_prior *table;
    OK(fast, tp_prior_read(fast, path, &table));
    return keep(table, release_table);
}

tp_line mean_atp_bounds(const tp_fit *fit) {
    const tp_lines *truth = preset_lines("p31");
    tp_line mean = {0};
    for (size_t k = 0; k < 7; k++) {
        const tp_line sd = tp_fit_sd(fit, k), line = tp_lines_get(truth, k);
        mean.frequency_hz += sd.frequency_hz / 7;
        mean.damping_per_s += 100 * sd.damping_per_s / line.damping_per_s / 7;
        mean.amplitude += 100 * sd.amplitude / line.amplitude / 7;
        mean.phase_rad += sd.phase_rad * 180 / M_PI / 7;
    }
    return mean;
}

void expect_tied_atp_bounds(const tp_fit *fit) {
    const tp_line mean = mean_atp_bounds(fit);
    NEAR(mean.frequency_hz, 0.014388, 1e-6);
    NEAR(mean.damping_per_s, 0.18080, 1e-5);
    NEAR(mean.amplitude, 0.067650, 1e-6);
    NEAR(mean.phase_rad, 0.038761, 1e-6);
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
