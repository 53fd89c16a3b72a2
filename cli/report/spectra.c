/* The spectrum of a signal beside that of its fit. */
#include "cli/report/fit.h"

#include <complex.h>
#include <math.h>
#include <string.h>
#include <truepole/spectrum.h>

enum { MOST_COMPONENTS = 60, LEAST_BINS = 2048 };

typedef struct {
    tp_context *ctx;
    const tp_signal *signal;
    const tp_fit *fit;
    bool all; /* spurious poles are part of the model */
    size_t bins;
    double *hz, *x, *y;
    double complex *data, *model, *water, *component;
} spectra;

/* How a figure makes a real curve of a spectrum. */
typedef struct {
    const report_view *view;
    bool magnitude;
    double turn; /* the phase that is taken away */
} display;

/* dt sum of c[n] exp(-2 pi i f (t0 + n dt)), by ascending f. A window that keeps everything is the
 * least work that gives the library's DFT. */
static tp_status transform(const spectra *s, const tp_signal *signal, double complex *spectrum) {
    const double dwell = tp_acquisition_get(tp_signal_acquisition(signal), TP_DWELL_S);
    const double begin = tp_acquisition_get(tp_signal_acquisition(s->signal), TP_BEGIN_TIME_S);
    tp_box_window_options options = tp_box_window_defaults();
    options.zero_fill = s->bins;
    options.keep_hz = "-1e300:1e300";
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

static tp_status transform_lines(const spectra *s, size_t count, const tp_line *values,
                                 double complex *spectrum) {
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
        status = transform(s, sum, spectrum);
    tp_signal_free(sum);
    tp_lines_free(lines);
    return status;
}

static bool in_model(const spectra *s, size_t k) { return s->all || tp_fit_genuine(s->fit, k); }

/* The model's lines; with a view, only those that it takes for water. */
static tp_status transform_model(const spectra *s, const report_view *water, size_t *count,
                                 double complex *spectrum) {
    TP_NEW(s->ctx, tp_line, lines, tp_fit_count(s->fit));
    *count = 0;
    for (size_t k = 0; k < tp_fit_count(s->fit); k++)
        if (in_model(s, k) &&
            (!water || report_is_water(water, tp_fit_line(s->fit, k).frequency_hz)))
            lines[(*count)++] = tp_fit_line(s->fit, k);
    return transform_lines(s, *count, lines, spectrum);
}

/* A method whose model is more than its lines gives the samples under "model". */
static tp_status find_model(const spectra *s) {
    const tp_field *given = tp_result_field(s->fit, "model");
    size_t count;
    if (!given || given->type != TP_COMPLEX)
        return transform_model(s, NULL, &count, s->model);
    tp_signal *model;
    TP_TRY(tp_result_signal(s->ctx, s->fit, "model", &model));
    const tp_status status = transform(s, model, s->model);
    tp_signal_free(model);
    return status;
}

/* Of the line's peak if the view shows it, and otherwise 0. */
static double height_of(const spectra *s, const report_view *view, size_t k) {
    const tp_line line = tp_fit_line(s->fit, k);
    const double duration = tp_signal_points(s->signal) *
                            tp_acquisition_get(tp_signal_acquisition(s->signal), TP_DWELL_S);
    return in_model(s, k) && report_shows(view, line.frequency_hz)
               ? fabs(line.amplitude) / fmax(line.damping_per_s, 1 / duration)
               : 0;
}

/* The mean phase of the peaks, in whole degrees. */
static double mean_phase(const spectra *s, const report_view *view) {
    double complex sum = 0;
    for (size_t k = 0; k < tp_fit_count(s->fit); k++) {
        const tp_line line = tp_fit_line(s->fit, k);
        sum += height_of(s, view, k) * cexp(I * line.phase_rad);
    }
    return round(carg(sum) * 180 / M_PI);
}

static plot_series *draw(const spectra *s, plot_panel *panel, const display *d, plot_style style,
                         const double complex *spectrum, const double complex *less) {
    const double complex turn = cexp(-I * d->turn * M_PI / 180);
    for (size_t m = 0; m < s->bins; m++) {
        const double complex value = spectrum[m] - (less ? less[m] : 0);
        s->x[m] = report_place(d->view, s->hz[m]);
        s->y[m] = d->magnitude ? cabs(value) : creal(value * turn);
    }
    return plot_curve(panel, style, s->bins, s->x, s->y);
}

static tp_status draw_components(const spectra *s, plot_figure *figure, const display *d,
                                 size_t count) {
    plot_panel *panel = plot_add_panel(figure, 150, d->view->axis, (plot_axis){"Components"});
    for (size_t k = 0, drawn = 0; k < tp_fit_count(s->fit); k++) {
        const double height = height_of(s, d->view, k);
        size_t taller = 0;
        for (size_t j = 0; count > MOST_COMPONENTS && height > 0 && j < tp_fit_count(s->fit); j++)
            taller += height_of(s, d->view, j) > height;
        if (!(height > 0) || taller >= MOST_COMPONENTS)
            continue;
        char note[REPORT_LINE_NOTE_SIZE];
        const tp_line line = tp_fit_line(s->fit, k);
        const plot_style style = {NULL, drawn++ % PLOT_BLACK, PLOT_THIN};
        TP_TRY(transform_lines(s, 1, &line, s->component));
        plot_describe(draw(s, panel, d, style, s->component, NULL), "%s",
                      report_line_note(s->fit, k, note));
    }
    return TP_OK;
}

static void write_figure(FILE *page, plot_figure *figure, const spectra *s, const display *d,
                         size_t components, size_t water) {
    char turned[96] = "", without[160] = "", tallest[96] = "";
    if (!d->magnitude && d->turn != 0)
        snprintf(turned, sizeof turned, ", turned by %.0f\u00b0 to set the peaks upright",
                 -d->turn);
    if (water > 0)
        snprintf(without, sizeof without,
                 " Water, the %zu line%s from %g to %g ppm, is taken from both data and model.",
                 water, report_plural(water), REPORT_WATER_HIGH, REPORT_WATER_LOW);
    if (components > MOST_COMPONENTS)
        snprintf(tallest, sizeof tallest, " The %d tallest of %zu components are drawn.",
                 MOST_COMPONENTS, components);
    plot_write(page, figure,
               "%s of the Fourier transform, in the signal's unit times seconds%s. The model holds "
               "%s.%s%s",
               d->magnitude ? "Magnitude" : "Real part", turned,
               s->all ? "every pole" : "the genuine lines", without, tallest);
}

static tp_status draw_view(FILE *page, const spectra *s, const report_view *view, bool magnitude) {
    TP_SCOPE(s->ctx);
    const display d = {view, magnitude, mean_phase(s, view)};
    size_t water, components = 0;
    TP_TRY(transform_model(s, view, &water, s->water));
    for (size_t k = 0; !magnitude && k < tp_fit_count(s->fit); k++)
        components += height_of(s, view, k) > 0;
    char title[sizeof view->title + 16];
    snprintf(title, sizeof title, "%s%s", view->title, magnitude ? ", magnitude" : "");
    PLOT_FIGURE(figure, title);
    plot_axis shared = view->axis;
    shared.label = NULL;
    plot_panel *panel =
        plot_add_panel(&figure, 240, shared, (plot_axis){magnitude ? "Magnitude" : "Real part"});
    draw(s, panel, &d, (plot_style){"data", PLOT_BLACK, PLOT_THIN}, s->data, s->water);
    draw(s, panel, &d, (plot_style){"model", PLOT_VERMILION, PLOT_SOLID}, s->model, s->water);
    panel = plot_add_panel(&figure, 80, components ? shared : view->axis, (plot_axis){"Residual"});
    draw(s, panel, &d, (plot_style){"residual", PLOT_BLUE, PLOT_THIN}, s->data, s->model);
    if (components > 0)
        TP_TRY(draw_components(s, &figure, &d, components));
    write_figure(page, &figure, s, &d, components, water);
    return TP_OK;
}

static tp_status draw_magnitudes(FILE *page, const spectra *s, const report_view *views,
                                 size_t count) {
    tp_status status = TP_OK;
    fputs("<details><summary>The same as magnitudes, which need no phase</summary>\n", page);
    for (size_t i = 0; i < count && status == TP_OK; i++)
        status = draw_view(page, s, &views[i], true);
    fputs("</details>\n", page);
    return status;
}

tp_status report_spectra(FILE *page, const cli_call *call, const tp_signal *signal,
                         const tp_fit *fit) {
    tp_context *ctx = call->ctx;
    TP_SCOPE(ctx);
    spectra s = {ctx, signal, fit, cli_value(call, "all") != NULL, LEAST_BINS};
    while (s.bins < TP_MIN(2 * tp_signal_points(signal), TP_MAX_POINTS))
        s.bins *= 2;
    TP_SCRATCH(ctx, s.hz, s.bins);
    TP_SCRATCH(ctx, s.x, s.bins);
    TP_SCRATCH(ctx, s.y, s.bins);
    TP_SCRATCH(ctx, s.data, s.bins);
    TP_SCRATCH(ctx, s.model, s.bins);
    TP_SCRATCH(ctx, s.water, s.bins);
    TP_SCRATCH(ctx, s.component, s.bins);
    TP_TRY(transform(&s, signal, s.data));
    TP_TRY(find_model(&s));
    report_view views[REPORT_MOST_VIEWS + 1];
    size_t count;
    TP_TRY(report_close_views(call, tp_signal_acquisition(signal), fit, views, &count));
    views[count++] = report_whole_view(tp_signal_acquisition(signal));
    for (size_t i = 0; i < count; i++)
        TP_TRY(draw_view(page, &s, &views[i], false));
    return draw_magnitudes(page, &s, views, count);
}
