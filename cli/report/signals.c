#include "cli/report/signals.h"

#include "io/json.h"

#include <math.h>
#include <stdlib.h>

enum { MOST_ROWS = 2000, MOST_MARKS = 200 };

json_t *report_start_signal(const cli_call *call, size_t number) {
    return cli_value(call, "report")
               ? json_pack("{sb s{}}", "full", number < REPORT_FULL_SIGNALS, "summary")
               : NULL;
}

void report_summarise(cli_task *task, const char *column, double value) {
    json_object_set_new(json_object_get(task->report, "summary"), column, tp_json_number(value));
}

static void write_section(FILE *page, const cli_call *call, report_body *write,
                          const void *subject) {
    TP_SCOPE(call->ctx);
    if (write(page, call, subject) != TP_OK)
        markup_element(page, report_verdict(false), "The rest could not be drawn: %s",
                       tp_context_error(call->ctx));
}

void report_section(cli_task *task, report_body *write, const void *subject) {
    if (!json_is_true(json_object_get(task->report, "full")))
        return;
    char *html = NULL;
    size_t length;
    cli_call call = *task->call;
    FILE *page = (call.ctx = tp_context_fast()) ? open_memstream(&html, &length) : NULL;
    if (page)
        write_section(page, &call, write, subject);
    const bool whole = page && fclose(page) == 0;
    json_object_set_new(task->report, "html",
                        json_string_nocheck(whole ? html : "<p>Not drawn: out of memory.</p>\n"));
    free(html);
    tp_context_free(call.ctx);
}

void report_add_signal(json_t *signals, const cli_task *task, const char *name, const char *error) {
    if (!signals)
        return;
    json_t *entry =
        json_pack("{so so sb sO?}", "name", tp_json_text(name), "error", tp_json_text(error),
                  "check_failed", task->check_failed, "warnings", task->warnings);
    if (!*error)
        json_object_update(entry, task->report);
    json_array_append_new(signals, entry);
}

static bool has_failed(const json_t *signal) { return *tp_json_string(signal, "error"); }

static bool has_trouble(const json_t *signal) {
    return has_failed(signal) || json_is_true(json_object_get(signal, "check_failed"));
}

static double summary_value(const json_t *signal, const char *column) {
    return tp_json_value(json_object_get(json_object_get(signal, "summary"), column));
}

static tp_status plot_summary(FILE *page, tp_context *ctx, const json_t *signals, json_t *columns) {
    const size_t count = json_array_size(signals);
    TP_NEW(ctx, double, x, count);
    TP_NEW(ctx, double, y, count);
    PLOT_FIGURE(figure, "All signals");
    const char *column;
    json_t *unused;
    size_t left = json_object_size(columns);
    json_object_foreach(columns, column, unused) {
        const plot_axis across = {--left ? NULL : "Row of the table", 0.5, count + 0.5,
                                  .whole = true};
        bool whole = true;
        for (size_t i = 0; i < count; i++) {
            x[i] = i + 1;
            y[i] = summary_value(json_array_get(signals, i), column);
            whole &= isnan(y[i]) || y[i] == floor(y[i]);
        }
        plot_curve(plot_add_panel(&figure, 120, across, (plot_axis){column, .whole = whole}),
                   (plot_style){NULL, PLOT_BLUE, PLOT_THIN,
                                count <= MOST_MARKS ? PLOT_DOT : PLOT_NO_MARK, true},
                   count, x, y);
    }
    plot_write(page, &figure, "In the order of the input. A signal that failed leaves a gap.");
    return TP_OK;
}

static void add_row(cli_table *table, const json_t *signal, size_t number, json_t *columns) {
    const char *column,
        *warning = json_string_value(json_array_get(json_object_get(signal, "warnings"), 0));
    json_t *unused;
    cli_table_row(table);
    cli_table_cell(table, "%zu", number);
    cli_table_cell(table, "%s", tp_json_string(signal, "name"));
    json_object_foreach(columns, column, unused)
        cli_table_number(table, summary_value(signal, column), 4);
    if (has_failed(signal))
        cli_table_cell(table, "FAILED: %s", tp_json_string(signal, "error"));
    else
        cli_table_cell(table, "%s%s", has_trouble(signal) ? "CHECK FAILED " : "",
                       warning ? warning : "");
}

/* Past the first rows, only the signals in trouble are listed. */
static void list_signals(FILE *page, const json_t *signals, json_t *columns) {
    const size_t count = json_array_size(signals);
    CLI_TABLE(table);
    const char *column;
    json_t *unused;
    cli_table_header(&table, "Row,Signal");
    json_object_foreach(columns, column, unused)
        cli_table_cell(&table, "%s", column);
    cli_table_cell(&table, "Note");
    for (size_t i = 0; i < count && json_array_size(table.rows) <= 2 * MOST_ROWS; i++)
        if (i < MOST_ROWS || has_trouble(json_array_get(signals, i)))
            add_row(&table, json_array_get(signals, i), i + 1, columns);
    char summary[96];
    snprintf(summary, sizeof summary, "Table of %zu of the %zu signals",
             json_array_size(table.rows) - 1, count);
    report_table(page, &table, count > 2 * REPORT_FULL_SIGNALS ? summary : NULL);
}

static tp_status write_summary(FILE *page, tp_context *ctx, const json_t *signals) {
    const size_t count = json_array_size(signals);
    json_auto_t *columns = json_object();
    size_t troubled = 0;
    for (size_t i = 0; i < count; i++) {
        json_object_update_missing(columns, json_object_get(json_array_get(signals, i), "summary"));
        troubled += has_trouble(json_array_get(signals, i));
    }
    markup_element(page, report_verdict(troubled == 0), "%zu signals, of which %zu failed.", count,
                   troubled);
    if (count > REPORT_FULL_SIGNALS)
        markup_element(page, "p",
                       "The first %d are shown in full; --signal and --select choose others.",
                       REPORT_FULL_SIGNALS);
    if (json_object_size(columns) > 0)
        TP_TRY(plot_summary(page, ctx, signals, columns));
    list_signals(page, signals, columns);
    return TP_OK;
}

static tp_status write_signals(FILE *page, const cli_call *call, const void *signals) {
    if (json_array_size(signals) > 1)
        TP_TRY(write_summary(page, call->ctx, signals));
    for (size_t i = 0; i < json_array_size(signals); i++) {
        const json_t *signal = json_array_get(signals, i);
        const json_t *warnings = json_object_get(signal, "warnings");
        if (!json_object_get(signal, "html"))
            continue;
        markup_element(page, "h2", "%s", tp_json_string(signal, "name"));
        for (size_t j = 0; j < json_array_size(warnings); j++)
            markup_element(page, "p class=\"warning\"", "Warning: %s",
                           json_string_value(json_array_get(warnings, j)));
        fputs(tp_json_string(signal, "html"), page);
    }
    return TP_OK;
}

tp_status report_signals(const cli_call *call, const json_t *signals, tp_status status) {
    for (size_t i = 0; i < json_array_size(signals); i++)
        if (!has_failed(json_array_get(signals, i))) {
            TP_TRY(report_write(call, write_signals, signals));
            break;
        }
    return status;
}
