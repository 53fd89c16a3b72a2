#include "core/methods/auto.h"

#include "core/bands.h"
#include "core/checks.h"
#include "core/method.h"
#include "core/methods/pade.h"

#include <math.h>

enum { DEFAULT_MAX_LINES = 100, LEAST_POINTS = 3 };
static const double DEFAULT_FALSE_ALARM = 0.002;

static const char *const LINESHAPES[] = {"auto", "strict", "lenient", NULL};

static const tp_option OPTIONS[] = {
    TP_TEXT_OPTION(tp_auto_options, ppm_range, "LO:HI",
                   "list only the lines in this range, and fit no band outside it"),
    TP_TEXT_OPTION(tp_auto_options, hz_range, "LO:HI", "the same in Hz"),
    TP_COUNT_OPTION(tp_auto_options, max_lines, "K", 1, 1000,
                    "the most lines of one joint fit (default 100)"),
    TP_REAL_OPTION(tp_auto_options, false_alarm, "P", 1e-300, 0.5,
                   "the chance of finding a line in pure noise (default 0.002)"),
    TP_CHOICE_OPTION(tp_auto_options, lineshape_rule, LINESHAPES,
                     "lenient does not split a line to follow its shape (default: if the lines are "
                     "not Lorentzian)"),
    TP_CHOICE_OPTION(tp_auto_options, bands, tp_switch_choices,
                     "fit band by band (default: if the signal is long and crowded)"),
    TP_NOISE_OPTION(tp_auto_options),
    TP_BOUNDS_OPTION(tp_auto_options),
    TP_HEIGHTS_OPTION(tp_auto_options),
    {0},
};

static tp_status parse_ends(tp_context *ctx, const char *flag, const char *text, double ends[2]) {
    TP_SCOPE(ctx);
    tp_bands ranges;
    TP_TRY(tp_bands_parse(ctx, flag, text, &ranges));
    if (ranges.count != 1)
        return TP_FAIL(ctx, TP_INVALID, "%s takes one range", flag);
    ends[0] = ranges.bands->low;
    ends[1] = ranges.bands->high;
    return TP_OK;
}

tp_status tp_auto_range(tp_context *ctx, const tp_auto_options *options,
                        const tp_acquisition *acquisition, tp_frequency_range *range) {
    double ends[2] = {-INFINITY, INFINITY};
    if (options->ppm_range && options->hz_range)
        return TP_FAIL(ctx, TP_INVALID, "choose one of --ppm-range and --hz-range");
    if (options->hz_range)
        TP_TRY(parse_ends(ctx, "--hz-range", options->hz_range, ends));
    if (options->ppm_range) {
        TP_TRY(parse_ends(ctx, "--ppm-range", options->ppm_range, ends));
        TP_TRY(tp_check_ppm_axis(ctx, acquisition, "--ppm-range"));
        for (int i = 0; i < 2; i++)
            ends[i] = (tp_acquisition_get(acquisition, TP_CENTRE_PPM) - ends[i]) *
                      tp_acquisition_get(acquisition, TP_FREQUENCY_MHZ);
    }
    *range = (tp_frequency_range){fmin(ends[0], ends[1]), fmax(ends[0], ends[1])};
    const double nyquist = 0.5 / tp_acquisition_get(acquisition, TP_DWELL_S);
    if (range->low >= nyquist || range->high <= -nyquist)
        return TP_FAIL(ctx, TP_INVALID,
                       "the range, %g to %g Hz, is outside the spectrum, which ends at +-%g Hz",
                       range->low, range->high, nyquist);
    return TP_OK;
}

static tp_status warn_of(tp_context *ctx, const tp_auto_findings *findings, size_t acquired,
                         tp_result *result) {
    if (findings->points < acquired)
        TP_TRY(tp_result_warn(ctx, result,
                              "the signal surges at its end, so %zu samples were left out there",
                              acquired - findings->points));
    if (findings->bands > 0)
        TP_TRY(tp_result_warn(
            ctx, result, "fitted in %zu band%s, so lines broader than %.3g Hz may be missing",
            findings->bands, findings->bands == 1 ? "" : "s", findings->broadest_hz));
    if (findings->full)
        TP_TRY(tp_result_warn(ctx, result, "the search stopped at its limit (--max-lines)"));
    if (findings->coloured)
        TP_TRY(
            tp_result_warn(ctx, result,
                           "the residual is not white: the lines are not quite Lorentzian, or the "
                           "noise is filtered, so the bounds are optimistic"));
    if (findings->lenient)
        return tp_result_warn(
            ctx, result,
            "close lines may show as one, so that none is split to follow its shape "
            "(--lineshape-rule strict splits them)");
    return TP_OK;
}

tp_status tp_put_findings(tp_context *ctx, const tp_signal *signal,
                          const tp_auto_findings *findings, tp_result *result) {
    TP_TRY(
        tp_result_put_number(ctx, result, "points_fitted", TP_INTEGER, (double)findings->points));
    TP_TRY(tp_result_put_number(ctx, result, "bands", TP_INTEGER, (double)findings->bands));
    TP_TRY(tp_result_put_number(ctx, result, "lenient", TP_BOOLEAN, findings->lenient));
    TP_TRY(tp_result_put_number(ctx, result, "residual_white", TP_BOOLEAN, !findings->coloured));
    TP_TRY(tp_result_put_number(ctx, result, "search_complete", TP_BOOLEAN, !findings->full));
    TP_TRY(tp_warn_of_zero_filling(ctx, signal, result));
    return warn_of(ctx, findings, tp_without_zero_filling(signal).points, result);
}

tp_auto_findings tp_findings_of(const tp_fit *fit) {
    return (tp_auto_findings){.points = (size_t)tp_result_value(fit, "points_fitted", 0),
                              .bands = (size_t)tp_result_value(fit, "bands", 0),
                              .lenient = tp_result_value(fit, "lenient", 0) != 0,
                              .coloured = tp_result_value(fit, "residual_white", 0) == 0,
                              .full = tp_result_value(fit, "search_complete", 0) == 0};
}

static tp_status prepare(tp_context *ctx, const tp_input *input, void *untyped) {
    tp_auto_options *options = untyped;
    tp_frequency_range range;
    TP_TRY(tp_check_signal(ctx, input->signal));
    TP_TRY(tp_auto_range(ctx, options, input->signal->acquisition, &range));
    const size_t N = tp_without_zero_filling(input->signal).points;
    if (N < LEAST_POINTS)
        return TP_FAIL(ctx, TP_INVALID,
                       "%zu point%s cannot tell a line from noise: auto needs %d, not counting "
                       "zeros at the end",
                       N, N == 1 ? "" : "s", LEAST_POINTS);
    if (options->max_lines == 0)
        options->max_lines = DEFAULT_MAX_LINES;
    if (options->false_alarm == 0)
        options->false_alarm = DEFAULT_FALSE_ALARM;
    if (options->bounds == TP_AUTO)
        options->bounds = TP_ON;
    return TP_OK;
}

const tp_method_entry tp_family_auto[] = {
    {.about = {"auto", "fit", "maximum likelihood, with the lines that the data support",
               TP_TAKES_SIGNAL, OPTIONS},
     .options_size = sizeof(tp_auto_options),
     .prepare = prepare,
     .kernel = TP_KERNEL_auto},
    {.about = {0}},
};

tp_status tp_auto(tp_context *ctx, const tp_signal *signal, const tp_auto_options *options,
                  tp_fit **fit) {
    return tp_method_run(ctx, tp_family_auto, TP_INPUT(.signal = signal), options, fit);
}
