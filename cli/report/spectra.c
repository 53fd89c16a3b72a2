/* The spectrum of a signal beside that of its fit. */
#include "cli/report/curves.h"
#include "cli/report/fit.h"

#include <math.h>

enum { MOST_COMPONENTS = 60 };

/* How a figure makes a real curve of a spectrum. */
typedef struct {
    const report_view *view;
    bool magnitude;
    double turn; /* the phase that is taken away */
} display;

/* Of the line's peak if the view shows it, and otherwise 0. */
static double height_of(const report_curves *s, const report_view *view, size_t k) {
    const tp_line line = tp_fit_line(s->fit, k);
    const double duration = tp_signal_points(s->signal) *
                            tp_acquisition_get(tp_signal_acquisition(s->signal), TP_DWELL_S);
    return report_in_model(s, k) && report_shows(view, line.frequency_hz)
               ? fabs(line.amplitude) / fmax(M_PI * report_linewidth(s->fit, k), 1 / duration)
               : 0;
}

/* The mean phase of the peaks, in whole degrees. */
static double mean_phase(const report_curves *s, const report_view *view) {
    double complex sum = 0;
    for (size_t k = 0; k < tp_fit_count(s->fit); k++) {
        const tp_line line = tp_fit_line(s->fit, k);
        sum += height_of(s, view, k) * cexp(I * line.phase_rad);
    }
    return round(carg(sum) * 180 / M_PI);
}

static plot_series *draw(const report_curves *s, plot_panel *panel, const display *d,
                         plot_style style, const double complex *spectrum,
                         const double complex *less) {
    const double complex turn = cexp(-I * d->turn * M_PI / 180);
    for (size_t m = 0; m < s->bins; m++) {
        const double complex value = spectrum[m] - (less ? less[m] : 0);
        s->x[m] = report_place(d->view, s->hz[m]);
        s->y[m] = d->magnitude ? cabs(value) : creal(value * turn);
    }
    return plot_curve(panel, style, s->bins, s->x, s->y);
}

static tp_status draw_components(const report_curves *s, plot_figure *figure, const display *d,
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
        const plot_style style = {NULL, drawn++ % PLOT_BLACK, PLOT_THIN};
        TP_TRY(report_find_component(s, k));
        plot_describe(draw(s, panel, d, style, s->component, NULL), "%s",
                      report_line_note(s->fit, k, note));
    }
    return TP_OK;
}

static void write_figure(FILE *page, plot_figure *figure, const report_curves *s, const display *d,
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
               report_has_own_model(s->fit) ? "all that the method fits"
               : s->all                     ? "every pole"
                                            : "the genuine lines",
               without, tallest);
}

static tp_status draw_view(FILE *page, const report_curves *s, const report_view *view,
                           bool magnitude) {
    TP_SCOPE(s->ctx);
    const display d = {view, magnitude, mean_phase(s, view)};
    size_t water, components = 0;
    TP_TRY(report_find_water(s, view, &water));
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

static tp_status draw_magnitudes(FILE *page, const report_curves *s, const report_view *views,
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
    TP_SCOPE(call->ctx);
    report_curves s;
    TP_TRY(report_find_curves(call, signal, fit, &s));
    report_view views[REPORT_MOST_VIEWS + 1];
    size_t count;
    TP_TRY(report_close_views(call, tp_signal_acquisition(signal), fit, views, &count));
    views[count++] = report_whole_view(tp_signal_acquisition(signal));
    for (size_t i = 0; i < count; i++)
        TP_TRY(draw_view(page, &s, &views[i], false));
    return draw_magnitudes(page, &s, views, count);
}
