/* Signals and fits for tests. Whatever these return is freed when the program ends, and any failure
 * ends the test. */
#ifndef TP_TESTS_SIGNALS_H
#define TP_TESTS_SIGNALS_H

#include "tests/support/suite.h"

#include <complex.h>

/* Has `release` called on `object` at the end of the program, and returns the object. */
void *keep(void *object, void (*release)(void *));
tp_result *keep_result(tp_result *result);
tp_signal *keep_signal(tp_signal *signal);
tp_lines *keep_lines(tp_lines *lines);

/* Real, by rows. */
tp_array *array_of(size_t rows, size_t columns, const double *values);

tp_lines *preset_lines(const char *name);
tp_lines *make_lines(const tp_line *lines, size_t count, double dwell_s);

/* Separate lines over the whole band, for a dwell time of 1 ms. */
tp_lines *random_lines(unsigned long long *seed, size_t count);

/* On the branch of `ctx`. */
tp_signal *make_signal(tp_context *ctx, const tp_lines *lines, size_t points, double sigma,
                       size_t seed);
tp_signal *signal_of(const double complex *samples, size_t points, double dwell_s);

/* Runs a method with options such as "order=3 solver=square". */
tp_status try_method(tp_context *ctx, const char *method, const char *options, tp_input input,
                     tp_result **result);
tp_result *run_method(tp_context *ctx, const char *method, const char *options, tp_input input);
#define ON_SIGNAL(s) ((tp_input){.size = sizeof(tp_input), .signal = (s)})
#define ON_LINES(l) ((tp_input){.size = sizeof(tp_input), .lines = (l)})

/* The run fails with that status, and its message holds `words`. */
#define REFUSES(ctx, method, options, input, status, words)                                        \
    FAILS(ctx, try_method(ctx, method, options, input, &(tp_result *){NULL}), status, words)

/* A printf into a new string. */
const char *text(const char *format, ...) __attribute__((format(printf, 1, 2)));

double complex pole_of(tp_line line, double dwell_s);
double complex amplitude_of(tp_line line);

/* The relative error of the pole or of the complex amplitude, whichever is larger. */
double line_error(tp_line line, tp_line truth, double dwell_s);

/* The index of the fit's line whose pole is nearest to that of `line`. */
size_t nearest_line(const tp_fit *fit, tp_line line, double dwell_s);

/* The largest error of a pole, and relative error of a complex amplitude, over the true lines. */
typedef struct {
    double pole, amplitude;
} line_errors;
line_errors recovery_errors(const tp_fit *fit, const tp_lines *truth);

size_t genuine_count(const tp_fit *fit);
bool has_warning(const tp_result *result, const char *words);

#endif
