#include "core/bootstrap.h"
#include "core/checks.h"
#include "core/peak_plan.h"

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

/* A scanner's frequency drifts. */
static tp_status check_scan(tp_context *ctx, const tp_signal *first, const tp_signal *scan,
                            size_t number) {
    char name[TP_NUMBERED_SIZE];
    TP_TRY(tp_check_alike(ctx, first, scan, tp_numbered("scan", number, name)));
    TP_TRY(tp_check_same_setting(ctx, first, scan, name, TP_FREQUENCY_MHZ, 1e-4));
    return tp_check_same_setting(ctx, first, scan, name, TP_CENTRE_PPM, TP_STORED_PRECISION);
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
        TP_TRY(check_scan(ctx, input->signal, tp_scan(input, j), j));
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
    const tp_input input = tp_input_of_signals(scans, count);
    return tp_method_run(ctx, tp_family_scans, &input, options, result);
}
