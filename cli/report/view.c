#include "cli/report/view.h"

#include "core/bands.h"

#include <math.h>
#include <string.h>

static const tp_band METABOLITES = {0.5, 4.2};

static report_view in_hz(const tp_acquisition *acquisition) {
    const double edge = 0.5 / tp_acquisition_get(acquisition, TP_DWELL_S);
    return (report_view){"Whole spectrum", {"Frequency (Hz)", -edge, edge}, 0, 1};
}

report_view report_whole_view(const tp_acquisition *acquisition) {
    const double mhz = tp_acquisition_get(acquisition, TP_FREQUENCY_MHZ);
    const double centre = tp_acquisition_get(acquisition, TP_CENTRE_PPM);
    report_view view = in_hz(acquisition);
    if (isnan(mhz))
        return view;
    const double edge = view.axis.high / mhz;
    view.axis = (plot_axis){"Chemical shift (ppm)", centre - edge, centre + edge, .reversed = true};
    view.origin = centre;
    view.per_hz = -1 / mhz;
    return view;
}

double report_place(const report_view *view, double frequency_hz) {
    return view->origin + view->per_hz * frequency_hz;
}

bool report_shows(const report_view *view, double frequency_hz) {
    const double x = report_place(view, frequency_hz);
    return view->axis.low <= x && x <= view->axis.high;
}

const char *report_unit(const report_view *view) { return view->axis.reversed ? "ppm" : "Hz"; }

bool report_is_water(const report_view *view, double frequency_hz) {
    const double ppm = report_place(view, frequency_hz);
    return view->beside_water && REPORT_WATER_LOW <= ppm && ppm <= REPORT_WATER_HIGH;
}

/* Adds the part of `whole` that lies in the band, if there is any. */
static void add_view(report_view whole, const tp_acquisition *acquisition, tp_band band,
                     report_view *views, size_t *count) {
    const char *nucleus = tp_acquisition_nucleus(acquisition);
    plot_axis *axis = &whole.axis;
    axis->low = fmax(axis->low, band.low);
    axis->high = fmin(axis->high, band.high);
    if (!(axis->low < axis->high) || *count == REPORT_MOST_VIEWS)
        return;
    whole.beside_water = axis->reversed && (!nucleus || strcmp(nucleus, "1H") == 0) &&
                         (axis->high <= REPORT_WATER_LOW || axis->low >= REPORT_WATER_HIGH);
    const int digits = axis->high - axis->low < fabs(axis->high) / 10 ? 8 : 4;
    snprintf(whole.title, sizeof whole.title, "Spectrum from %.*g to %.*g %s", digits,
             axis->reversed ? axis->high : axis->low, digits,
             axis->reversed ? axis->low : axis->high, report_unit(&whole));
    views[(*count)++] = whole;
}

static tp_status add_ranges(tp_context *ctx, const char *text, report_view whole,
                            const tp_acquisition *acquisition, report_view *views, size_t *count) {
    tp_bands ranges;
    TP_TRY(tp_bands_parse(ctx, "a range", text, &ranges));
    for (size_t i = 0; i < ranges.count; i++)
        add_view(whole, acquisition, ranges.bands[i], views, count);
    return TP_OK;
}

static tp_status add_chosen(const cli_call *call, const tp_acquisition *acquisition,
                            const tp_result *result, report_view *views, size_t *count) {
    static const char *const sources[][2] = {{"ppm-range", "options.ppm_range"},
                                             {"hz-range", "options.hz_range"}};
    const report_view wholes[] = {report_whole_view(acquisition), in_hz(acquisition)};
    for (size_t i = 0; i < TP_LENGTH(sources); i++) {
        const char *text;
        for (size_t place = 0; (text = cli_next_value(call, sources[i][0], &place));)
            TP_TRY(add_ranges(call->ctx, text, wholes[i], acquisition, views, count));
        text = tp_result_text(result, sources[i][1], 0);
        TP_TRY(add_ranges(call->ctx, text && *text ? text : NULL, wholes[i], acquisition, views,
                          count));
    }
    return TP_OK;
}

/* The genuine lines with three widths to either side, and a margin. */
static tp_band span_of(const report_view *whole, const tp_fit *fit) {
    tp_band span = {INFINITY, -INFINITY};
    for (size_t k = 0; k < tp_fit_count(fit); k++) {
        const tp_line line = tp_fit_line(fit, k);
        const double x = report_place(whole, line.frequency_hz);
        const double reach = fabs(3 * line.damping_per_s / M_PI * whole->per_hz);
        if (tp_fit_genuine(fit, k))
            span = (tp_band){fmin(span.low, x - reach), fmax(span.high, x + reach)};
    }
    const double margin = fmax(span.high - span.low, (whole->axis.high - whole->axis.low) / 10) / 8;
    return (tp_band){span.low - margin, span.high + margin};
}

tp_status report_close_views(const cli_call *call, const tp_acquisition *acquisition,
                             const tp_fit *fit, report_view views[REPORT_MOST_VIEWS],
                             size_t *count) {
    const report_view whole = report_whole_view(acquisition);
    *count = 0;
    TP_TRY(add_chosen(call, acquisition, fit, views, count));
    if (*count > 0)
        return TP_OK;
    add_view(whole, acquisition, METABOLITES, views, count);
    if (*count > 0 && views[0].beside_water)
        return TP_OK;
    *count = 0;
    const tp_band span = span_of(&whole, fit);
    if (span.high - span.low < 0.6 * (whole.axis.high - whole.axis.low))
        add_view(whole, acquisition, span, views, count);
    return TP_OK;
}
