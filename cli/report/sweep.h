/* One experiment of a study as figures: statistics over one axis, with a series for each method and
 * each value of the other axes. */
#ifndef TP_CLI_REPORT_SWEEP_H
#define TP_CLI_REPORT_SWEEP_H

#include "cli/report/page.h"
#include "verify/study/plan.h"

typedef struct {
    const tp_group *groups;
    size_t count;
    const json_t *rows;  /* of the whole summary */
    const size_t *first; /* group g has the rows first[g] to first[g + 1] - 1 */
} report_experiment;

typedef struct {
    const char *subject, *statistic;
    plot_axis axis;
    const char *beside, *beside_name; /* a statistic to draw dashed; or NULL */
} report_statistic;

typedef struct {
    const char *title, *caption;
    report_statistic panels[TP_PARAMETERS]; /* those that the summary has are drawn */
    const char *over;                       /* the axis to prefer, if it is swept */
    bool of_lines;                          /* the statistics are given line by line */
    const char *level_name;                 /* of a dashed level in each panel; or NULL */
    double level;
} report_chart;

TP_CHECKED tp_status report_sweep(FILE *page, tp_context *ctx, const report_experiment *experiment,
                                  const report_chart *chart);

#endif
