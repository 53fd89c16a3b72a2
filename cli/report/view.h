/* The axis of a spectrum, and the parts of it that are worth a figure. */
#ifndef TP_CLI_REPORT_VIEW_H
#define TP_CLI_REPORT_VIEW_H

#include "cli/report/page.h"

enum { REPORT_MOST_VIEWS = 6 };

typedef struct {
    char title[96];
    plot_axis axis;        /* in ppm falling to the right, or in Hz */
    double origin, per_hz; /* a frequency f lies at origin + per_hz f */
    bool beside_water;
} report_view;

/* All that the dwell time allows: in ppm if the acquisition has that axis. */
report_view report_whole_view(const tp_acquisition *acquisition);

double report_place(const report_view *view, double frequency_hz);
bool report_shows(const report_view *view, double frequency_hz);
const char *report_unit(const report_view *view);

/* The ranges of --ppm-range and --hz-range, or the region that a method kept. Without those, the
 * metabolites of a proton spectrum, or else the span of the genuine lines if that is narrow. */
TP_CHECKED tp_status report_close_views(const cli_call *call, const tp_acquisition *acquisition,
                                        const tp_fit *fit, report_view views[REPORT_MOST_VIEWS],
                                        size_t *count);

/* Whether the line is one of those that a view beside the water leaves out. */
bool report_is_water(const report_view *view, double frequency_hz);
#define REPORT_WATER_LOW 4.3
#define REPORT_WATER_HIGH 5.1

#endif
