/* The report of `truepole study`, from the rows of summary.csv. */
#include "cli/report/reports.h"
#include "cli/report/sweep.h"
#include "io/json.h"
#include "verify/study/summary.h"

enum { MOST_ROWS = 3000 };

typedef struct {
    const tp_plan *plan;
    const char *folder;
} subject;

#define SHARE(label)                                                                               \
    { (label), -0.05, 1.05 }
#define BOUND "bound_sd", "Cram\u00e9r-Rao bound"

static const report_chart CHARTS[] = {
    {"Success",
     "The share of trials that found every true line, and the number of lines found.",
     {{"", "success", SHARE("Success rate")}, {"", "lines", {"Lines"}}}},
    {"Error against the bound",
     "Root mean square errors.",
     {{"frequency_hz", "rmse", {"Frequency (Hz)", .log = true}, BOUND},
      {"damping_per_s", "rmse", {"Damping (1/s)", .log = true}, BOUND},
      {"amplitude", "rmse", {"Amplitude", .log = true}, BOUND},
      {"phase_rad", "rmse", {"Phase (rad)", .log = true}, BOUND}},
     "sigma",
     true},
    {"Mean square error over the bound",
     "The bound is here a variance. An efficient estimator has the ratio 1.",
     {{"frequency_hz", "mse_over_bound", {"Frequency", .log = true}},
      {"damping_per_s", "mse_over_bound", {"Damping", .log = true}},
      {"amplitude", "mse_over_bound", {"Amplitude", .log = true}},
      {"phase_rad", "mse_over_bound", {"Phase", .log = true}}},
     NULL,
     true,
     "Cram\u00e9r-Rao bound",
     1},
    {"Bias over the bound",
     "In standard deviations of the bound.",
     {{"frequency_hz", "bias_over_bound", {"Frequency"}},
      {"damping_per_s", "bias_over_bound", {"Damping"}},
      {"amplitude", "bias_over_bound", {"Amplitude"}},
      {"phase_rad", "bias_over_bound", {"Phase"}}},
     NULL,
     true,
     "no bias",
     0},
    {"The verdict on doublets",
     "Precision is the share of the poles called genuine that are true lines, and recall the share "
     "of the true lines that are called genuine.",
     {{"verdict", "precision", SHARE("Precision")}, {"verdict", "recall", SHARE("Recall")}}},
    {"Spurious poles",
     "The poles that are no true line.",
     {{"spurious_poles", "count", {"Number"}},
      {"spurious_poles", "inside_circle", SHARE("Share inside the circle")},
      {"spurious_poles", "called_genuine", SHARE("Share called genuine")}},
     "order"},
    {"True digits",
     "The digits in which the worst line in focus agrees with the truth.",
     {{"pole", "true_digits", {"Digits of the pole"}},
      {"complex_amplitude", "true_digits", {"Digits of the amplitude"}}},
     "bits"},
    {"Digits lost to rounding",
     "By the fast branch, measured against the reference.",
     {{"", "digits_lost", {"Digits lost"}, "digits_lost_estimate", "its own estimate"}},
     "sigma"},
};

static void add_cell(cli_table *table, const json_t *row, const char *key) {
    char number[TP_DOUBLE_TEXT_SIZE];
    cli_table_cell(table, "%s", cli_json_cell(json_object_get(row, key), number));
}

/* Row NULL is the header. */
static void add_row(cli_table *table, const tp_experiment *plan, const json_t *row) {
    static const char *const keys[] = {"line", "subject", "statistic", "value", "low", "high", "n"};
    cli_table_row(table);
    row ? add_cell(table, row, "method") : cli_table_cell(table, "method");
    for (const tp_axis *axis = plan->axes; axis < plan->axes + plan->axis_count; axis++)
        if (axis->count > 1)
            row ? add_cell(table, row, axis->name) : cli_table_cell(table, "%s", axis->name);
    for (size_t k = 0; k < TP_LENGTH(keys); k++)
        row ? add_cell(table, row, keys[k]) : cli_table_cell(table, "%s", keys[k]);
}

static void list_rows(FILE *page, const report_experiment *e) {
    CLI_TABLE(table);
    add_row(&table, e->groups->experiment, NULL);
    for (size_t i = e->first[0]; i < e->first[e->count]; i++) {
        const json_t *row = json_array_get(e->rows, i);
        if (json_array_size(table.rows) <= MOST_ROWS &&
            !json_is_number(json_object_get(row, "line")))
            add_row(&table, e->groups->experiment, row);
    }
    char summary[96];
    snprintf(summary, sizeof summary, "Table of %zu of the %zu statistics in summary.csv",
             json_array_size(table.rows) - 1, e->first[e->count] - e->first[0]);
    report_table(page, &table, summary);
}

static void describe(FILE *page, const report_experiment *e) {
    const tp_experiment *plan = e->groups->experiment;
    size_t trials = 0;
    for (size_t g = 0; g < e->count; g++)
        trials += e->groups[g].trials;
    fprintf(page, "<p>%zu trial%s in all", trials, report_plural(trials));
    for (const tp_axis *axis = plan->axes; axis < plan->axes + plan->axis_count; axis++)
        if (axis->count == 1) {
            fputs(", ", page);
            markup_text(page, axis->name);
            fputc(' ', page);
            markup_text(page, axis->values[0]);
        }
    fputs(". Bars are 95% intervals.</p>\n", page);
}

static tp_status write_experiment(FILE *page, tp_context *ctx, const report_experiment *e) {
    const tp_experiment *plan = e->groups->experiment;
    describe(page, e);
    for (size_t c = 0; c < TP_LENGTH(CHARTS); c++)
        TP_TRY(report_sweep(page, ctx, e, &CHARTS[c]));
    for (const tp_watch *w = plan->watches; w && w < plan->watches + plan->watch_count; w++)
        TP_TRY(report_sweep(page, ctx, e,
                            &(report_chart){w->name,
                                            "The mean over the trials of a number that the plan "
                                            "watches.",
                                            {{w->name, "mean", {w->name}}}}));
    list_rows(page, e);
    return TP_OK;
}

/* The rows of each group start with "answered". */
static tp_status find_groups(tp_context *ctx, const subject *s, const json_t *rows, size_t *first) {
    size_t count = 0;
    for (size_t i = 0; i < json_array_size(rows); i++)
        if (strcmp(tp_json_string(json_array_get(rows, i), "statistic"), "answered") == 0 &&
            count++ < s->plan->group_count)
            first[count - 1] = i;
    first[s->plan->group_count] = json_array_size(rows);
    return count == s->plan->group_count
               ? TP_OK
               : TP_FAIL(ctx, TP_INVALID,
                         "%s/summary.csv is not as the study wrote it; --restart runs it again",
                         s->folder);
}

static tp_status write_study(FILE *page, const cli_call *call, const void *user) {
    const subject *s = user;
    const tp_plan *plan = s->plan;
    json_auto_t *rows = NULL;
    TP_NEW(call->ctx, size_t, first, plan->group_count + 1);
    TP_TRY(tp_summary_read(call->ctx, s->folder, &rows));
    TP_TRY(find_groups(call->ctx, s, rows, first));
    if (*plan->title)
        markup_element(page, "h2", "%s", plan->title);
    if (*tp_json_string(plan->json, "notes"))
        markup_element(page, "p", "%s", tp_json_string(plan->json, "notes"));
    for (size_t g = 0, count; g < plan->group_count; g += count) {
        const tp_experiment *experiment = plan->groups[g].experiment;
        count = experiment->cell_count * experiment->contender_count;
        if (count < plan->group_count)
            markup_element(page, "h2", "Experiment %s", experiment->name);
        TP_TRY(write_experiment(page, call->ctx,
                                &(report_experiment){plan->groups + g, count, rows, first + g}));
    }
    return TP_OK;
}

tp_status report_study(const cli_call *call, const tp_plan *plan, const char *folder) {
    return report_write(call, write_study, &(subject){plan, folder});
}
