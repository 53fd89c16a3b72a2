/* From a call to the problem of core/tied.h. */
#include "core/tied.h"

#include "core/checks.h"

#include <math.h>

enum { DEFAULT_TAPS = 64, DEFAULT_DECIBELS = 80, MOST_BANDS = 16 };
static const double DEFAULT_SHIFT_FRACTION = 0.05;

const char *const tp_lineshape_choices[] = {"table", "voigt", NULL};
const char *const tp_search_choices[] = {"shift", "align", "off", NULL};

/* Files round their times, often to single precision. */
static const double DWELL_TOLERANCE = 1e-5;

static tp_status check_series(tp_context *ctx, const tp_input *input) {
    const tp_signal *first = input->signal;
    char name[TP_NUMBERED_SIZE];
    for (size_t s = 0; s < input->signal_count; s++) {
        const tp_signal *other = input->signals[s];
        TP_TRY(tp_check_same_length(ctx, first, other,
                                    tp_numbered("the series' signal", s + 1, name)));
        TP_TRY(tp_check_same_setting(ctx, first, other, name, TP_DWELL_S, DWELL_TOLERANCE));
        TP_TRY(tp_check_same_setting(ctx, first, other, name, TP_BEGIN_TIME_S, 0));
    }
    return TP_OK;
}

static tp_status check_basis(tp_context *ctx, const tp_input *input) {
    const size_t N = input->signal->points;
    for (size_t k = 0; k < input->basis_count; k++) {
        const tp_signal *basis = input->basis[k];
        if (basis->points < N)
            return TP_FAIL(ctx, TP_INVALID,
                           "basis signal %zu has %zu points, fewer than the signal's %zu: use "
                           "--points %zu",
                           k + 1, basis->points, N, basis->points);
        if (tp_acquired_points(basis) == 0)
            return TP_FAIL(ctx, TP_INVALID, "basis signal %zu is all zero", k + 1);
        char name[TP_NUMBERED_SIZE];
        TP_TRY(tp_check_same_setting(ctx, input->signal, basis,
                                     tp_numbered("basis signal", k + 1, name), TP_DWELL_S,
                                     DWELL_TOLERANCE));
    }
    return TP_OK;
}

static tp_status prepare_filter(tp_context *ctx, size_t points, tp_amares_options *options) {
    if (!options->filter_hz && !options->filter_ppm)
        return options->filter_length || options->filter_db
                   ? TP_FAIL(ctx, TP_INVALID,
                             "the filter needs a band: give it with --filter-ppm or --filter-hz")
                   : TP_OK;
    if (options->filter_length == 0)
        options->filter_length = TP_MAX(TP_MIN(DEFAULT_TAPS, points / 4), 2);
    if (options->filter_db == 0)
        options->filter_db = DEFAULT_DECIBELS;
    if (options->filter_length >= points)
        return TP_FAIL(ctx, TP_INVALID, "a filter of %zu taps is too long for %zu points",
                       options->filter_length, points);
    return TP_OK;
}

tp_status tp_tied_prepare(tp_context *ctx, const tp_input *input, tp_amares_options *options) {
    TP_TRY(tp_check_signal(ctx, input->signal));
    TP_TRY(check_series(ctx, input));
    TP_TRY(check_basis(ctx, input));
    if (options->shared && input->signal_count == 0)
        return TP_FAIL(ctx, TP_INVALID, "--shared needs a series of signals: see --series");
    if (options->max_shift_hz == 0)
        options->max_shift_hz =
            DEFAULT_SHIFT_FRACTION / tp_acquisition_get(input->signal->acquisition, TP_DWELL_S);
    if (options->baseline == TP_OFF && options->baseline_hz > 0)
        return TP_FAIL(ctx, TP_INVALID, "--baseline-hz contradicts --baseline off");
    if (options->baseline == TP_AUTO)
        options->baseline = input->basis_count || options->baseline_hz > 0 ? TP_ON : TP_OFF;
    return prepare_filter(ctx, input->signal->points, options);
}

static tp_status check_bands(tp_context *ctx, tp_bands bands, double spectral_width) {
    for (size_t i = 0; i < bands.count; i++) {
        const double width = bands.bands[i].high - bands.bands[i].low;
        if (!(width < spectral_width))
            return TP_FAIL(ctx, TP_INVALID, "the filter's band %g:%g covers the whole spectrum",
                           bands.bands[i].low, bands.bands[i].high);
    }
    return bands.count <= MOST_BANDS
               ? TP_OK
               : TP_FAIL(ctx, TP_LIMIT, "the filter takes at most %d bands", MOST_BANDS);
}

static tp_status read_bands(tp_context *ctx, tp_tied *tied) {
    const double width = 1 / tp_acquisition_get(tied->acquisition, TP_DWELL_S);
    TP_TRY(tp_bands_parse(ctx, "--filter-hz", tied->options.filter_hz, &tied->stop_hz));
    TP_TRY(tp_bands_parse(ctx, "--filter-ppm", tied->options.filter_ppm, &tied->stop_ppm));
    if (tied->stop_ppm.count)
        TP_TRY(tp_check_ppm_axis(ctx, tied->acquisition, "--filter-ppm"));
    tied->taps = tied->stop_hz.count + tied->stop_ppm.count ? tied->options.filter_length : 1;
    tied->rows = tied->points - tied->taps + 1;
    TP_TRY(check_bands(ctx, tied->stop_hz, width));
    return check_bands(ctx, tied->stop_ppm,
                       width / tp_acquisition_get(tied->acquisition, TP_FREQUENCY_MHZ));
}

bool tp_tied_has_shapes(const tp_tied *tied) {
    for (size_t i = TP_PRIOR_G; i < TP_PRIOR_PARAMETERS * tied->lines; i += TP_PRIOR_PARAMETERS)
        if (tied->slot_of[i] != TP_NO_SLOT || tied->values[i].initial > 0)
            return true;
    return false;
}

bool tp_tied_gives_model(const tp_tied *tied) {
    return tied->signal_count == 1 &&
           (tied->basis || tied->options.baseline == TP_ON || tp_tied_has_shapes(tied));
}

static tp_status check_size(tp_context *ctx, const tp_tied *tied) {
    static const char remedy[] = "fit fewer signals, lines or points at once";
    if (2 * tied->rows * tied->signal_count <= tied->variable_count)
        return TP_FAIL(ctx, TP_INVALID, "%zu points are too few for %zu free parameters",
                       tied->rows * tied->signal_count, tied->variable_count);
    TP_TRY(tp_check_entries(ctx, tied->variable_count + 1, 4 * (tied->variable_count + 1), remedy));
    return tp_check_entries(ctx, tied->points,
                            tied->lines * tied->signal_count + 2 * tied->slot_count, remedy);
}

tp_status tp_tied_pose(tp_context *ctx, const tp_input *input, tp_tied *tied) {
    tp_prior_value *values;
    TP_TRY(tp_prior_values(ctx, tied->prior, tied->acquisition, &values));
    tied->values = values;
    tied->signals = tp_scratch(ctx, tied->signal_count, sizeof(const tp_signal *));
    if (!tied->signals)
        return TP_NO_MEMORY;
    for (size_t s = 0; s < tied->signal_count; s++)
        tied->signals[s] = s ? input->signals[s - 1] : input->signal;
    TP_TRY(read_bands(ctx, tied));
    TP_TRY(tp_tied_choose_variables(ctx, tied));
    TP_TRY(check_size(ctx, tied));
    TP_SCRATCH(ctx, tied->guess->x, tied->variable_count);
    return tp_tied_choose_sums(ctx, tied);
}
