#include "core/methods/diagnostics.h"

#include "core/checks.h"
#include "core/column.h"
#include "core/method.h"

enum { LEAST_TAIL = 16, DEFAULT_LAGS = 10, MOST_LAGS = 200 };

static const tp_option OPTIONS[] = {
    TP_COUNT_OPTION(tp_diagnostics_options, tail, "N", LEAST_TAIL, TP_MAX_POINTS,
                    "the last points, which should hold only noise (default: a quarter)"),
    TP_COUNT_OPTION(tp_diagnostics_options, lags, "H", 1, MOST_LAGS,
                    "of the test of whiteness (default 10)"),
    TP_REAL_OPTION(tp_diagnostics_options, level, "P", 1e-30, 0.5,
                   "a test fails if its p is below this (default 0.01)"),
    {0},
};

static const tp_option NO_OPTIONS[] = {{0}};

tp_status tp_put_noise_verdicts(tp_context *ctx, const double passed[TP_NOISE_TESTS],
                                tp_result *result) {
    static const char *const names[TP_NOISE_TESTS] = {
        "normal_re", "normal_im", "normal_spectrum_re", "normal_spectrum_im", "white", "circular"};
    TP_TRY(tp_result_put_texts(ctx, result, "tests.name", TP_VECTOR(TP_NOISE_TESTS), names));
    return tp_result_put(ctx, result, "tests.passed", TP_BOOLEAN, TP_VECTOR(TP_NOISE_TESTS),
                         passed);
}

static tp_status prepare(tp_context *ctx, const tp_input *input, void *untyped) {
    tp_diagnostics_options *options = untyped;
    const size_t acquired = tp_acquired_points(input->signal);
    if (options->tail == 0)
        options->tail = TP_MAX(acquired / 4, LEAST_TAIL);
    if (options->tail > acquired)
        return TP_FAIL(ctx, TP_INVALID,
                       "the tests need a tail of %zu points, but the signal has %zu before any "
                       "trailing zeros",
                       options->tail, acquired);
    if (options->lags == 0)
        options->lags = TP_MIN(options->tail / 5, DEFAULT_LAGS);
    if (options->lags >= options->tail)
        return TP_FAIL(ctx, TP_INVALID, "--lags %zu is too many for a tail of %zu points",
                       options->lags, options->tail);
    if (options->level == 0)
        options->level = 0.01;
    return tp_check_entries(ctx, options->tail, 2, "lower --tail");
}

static tp_status prepare_column(tp_context *ctx, const tp_input *input, void *options) {
    (void)options;
    if (tp_column_has_pairs(input->x))
        return TP_FAIL(ctx, TP_INVALID, "jarque-bera tests one column of real numbers");
    return tp_check_column(ctx, input->x, 3);
}

const tp_method_entry tp_family_diagnostics[] = {
    {.about = {"diagnostics", "info", "tests of the noise in a signal's tail", TP_TAKES_SIGNAL,
               OPTIONS},
     .options_size = sizeof(tp_diagnostics_options),
     .prepare = prepare,
     .kernel = TP_KERNEL_diagnostics},
    {.about = {"jarque-bera", "likelihood", "a test of a real column for normality",
               TP_TAKES_ARRAYS, NO_OPTIONS},
     .options_size = sizeof(tp_diagnostics_options),
     .prepare = prepare_column,
     .kernel = TP_KERNEL_diagnostics},
    {.about = {0}},
};

tp_status tp_diagnostics(tp_context *ctx, const tp_signal *signal,
                         const tp_diagnostics_options *options, tp_result **result) {
    return tp_method_run(ctx, &tp_family_diagnostics[0], TP_INPUT(.signal = signal), options,
                         result);
}

tp_status tp_jarque_bera(tp_context *ctx, const tp_array *column, tp_result **result) {
    return tp_method_run(ctx, &tp_family_diagnostics[1], TP_INPUT(.x = column), NULL, result);
}
