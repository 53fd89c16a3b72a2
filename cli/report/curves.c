#include "cli/report/curves.h"

#include <math.h>
#include <string.h>
#include <truepole/process.h>
#include <truepole/spectrum.h>

enum { LEAST_BINS = 2048 };

/* dt sum of c[n] exp(-2 pi i f (t0 + n dt)), by ascending f. A window that keeps everything is the
 * least work that gives the library's DFT. */
static tp_status transform(const report_curves *s, const tp_signal *signal,
                           double complex *spectrum) {
    const double dwell = tp_acquisition_get(tp_signal_acquisition(signal), TP_DWELL_S);
    const double begin = tp_acquisition_get(tp_signal_acquisition(s->signal), TP_BEGIN_TIME_S);
    tp_box_window_options options = tp_box_window_defaults();
    options.zero_fill = s->bins;
    options.hz_range = "-1e300:1e300";
    tp_result *result;
    TP_TRY(tp_box_window(s->ctx, signal, &options, &result));
    const double *dft = tp_result_field(result, "spectrum.dft")->values;
    memcpy(s->hz, tp_result_field(result, "spectrum.frequency_hz")->values,
           s->bins * sizeof *s->hz);
    for (size_t m = 0; m < s->bins; m++)
        spectrum[m] =
            dwell * (dft[2 * m] + I * dft[2 * m + 1]) * cexp(-2 * M_PI * I * s->hz[m] * begin);
    tp_result_free(result);
    return TP_OK;
}

/* The spectrum of the result's samples under `key`. */
static tp_status transform_field(const report_curves *s, const tp_result *result, const char *key,
                                 double complex *spectrum) {
    tp_signal *signal;
    TP_TRY(tp_result_signal(s->ctx, result, key, &signal));
    const tp_status status = transform(s, signal, spectrum);
    tp_signal_free(signal);
    return status;
}

static tp_status transform_widened(const report_curves *s, const tp_signal *signal, double gauss_hz,
                                   double complex *spectrum) {
    if (!(gauss_hz > 0))
        return transform(s, signal, spectrum);
    tp_modulate_options options = tp_modulate_defaults();
    options.gauss_hz = gauss_hz;
    tp_result *widened;
    TP_TRY(tp_modulate(s->ctx, signal, &options, &widened));
    const tp_status status = transform_field(s, widened, "samples", spectrum);
    tp_result_free(widened);
    return status;
}

static tp_status transform_lines(const report_curves *s, size_t count, const tp_line *values,
                                 double gauss_hz, double complex *spectrum) {
    bool any = false; /* methods refuse a signal that is all zero */
    for (size_t k = 0; k < count; k++)
        any |= values[k].amplitude != 0;
    memset(spectrum, 0, s->bins * sizeof *spectrum);
    if (!any)
        return TP_OK;
    tp_synth_options options = tp_synth_defaults();
    options.points = tp_signal_points(s->signal);
    tp_lines *lines;
    tp_signal *sum = NULL;
    TP_TRY(tp_lines_new(s->ctx, count, values, 0, &lines));
    tp_status status =
        tp_acquisition_merge(s->ctx, tp_lines_acquisition(lines), tp_signal_acquisition(s->signal));
    if (status == TP_OK)
        status = tp_synth(s->ctx, lines, &options, &sum);
    if (status == TP_OK)
        status = transform_widened(s, sum, gauss_hz, spectrum);
    tp_signal_free(sum);
    tp_lines_free(lines);
    return status;
}

bool report_in_model(const report_curves *s, size_t k) {
    return s->all || tp_fit_genuine(s->fit, k);
}

/* A line with a Gaussian part is its Lorentzian factor, widened. */
tp_status report_find_component(const report_curves *s, size_t k) {
    const double gauss_hz = tp_result_value(s->fit, "lines.gauss_hz", k);
    tp_line line = tp_fit_line(s->fit, k);
    if (gauss_hz > 0)
        line.damping_per_s = M_PI * tp_result_value(s->fit, "lines.lorentz_hz", k);
    return transform_lines(s, 1, &line, gauss_hz, s->component);
}

tp_status report_find_water(const report_curves *s, const report_view *view, size_t *count) {
    memset(s->water, 0, s->bins * sizeof *s->water);
    *count = 0;
    for (size_t k = 0; k < tp_fit_count(s->fit); k++) {
        if (!report_in_model(s, k) || !report_is_water(view, tp_fit_line(s->fit, k).frequency_hz))
            continue;
        TP_TRY(report_find_component(s, k));
        for (size_t m = 0; m < s->bins; m++)
            s->water[m] += s->component[m];
        ++*count;
    }
    return TP_OK;
}

/* A method whose model is more than its lines gives the samples under "model". */
bool report_has_own_model(const tp_fit *fit) {
    const tp_field *given = tp_result_field(fit, "model");
    return given && given->type == TP_COMPLEX;
}

static tp_status find_model(const report_curves *s) {
    if (report_has_own_model(s->fit))
        return transform_field(s, s->fit, "model", s->model);
    TP_NEW(s->ctx, tp_line, lines, tp_fit_count(s->fit));
    size_t count = 0;
    for (size_t k = 0; k < tp_fit_count(s->fit); k++)
        if (report_in_model(s, k))
            lines[count++] = tp_fit_line(s->fit, k);
    return transform_lines(s, count, lines, 0, s->model);
}

tp_status report_find_curves(const cli_call *call, const tp_signal *signal, const tp_fit *fit,
                             report_curves *s) {
    tp_context *ctx = call->ctx;
    *s = (report_curves){ctx, signal, fit, cli_value(call, "all") != NULL, LEAST_BINS};
    while (s->bins < TP_MIN(2 * tp_signal_points(signal), TP_MAX_POINTS))
        s->bins *= 2;
    TP_SCRATCH(ctx, s->hz, s->bins);
    TP_SCRATCH(ctx, s->x, s->bins);
    TP_SCRATCH(ctx, s->y, s->bins);
    TP_SCRATCH(ctx, s->data, s->bins);
    TP_SCRATCH(ctx, s->model, s->bins);
    TP_SCRATCH(ctx, s->water, s->bins);
    TP_SCRATCH(ctx, s->component, s->bins);
    TP_TRY(transform(s, signal, s->data));
    return find_model(s);
}
