/* The reports of `truepole verify` and `truepole validate` on the golden vectors. */
#include "cli/report/reports.h"
#include "io/json.h"

#include <math.h>
#include <string.h>

enum { ROW_HEIGHT = 26 };
static const double LEAST_RATIO = 1e-6, MOST_RATIO = 1e18;

/* verify says "passed": true, and validate "outcome": "passed". */
static const char *outcome_of(const json_t *row) {
    if (json_object_get(row, "outcome"))
        return tp_json_string(row, "outcome");
    return json_is_true(json_object_get(row, "passed")) ? "passed" : "failed";
}

static bool is(const json_t *row, const char *outcome) {
    return strcmp(outcome_of(row), outcome) == 0;
}

static size_t count_of(const json_t *rows, const char *outcome) {
    size_t count = 0;
    for (size_t i = 0; i < json_array_size(rows); i++)
        count += is(json_array_get(rows, i), outcome);
    return count;
}

static double ratio_of(const json_t *row) {
    return tp_json_value(json_object_get(row, "error_over_tolerance"));
}

/* The place of the row's method among the names, to which it is added if it is new. */
static size_t place_of(const json_t *row, const char **names, size_t *count) {
    size_t place = 0;
    while (place < *count && strcmp(names[place], tp_json_string(row, "method")) != 0)
        place++;
    if (place == *count)
        names[(*count)++] = tp_json_string(row, "method");
    return place;
}

/* Sets the cases of a method a little apart, so that equal ones do not hide each other. */
static double spread(size_t index) { return 0.56 * (fmod(0.618034 * index + 0.5, 1) - 0.5); }

static tp_status plot_ratios(FILE *page, tp_context *ctx, const json_t *rows) {
    TP_NEW(ctx, const char *, names, json_array_size(rows));
    size_t count = 0;
    double most = 1;
    for (size_t i = 0; i < json_array_size(rows); i++)
        if (!is(json_array_get(rows, i), "unsupported")) {
            place_of(json_array_get(rows, i), names, &count);
            most = fmin(MOST_RATIO, fmax(most, ratio_of(json_array_get(rows, i))));
        }
    PLOT_FIGURE(figure, "Error over tolerance");
    plot_panel *panel = plot_add_panel(
        &figure, ROW_HEIGHT * TP_MAX(count, 4),
        (plot_axis){"Largest error of the case / its tolerance", LEAST_RATIO / 3, 30 * most, true},
        (plot_axis){.reversed = true, .names = names, .name_count = count});
    plot_series *passed =
        plot_add_series(panel, (plot_style){"passed", PLOT_BLUE, PLOT_NO_LINE, PLOT_DOT, true});
    plot_series *failed =
        plot_add_series(panel, (plot_style){"failed", PLOT_VERMILION, PLOT_NO_LINE, PLOT_CROSS});
    plot_series *unmeasured = plot_add_series(
        panel, (plot_style){"failed, with no error to measure", PLOT_ORANGE, .mark = PLOT_DIAMOND});
    plot_mark_x(panel, "tolerance", 1);
    for (size_t i = 0; i < json_array_size(rows); i++) {
        const json_t *row = json_array_get(rows, i);
        if (is(row, "unsupported"))
            continue;
        const double ratio = ratio_of(row), y = place_of(row, names, &count) + spread(i);
        if (isnan(ratio) && !is(row, "passed"))
            plot_put_noted(unmeasured, (plot_point){10 * most, y}, "%s\n%s",
                           tp_json_string(row, "id"), tp_json_string(row, "reason"));
        else
            plot_put_noted(is(row, "passed") ? passed : failed,
                           (plot_point){fmin(most, fmax(LEAST_RATIO, ratio)), y},
                           "%s\nerror/tolerance %.2g\n%s", tp_json_string(row, "id"), ratio,
                           tp_json_string(row, "reason"));
    }
    if (count > 0)
        plot_write(page, &figure,
                   "A mark for each case. Ratios below %g, exact answers among them, are drawn "
                   "there, and likewise those above %g.",
                   LEAST_RATIO, MOST_RATIO);
    return TP_OK;
}

static void list_cases(FILE *page, const json_t *rows, const char *outcome, const char *summary) {
    const bool explain = strcmp(outcome, "passed") != 0;
    CLI_TABLE(table);
    cli_table_header(&table,
                     explain ? "Case,Kind,Error/tolerance,Reason" : "Case,Kind,Error/tolerance");
    for (size_t i = 0; i < json_array_size(rows); i++) {
        const json_t *row = json_array_get(rows, i);
        if (!is(row, outcome))
            continue;
        cli_table_row(&table);
        cli_table_cell(&table, "%s", tp_json_string(row, "id"));
        cli_table_cell(&table, "%s", tp_json_string(row, "kind"));
        cli_table_number(&table, ratio_of(row), 2);
        if (explain)
            cli_table_cell(&table, "%s", tp_json_string(row, "reason"));
    }
    if (!summary && json_array_size(table.rows) > 1)
        markup_element(page, "h3", "Cases that %s", outcome);
    report_table(page, &table, summary);
}

static void list_all_cases(FILE *page, const json_t *rows) {
    list_cases(page, rows, "failed", NULL);
    list_cases(page, rows, "unsupported", "Cases that are not supported");
    list_cases(page, rows, "passed", "Cases that passed");
}

static tp_status write_vectors(FILE *page, const cli_call *call, const void *rows) {
    const size_t failed = count_of(rows, "failed");
    markup_element(page, report_verdict(failed == 0),
                   "The %s branch against the golden vectors: %zu passed, %zu failed.",
                   tp_context_digits(call->ctx) ? "reference" : "fast", count_of(rows, "passed"),
                   failed);
    TP_TRY(plot_ratios(page, call->ctx, rows));
    list_all_cases(page, rows);
    return TP_OK;
}

tp_status report_vectors(const cli_call *call, const json_t *cases) {
    return report_write(call, write_vectors, cases);
}

static void list_quantities(FILE *page, const json_t *methods) {
    CLI_TABLE(table);
    cli_table_header(&table, "Method,Quantity,Correct digits,Error/tolerance,Worst case");
    for (size_t m = 0; m < json_array_size(methods); m++) {
        const json_t *method = json_array_get(methods, m);
        const json_t *list = json_object_get(method, "quantities");
        for (size_t i = 0; i < json_array_size(list); i++) {
            const json_t *q = json_array_get(list, i);
            cli_table_row(&table);
            cli_table_cell(&table, "%s", i ? "" : tp_json_string(method, "name"));
            cli_table_cell(&table, "%s", tp_json_string(q, "name"));
            cli_table_number(&table, tp_json_value(json_object_get(q, "digits")), 3);
            cli_table_number(&table, isnan(ratio_of(q)) ? INFINITY : ratio_of(q), 2);
            cli_table_cell(&table, "%s", ratio_of(q) == 0 ? "" : tp_json_string(q, "worst_case"));
        }
    }
    if (json_array_size(table.rows) > 1)
        markup_element(page, "h3", "The worst of each quantity");
    report_table(page, &table, NULL);
}

static tp_status write_validation(FILE *page, const cli_call *call, const void *validation) {
    const json_t *rows = json_object_get(validation, "cases");
    const json_t *diagnoses = json_object_get(validation, "diagnoses");
    const size_t passed = count_of(rows, "passed"), failed = count_of(rows, "failed");
    const double beyond = json_number_value(json_object_get(validation, "beyond_precision"));
    markup_element(page, report_verdict(json_is_true(json_object_get(validation, "ok"))),
                   "%zu passed, %zu failed, %zu unsupported, at the tolerances of %s precision.%s",
                   passed, failed, count_of(rows, "unsupported"),
                   tp_json_string(validation, "precision"),
                   passed + failed ? "" : " Nothing was judged, so the run does not pass.");
    if (beyond > 0)
        markup_element(page, "p", "Not sent, being beyond single precision: %.0f.", beyond);
    for (size_t i = 0; i < json_array_size(diagnoses); i++) {
        const json_t *diagnosis = json_array_get(diagnoses, i);
        const size_t count = json_array_size(json_object_get(diagnosis, "cases"));
        markup_element(page, "p class=\"warning\"", "Likely cause of %zu failure%s of %s: %s",
                       count, report_plural(count), tp_json_string(diagnosis, "method"),
                       tp_json_string(diagnosis, "text"));
    }
    TP_TRY(plot_ratios(page, call->ctx, rows));
    list_quantities(page, json_object_get(validation, "methods"));
    list_all_cases(page, rows);
    return TP_OK;
}

tp_status report_validation(const cli_call *call, const json_t *validation) {
    return report_write(call, write_validation, validation);
}
