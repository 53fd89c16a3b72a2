#include "cli/report/surface.h"

#include "cli/report/fit.h"

#include <math.h>

enum { SHOWN_PEAKS = 30 };

/* The colours span at most this ratio, so that a deep null does not use them up. */
static const double COLOUR_RANGE = 1e4;

typedef struct {
    const tp_signal *signal;
    const tp_result *surface;
} subject;

/* The amplitude of the smallest peak that is shown. */
static double least_shown(const tp_field *amplitudes) {
    double least = INFINITY;
    for (size_t round = 0; round < SHOWN_PEAKS; round++) {
        double next = 0;
        for (size_t p = 0; p < amplitudes->count; p++)
            if (amplitudes->values[p] < least)
                next = fmax(next, amplitudes->values[p]);
        least = next;
    }
    return least;
}

size_t cli_surface_peaks(const tp_result *surface, cli_table *table) {
    static const char *const keys[] = {"peaks.ppm", "peaks.frequency_hz", "peaks.damping_per_s",
                                       "peaks.amplitude", "peaks.phase_rad"};
    const tp_field *amplitudes = tp_result_field(surface, "peaks.amplitude");
    const double least = least_shown(amplitudes);
    size_t shown = 0;
    for (size_t row = 0; row <= amplitudes->count; row++) {
        if (row > 0 && amplitudes->values[row - 1] < least)
            continue;
        shown += row > 0;
        cli_table_row(table);
        for (size_t i = !tp_result_field(surface, keys[0]); i < TP_LENGTH(keys); i++)
            row ? cli_table_number(table, tp_result_value(surface, keys[i], row - 1), 6)
                : cli_table_cell(table, "%s", strchr(keys[i], '.') + 1);
    }
    return shown;
}

static void mark_peaks(plot_panel *panel, const tp_result *surface, bool in_ppm) {
    const tp_field *amplitudes = tp_result_field(surface, "peaks.amplitude");
    const double least = least_shown(amplitudes);
    plot_series *marks = plot_add_series(
        panel, (plot_style){"largest peaks", PLOT_VERMILION, PLOT_NO_LINE, PLOT_RING});
    for (size_t p = 0; p < amplitudes->count; p++) {
        const plot_point at = {
            tp_result_value(surface, in_ppm ? "peaks.ppm" : "peaks.frequency_hz", p),
            tp_result_value(surface, "peaks.damping_per_s", p)};
        if (amplitudes->values[p] >= least)
            plot_put_noted(marks, at, "%.6g %s, %.4g/s\namplitude %.5g, phase %.3f rad", at.x,
                           in_ppm ? "ppm" : "Hz", at.y, amplitudes->values[p],
                           tp_result_value(surface, "peaks.phase_rad", p));
    }
}

static tp_status draw(FILE *page, tp_context *ctx, const tp_result *surface) {
    const tp_field *S = tp_result_field(surface, "amplitude"),
                   *ppm = tp_result_field(surface, "ppm");
    const tp_field *damping = tp_result_field(surface, "damping_per_s");
    const double *x = (ppm ? ppm : tp_result_field(surface, "frequency_hz"))->values;
    const size_t columns = S->columns;
    TP_NEW(ctx, double, height, S->count);
    double largest = 0;
    for (size_t i = 0; i < S->count; i++)
        largest = fmax(largest, height[i] = hypot(S->values[2 * i], S->values[2 * i + 1]));
    for (size_t i = 0; i < S->count; i++)
        height[i] = fmax(height[i], largest / COLOUR_RANGE);

    PLOT_FIGURE(figure, "Surface and projections");
    plot_axis across = {NULL, fmin(x[0], x[columns - 1]), fmax(x[0], x[columns - 1]),
                        .reversed = ppm != NULL};
    plot_panel *panel = plot_add_panel(&figure, 280, across, (plot_axis){"Damping (1/s)"});
    plot_set_map(panel, (plot_map){damping->count,
                                   columns,
                                   height,
                                   x[0],
                                   x[columns - 1],
                                   damping->values[0],
                                   damping->values[damping->count - 1],
                                   {"Amplitude", .log = true}});
    mark_peaks(panel, surface, ppm != NULL);
    panel = plot_add_panel(&figure, 160, across, (plot_axis){"Amplitude"});
    plot_curve(panel, (plot_style){"projection", PLOT_BLUE, PLOT_THIN}, columns, x,
               tp_result_field(surface, "projection")->values);
    plot_curve(panel, (plot_style){"projection of the peaks", PLOT_VERMILION, PLOT_THIN}, columns,
               x, tp_result_field(surface, "peak_projection")->values);
    across.label = ppm ? "Chemical shift (ppm)" : "Frequency (Hz)";
    plot_curve(plot_add_panel(&figure, 110, across, (plot_axis){"|DFT|/points"}),
               (plot_style){"Fourier", PLOT_BLACK, PLOT_THIN}, columns, x,
               tp_result_field(surface, "dft_magnitude")->values);
    plot_write(page, &figure,
               "Filter length %.0f. A projection is the largest amplitude over the damping.",
               tp_result_value(surface, "options.filter_length", 0));
    return TP_OK;
}

static tp_status write_surface(FILE *page, const cli_call *call, const void *user) {
    const subject *s = user;
    CLI_TABLE(table);
    report_acquisition(page, s->signal);
    report_heading(page, s->surface);
    TP_TRY(draw(page, call->ctx, s->surface));
    markup_element(page, "h3", "The %zu largest of %zu peaks",
                   cli_surface_peaks(s->surface, &table),
                   tp_result_field(s->surface, "peaks.amplitude")->count);
    report_table(page, &table, NULL);
    return TP_OK;
}

void report_surface(cli_task *task, const tp_signal *signal, const tp_result *surface) {
    report_summarise(task, "Peaks", (double)tp_result_field(surface, "peaks.amplitude")->count);
    report_summarise(task, "Digits", tp_result_digits(surface));
    report_section(task, write_surface, &(subject){signal, surface});
}
