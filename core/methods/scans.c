#include "core/bootstrap.h"
#include "core/checks.h"
#include "core/peak_plan.h"

#include <math.h>

static const char *const UNITS[] = {"ppm", "hz", "bin", NULL};
static const char *const SAMPLINGS[] = {"average", "each", NULL};

static const tp_option OPTIONS[] = {
    TP_TEXT_OPTION(tp_scans_options, peak, "NAME=LO:HI",
                   "a peak's window; may be repeated; NAA, Cr and Cho need no range"),
    TP_TEXT_OPTION(tp_scans_options, ratio, "A/B",
                   "a ratio of heights or of sums, as A+B/C; may be repeated (default: the first "
                   "peak over each other)"),
    TP_CHOICE_OPTION(tp_scans_options, unit, UNITS, "of the windows (default ppm)"),
    TP_CHOICE_OPTION(tp_scans_options, sampling, SAMPLINGS,
                     "the tallest bin of the mean spectrum (Method I, the default), or of each "
                     "scan (Method II)"),
    TP_FLAG_OPTION(tp_scans_options, paired, "the second half of the scans is a later examination"),
    TP_BOOTSTRAP_OPTIONS(tp_scans_options, "(default on)"),
    {0},
};

/* Some formats hold their settings in single precision, and a scanner's frequency drifts. */
static tp_status check_alike(tp_context *ctx, const tp_signal *first, const tp_signal *scan,
                             size_t number) {
    if (scan->points != first->points)
        return TP_FAIL(ctx, TP_INVALID, "scan %zu has %zu points, but scan 0 has %zu", number,
                       scan->points, first->points);
    for (tp_setting setting = TP_DWELL_S; setting <= TP_CENTRE_PPM; setting++) {
        const double a = tp_acquisition_get(first->acquisition, setting);
        const double b = tp_acquisition_get(scan->acquisition, setting);
        if (fabs(a - b) > (setting == TP_FREQUENCY_MHZ ? 1e-4 : 1e-6) * fmax(fabs(a), fabs(b)))
            return TP_FAIL(ctx, TP_INVALID, "scans 0 and %zu differ in %s: %.9g and %.9g", number,
                           tp_setting_key(setting), a, b);
    }
    return TP_OK;
}

static tp_status prepare(tp_context *ctx, const tp_input *input, void *untyped) {
    TP_SCOPE(ctx);
    tp_scans_options *options = untyped;
    const size_t count = input->signal_count + 1;
    if (options->paired && count % 2)
        return TP_FAIL(ctx, TP_INVALID, "%zu scans do not make two equal examinations", count);
    if (count < (options->paired ? 4 : 2))
        return TP_FAIL(ctx, TP_INVALID,
                       "an examination needs at least 2 scans, before any averaging; there is 1");
    for (size_t j = 0; j < count; j++) {
        TP_TRY(check_alike(ctx, input->signal, tp_scan(input, j), j));
        if (tp_acquired_points(tp_scan(input, j)) == 0)
            return TP_FAIL(ctx, TP_INVALID, "scan %zu is all zero: leave it out with --select", j);
    }
    if (!options->peak)
        options->peak = "NAA; Cr; Cho";
    if (options->bootstrap == TP_AUTO)
        options->bootstrap = TP_ON;
    tp_peak_plan plan;
    TP_TRY(tp_peak_plan_make(ctx, input, options, &plan));
    TP_TRY(tp_check_entries(ctx, count, input->signal->points, "lower --points, or use --select"));
    return tp_bootstrap_prepare(ctx, options->bootstrap,
                                (options->paired ? 3 : 1) * (4 * plan.peaks + plan.ratios),
                                &options->resamples, &options->confidence);
}

const tp_method_entry tp_family_scans[] = {
    {.about = {"scans", "likelihood", "the phase-magnitude model at the peaks of repeated scans",
               TP_TAKES_SIGNAL, OPTIONS, TP_USES_SIGNALS},
     .options_size = sizeof(tp_scans_options),
     .prepare = prepare,
     .kernel = TP_KERNEL_scans},
    {.about = {0}},
};

tp_status tp_scans(tp_context *ctx, const tp_signal *const *scans, size_t count,
                   const tp_scans_options *options, tp_result **result) {
    tp_input input = {.size = sizeof input};
    if (count > 0)
        input = *TP_INPUT(.signal = scans[0], .signals = scans + 1, .signal_count = count - 1);
    return tp_method_run(ctx, tp_family_scans, &input, options, result);
}
