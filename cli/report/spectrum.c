/* The report of `truepole spectrum`. */
#include "cli/report/fit.h"
#include "cli/report/reports.h"

#include <math.h>

enum { MOST_COMPONENTS = 60, MOST_MARKS = 10000 };

typedef struct {
    const tp_signal *signal;
    const tp_result *result;
    size_t bins;
    double *x, *y;
} subject;

static const struct {
    const char *key, *name;
} SPECTRA[] = {
    {"spectrum.dft", "DFT"},
    {"spectrum.non_parametric", "Non-parametric"},
    {"spectrum.parametric", "Parametric"},
    {"spectrum.ersatz", "Ersatz"},
    {"spectrum.averaged", "Averaged"},
    {"spectrum.windowed", "Windowed"},
    {"spectrum.continued", "Continued"},
};

static double real_or_magnitude(const double *pair, bool magnitude) {
    return magnitude ? hypot(pair[0], pair[1]) : pair[0];
}

static plot_series *draw(const subject *s, plot_panel *panel, const report_view *view,
                         plot_style style, const double *values, bool magnitude) {
    const double *hz = tp_result_field(s->result, "spectrum.frequency_hz")->values;
    for (size_t m = 0; m < s->bins; m++) {
        s->x[m] = report_place(view, hz[m]);
        s->y[m] = real_or_magnitude(values + 2 * m, magnitude);
    }
    return plot_curve(panel, style, s->bins, s->x, s->y);
}

static plot_axis shared_axis(const report_view *view, bool last) {
    plot_axis axis = view->axis;
    axis.label = last ? axis.label : NULL;
    return axis;
}

static void draw_spectra(FILE *page, const subject *s, const report_view *view, bool magnitude) {
    char title[sizeof view->title + 32];
    snprintf(title, sizeof title, "%s, %s", view->title, magnitude ? "magnitudes" : "real parts");
    PLOT_FIGURE(figure, title);
    size_t last = 0;
    for (size_t i = 0; i < TP_LENGTH(SPECTRA); i++)
        last = tp_result_field(s->result, SPECTRA[i].key) ? i : last;
    for (size_t i = 0; i <= last; i++) {
        const tp_field *field = tp_result_field(s->result, SPECTRA[i].key);
        if (field)
            draw(s,
                 plot_add_panel(&figure, 150, shared_axis(view, i == last),
                                (plot_axis){SPECTRA[i].name}),
                 view, (plot_style){NULL, i ? PLOT_BLUE : PLOT_BLACK, PLOT_THIN}, field->values,
                 magnitude);
    }
    plot_write(page, &figure, "The columns of the table \"spectrum\", each on a scale of its own.");
}

static bool is_kept(const subject *s, size_t k) {
    return tp_result_value(s->result, "lines.kept", k) == 1;
}

static double height_in(const subject *s, const report_view *view, size_t k) {
    return is_kept(s, k) && report_shows(view, tp_fit_line(s->result, k).frequency_hz)
               ? fabs(tp_result_value(s->result, "lines.height_ersatz_finite", k))
               : 0;
}

static bool is_among_tallest(const subject *s, const report_view *view, size_t k) {
    const double height = height_in(s, view, k);
    size_t taller = 0;
    for (size_t j = 0; height > 0 && j < tp_fit_count(s->result); j++)
        taller += height_in(s, view, j) > height;
    return height > 0 && taller < MOST_COMPONENTS;
}

/* The matrices have a row for each kept pole. */
static void draw_components(FILE *page, const subject *s, const report_view *view) {
    const tp_field *kinds[] = {tp_result_field(s->result, "usual_components"),
                               tp_result_field(s->result, "ersatz_components")};
    if (!kinds[0] || !kinds[1])
        return;
    PLOT_FIGURE(figure, "Usual and ersatz components");
    plot_panel *panels[] = {
        plot_add_panel(&figure, 180, shared_axis(view, false), (plot_axis){"Usual"}),
        plot_add_panel(&figure, 180, view->axis, (plot_axis){"Ersatz"})};
    for (size_t k = 0, row = 0; k < tp_fit_count(s->result); row += is_kept(s, k++)) {
        char note[REPORT_LINE_NOTE_SIZE];
        for (size_t i = 0; i < TP_LENGTH(kinds) && is_among_tallest(s, view, k); i++)
            plot_describe(draw(s, panels[i], view, (plot_style){NULL, row % PLOT_BLACK, PLOT_THIN},
                               kinds[i]->values + 2 * row * s->bins, false),
                          "%s", report_line_note(s->result, k, note));
    }
    plot_write(page, &figure,
               "Real parts, of at most the %d tallest in view. An ersatz component has its phase "
               "set to 0.",
               MOST_COMPONENTS);
}

static void put_pole(plot_series *series, const subject *s, const report_view *view, size_t j) {
    const double line = tp_result_value(s->result, "poles.line", j);
    const plot_point point = {
        report_place(view, tp_result_value(s->result, "poles.frequency_hz", j)),
        tp_result_value(s->result, "poles.order", j)};
    plot_put_noted(series, point, "order %.0f%s\n%.6g %s\nwidth %.4g Hz\namplitude %.4g", point.y,
                   isnan(line) ? "" : ", stable", point.x, report_unit(view),
                   tp_result_value(s->result, "poles.damping_per_s", j) / M_PI,
                   tp_result_value(s->result, "poles.amplitude", j));
}

/* Draws one order in `stride`, and returns that. */
static size_t draw_orders(plot_panel *panel, const subject *s, const report_view *view) {
    const tp_field *orders = tp_result_field(s->result, "poles.order");
    const double *hz = tp_result_field(s->result, "poles.frequency_hz")->values;
    plot_series *growing =
        plot_add_series(panel, (plot_style){"growing", PLOT_GREY, PLOT_NO_LINE, PLOT_CROSS, true});
    plot_series *damped = plot_add_series(
        panel, (plot_style){"damped, not stable", PLOT_ORANGE, PLOT_NO_LINE, PLOT_TRIANGLE, true});
    plot_series *stable =
        plot_add_series(panel, (plot_style){"stable", PLOT_BLUE, PLOT_NO_LINE, PLOT_DOT, true});
    size_t shown = 0;
    for (size_t j = 0; j < orders->count; j++)
        shown += report_shows(view, hz[j]);
    const size_t stride = 1 + shown / MOST_MARKS;
    for (size_t j = 0, level = 0; j < orders->count; j++) {
        level += j > 0 && orders->values[j] != orders->values[j - 1];
        const bool grows = tp_result_value(s->result, "poles.damping_per_s", j) < 0;
        const bool is_stable = !isnan(tp_result_value(s->result, "poles.line", j));
        if (level % stride == 0 && report_shows(view, hz[j]))
            put_pole(is_stable ? stable : grows ? growing : damped, s, view, j);
    }
    return stride;
}

static void draw_stabilisation(FILE *page, const subject *s, const report_view *view, bool whole) {
    PLOT_FIGURE(figure, whole ? "Stabilisation diagram" : "Stabilisation diagram, close");
    draw(s, plot_add_panel(&figure, 120, shared_axis(view, false), (plot_axis){"|DFT|"}), view,
         (plot_style){NULL, PLOT_BLACK, PLOT_THIN},
         tp_result_field(s->result, "spectrum.dft")->values, true);
    const size_t stride = draw_orders(
        plot_add_panel(&figure, 320, view->axis, (plot_axis){"Order", .whole = true}), s, view);
    char thinned[64] = "";
    if (stride > 1)
        snprintf(thinned, sizeof thinned, " One order in %zu is drawn.", stride);
    plot_write(page, &figure, "The poles of each order. Those of a stable line form a column.%s",
               thinned);
}

static void list_stable_lines(FILE *page, const subject *s) {
    const report_view view = report_whole_view(tp_signal_acquisition(s->signal));
    CLI_TABLE(table);
    cli_table_header(&table, view.axis.reversed ? "Line,ppm" : "Line");
    static const char *const headings[] = {"Frequency (Hz)", "Damping (1/s)", "Amplitude",
                                           "Phase (rad)"};
    for (tp_parameter p = 0; p < TP_PARAMETERS; p++) {
        cli_table_cell(&table, "%s", headings[p]);
        cli_table_cell(&table, "spread");
    }
    for (size_t k = 0; k < tp_fit_count(s->result); k++) {
        cli_table_row(&table);
        cli_table_cell(&table, "%zu", k + 1);
        if (view.axis.reversed)
            cli_table_number(&table, tp_result_value(s->result, "lines.ppm", k), 5);
        for (size_t i = 0; i < 2 * TP_PARAMETERS; i++) {
            char key[64];
            snprintf(key, sizeof key, "lines.%s%s", i % 2 ? "spread." : "",
                     tp_parameter_key(i / 2));
            cli_table_number(&table, tp_result_value(s->result, key, k), i % 2 ? 2 : 6);
        }
    }
    markup_element(page, "h3", "Stable lines: %zu", tp_fit_count(s->result));
    markup_element(page, "p", "Their spread is no error bar: all orders see the same noise.");
    report_table(page, &table, NULL);
}

static void draw_passes(FILE *page, const tp_result *result) {
    static const char *const keys[][2] = {{"passes.change", "change from the pass before"},
                                          {"passes.spread", "spread over the orders"}};
    const tp_field *passes = tp_result_field(result, "passes.pass");
    if (!passes)
        return;
    PLOT_FIGURE(figure, "Passes of averaging");
    plot_panel *panel = plot_add_panel(&figure, 200, (plot_axis){"Pass", .whole = true},
                                       (plot_axis){"Relative to the spectrum", .log = true});
    for (size_t i = 0; i < TP_LENGTH(keys); i++)
        plot_curve(panel, plot_nth_style(keys[i][1], i, PLOT_SOLID), passes->count, passes->values,
                   tp_result_field(result, keys[i][0])->values);
    plot_write(page, &figure, "A small spread over the orders is no sign of accuracy.");
}

static tp_status write_spectrum(FILE *page, const cli_call *call, const void *user) {
    subject s = *(const subject *)user;
    const tp_acquisition *acquisition = tp_signal_acquisition(s.signal);
    const bool over_orders = tp_result_field(s.result, "poles.order");
    report_view views[REPORT_MOST_VIEWS + 1];
    size_t count;
    s.bins = tp_result_field(s.result, "spectrum.frequency_hz")->count;
    TP_SCRATCH(call->ctx, s.x, s.bins);
    TP_SCRATCH(call->ctx, s.y, s.bins);
    TP_TRY(report_close_views(call, acquisition, s.result, views, &count));
    views[count++] = report_whole_view(acquisition);
    report_acquisition(page, s.signal);
    report_heading(page, s.result);
    for (size_t i = 0; over_orders && i < count; i++)
        draw_stabilisation(page, &s, &views[i], i + 1 == count);
    if (over_orders) {
        list_stable_lines(page, &s);
        return TP_OK;
    }
    for (size_t i = 0; i < count; i++)
        draw_spectra(page, &s, &views[i], false);
    fputs("<details><summary>The same as magnitudes, which need no phase</summary>\n", page);
    for (size_t i = 0; i < count; i++)
        draw_spectra(page, &s, &views[i], true);
    fputs("</details>\n", page);
    draw_components(page, &s, &views[0]);
    draw_passes(page, s.result);
    if (!tp_result_field(s.result, "lines.genuine"))
        return TP_OK;
    markup_element(page, "h3", "The fit behind the envelopes");
    return report_fit_in_full(page, call, s.signal, s.result);
}

void report_spectrum(cli_task *task, const tp_signal *signal, const tp_result *result) {
    if (tp_result_field(result, "poles.order"))
        report_summarise(task, "Stable lines", tp_fit_count(result));
    report_summarise(task, "Digits", tp_result_digits(result));
    report_section(task, write_spectrum, &(subject){signal, result});
}
