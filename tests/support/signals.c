#include "tests/support/signals.h"

#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

typedef struct kept {
    struct kept *next;
    void *object;
    void (*release)(void *);
} kept;

static kept *all_kept;

static void release_all(void) {
    while (all_kept) {
        kept *first = all_kept;
        all_kept = first->next;
        first->release(first->object);
        free(first);
    }
}

void *keep(void *object, void (*release)(void *)) {
    kept *entry = malloc(sizeof *entry);
    REQUIRE(entry);
    if (!all_kept)
        atexit(release_all);
    *entry = (kept){all_kept, object, release};
    all_kept = entry;
    return object;
}

static void release_result(void *result) { tp_result_free(result); }
static void release_signal(void *signal) { tp_signal_free(signal); }
static void release_lines(void *lines) { tp_lines_free(lines); }
static void release_array(void *array) { tp_array_free(array); }

tp_result *keep_result(tp_result *result) { return keep(result, release_result); }

tp_signal *keep_signal(tp_signal *signal) { return keep(signal, release_signal); }

tp_lines *keep_lines(tp_lines *lines) { return keep(lines, release_lines); }

tp_array *array_of(size_t rows, size_t columns, const double *values) {
    tp_array *array;
    OK(fast, tp_array_new(fast, rows, columns, false, values, &array));
    return keep(array, release_array);
}

tp_lines *preset_lines(const char *name) {
    tp_lines *lines;
    OK(fast, tp_lines_preset(fast, name, &lines));
    return keep_lines(lines);
}

tp_lines *make_lines(const tp_line *values, size_t count, double dwell_s) {
    tp_lines *lines;
    OK(fast, tp_lines_new(fast, count, values, dwell_s, &lines));
    return keep_lines(lines);
}

tp_lines *random_lines(unsigned long long *seed, size_t count) {
    tp_line lines[64];
    REQUIRE(count <= LENGTH(lines));
    for (size_t k = 0; k < count; k++) {
        lines[k].frequency_hz =
            -500 + 1000 * ((double)k + uniform(seed, 0.25, 0.75)) / (double)count;
        lines[k].damping_per_s = uniform(seed, 10, 60);
        lines[k].amplitude = uniform(seed, 0.5, 2);
        lines[k].phase_rad = uniform(seed, -3, 3);
    }
    return make_lines(lines, count, 1e-3);
}

tp_signal *make_signal(tp_context *ctx, const tp_lines *lines, size_t points, double sigma,
                       size_t seed) {
    tp_synth_options options = tp_synth_defaults();
    options.points = points;
    options.sigma = sigma;
    options.seed = seed;
    tp_signal *signal;
    OK(ctx, tp_synth(ctx, lines, &options, &signal));
    return keep_signal(signal);
}

tp_signal *signal_of(const double complex *samples, size_t points, double dwell_s) {
    tp_signal *signal;
    OK(fast, tp_signal_new(fast, points, (const double *)samples, dwell_s, &signal));
    return keep_signal(signal);
}

tp_status try_method(tp_context *ctx, const char *method, const char *options, tp_input input,
                     tp_result **result) {
    tp_request *request;
    *result = NULL;
    tp_status status = tp_request_new(ctx, method, &request);
    char name[64], value[512];
    for (int used; status == TP_OK && sscanf(options, " %63[^=]=%511s%n", name, value, &used) == 2;
         options += used)
        status = tp_request_set(ctx, request, name, value);
    REQUIRE(status != TP_OK || options[strspn(options, " ")] == '\0');
    if (status == TP_OK)
        status = tp_run(ctx, request, &input, result);
    tp_request_free(request);
    keep_result(*result);
    return status;
}

tp_result *run_method(tp_context *ctx, const char *method, const char *options, tp_input input) {
    tp_result *result;
    if (try_method(ctx, method, options, input, &result) != TP_OK)
        stop_at(__FILE__, __LINE__, text("%s %s", method, options), tp_context_error(ctx));
    return result;
}

const char *text(const char *format, ...) {
    char buffer[1024];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(buffer, sizeof buffer, format, arguments);
    va_end(arguments);
    char *copy = strdup(buffer);
    REQUIRE(copy);
    return keep(copy, free);
}

double complex pole_of(tp_line line, double dwell_s) {
    return cexp((-line.damping_per_s + 2 * M_PI * I * line.frequency_hz) * dwell_s);
}

double complex amplitude_of(tp_line line) { return line.amplitude * cexp(I * line.phase_rad); }

double line_error(tp_line line, tp_line truth, double dwell_s) {
    return worse(cabs(pole_of(line, dwell_s) / pole_of(truth, dwell_s) - 1),
                 cabs(amplitude_of(line) / amplitude_of(truth) - 1));
}

size_t nearest_line(const tp_fit *fit, tp_line line, double dwell_s) {
    size_t nearest = 0;
    double least = INFINITY;
    for (size_t k = 0; k < tp_fit_count(fit); k++) {
        const double distance =
            cabs(pole_of(tp_fit_line(fit, k), dwell_s) - pole_of(line, dwell_s));
        if (distance < least) {
            least = distance;
            nearest = k;
        }
    }
    return nearest;
}

line_errors recovery_errors(const tp_fit *fit, const tp_lines *truth) {
    const double dt = tp_acquisition_get(tp_lines_acquisition(truth), TP_DWELL_S);
    line_errors errors = {0, 0};
    for (size_t k = 0; k < tp_lines_count(truth); k++) {
        const tp_line line = tp_lines_get(truth, k),
                      found = tp_fit_line(fit, nearest_line(fit, line, dt));
        errors.pole = worse(errors.pole, cabs(pole_of(found, dt) - pole_of(line, dt)));
        errors.amplitude =
            worse(errors.amplitude, cabs(amplitude_of(found) / amplitude_of(line) - 1));
    }
    return errors;
}

size_t genuine_count(const tp_fit *fit) {
    size_t count = 0;
    for (size_t k = 0; k < tp_fit_count(fit); k++)
        count += tp_fit_genuine(fit, k);
    return count;
}

bool has_warning(const tp_result *result, const char *words) {
    for (size_t i = 0; tp_result_warning(result, i); i++)
        if (strstr(tp_result_warning(result, i), words))
            return true;
    return false;
}
