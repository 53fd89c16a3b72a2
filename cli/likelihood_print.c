/* Estimates as a list with a row for each quantity: for people, and for --csv. */
#include "cli/likelihood.h"

#include <math.h>

enum { DIGITS_FOR_PEOPLE = 7, KEY_SIZE = 128 };

/* What is said of a quantity besides its value, as prefixes of its name. */
static const char *const ASPECTS[] = {"sd.", "low.", "high."};

static bool starts_with(const char *text, const char *start) {
    return strncmp(text, start, strlen(start)) == 0;
}

static bool is_quantity(const char *name) {
    bool aspect = starts_with(name, "bootstrap_mean.") || starts_with(name, "options.");
    for (size_t i = 0; i < TP_LENGTH(ASPECTS); i++)
        aspect |= starts_with(name, ASPECTS[i]);
    return !aspect && strcmp(name, "digits") != 0 && strcmp(name, "bits") != 0;
}

static void add_cell(cli_table *table, const tp_result *result, const char *key, size_t row,
                     bool csv) {
    const tp_field *field = tp_result_field(result, key);
    const double value = tp_result_value(result, key, row);
    char number[TP_DOUBLE_TEXT_SIZE];
    if (isnan(value))
        cli_table_cell(table, "%s", csv || !field ? "" : "-");
    else if (field->type == TP_BOOLEAN)
        cli_table_cell(table, "%s", value != 0 ? "true" : "false");
    else if (field->type == TP_INTEGER)
        cli_table_cell(table, "%.0f", value);
    else if (csv && !field->exact)
        cli_table_cell(table, "%s", tp_decimal_format(value, number));
    else
        cli_table_entry(table, result, key, row, DIGITS_FOR_PEOPLE);
}

/* Row `row` of the fields whose keys start with `prefix`, or the scalars if that is empty. */
static void add_quantities(cli_table *table, const tp_result *result, const char *prefix,
                           size_t row, bool labelled, bool csv) {
    const tp_field *field;
    char key[KEY_SIZE];
    snprintf(key, sizeof key, "%sname", prefix);
    const char *label = tp_result_text(result, key, row);
    for (size_t i = 0; (field = tp_result_field_at(result, i)); i++) {
        if (field->type == TP_TEXT || field->dimensions != (*prefix ? 1 : 0) ||
            !starts_with(field->key, prefix) || !is_quantity(field->key + strlen(prefix)))
            continue;
        const char *name = field->key + strlen(prefix);
        cli_table_row(table);
        if (labelled) {
            cli_table_cell(table, "%.*s", (int)strcspn(prefix, "."), prefix);
            cli_table_cell(table, "%s", label ? label : "");
        }
        cli_table_cell(table, "%s", name);
        add_cell(table, result, field->key, row, csv);
        for (size_t a = 0; a < TP_LENGTH(ASPECTS); a++) {
            snprintf(key, sizeof key, "%s%s%s", prefix, ASPECTS[a], name);
            add_cell(table, result, key, row, csv);
        }
        if (csv && tp_result_field(result, "bits"))
            cli_table_cell(table, "%s",
                           field->radius && field->radius[row] ? field->radius[row] : "");
    }
}

static void list_quantities(cli_table *table, const tp_result *result, bool csv) {
    static const char *const tables[] = {"peaks.", "later.", "differences.", "ratios."};
    const bool labelled = tp_result_field(result, "peaks.name");
    char text[KEY_SIZE];
    snprintf(text, sizeof text, "%squantity,value,sd,low,high%s", labelled ? "table,name," : "",
             csv && tp_result_field(result, "bits") ? ",radius" : "");
    cli_table_header(table, text);
    add_quantities(table, result, "", 0, labelled, csv);
    for (size_t t = 0; t < TP_LENGTH(tables); t++) {
        snprintf(text, sizeof text, "%sname", tables[t]);
        for (size_t row = 0; tp_result_text(result, text, row); row++)
            add_quantities(table, result, tables[t], row, labelled, csv);
    }
}

/* Those of the columns, which end with NULL, that the result has. */
static void print_columns(FILE *stream, const tp_result *result, const char *name,
                          const char *const *columns) {
    CLI_TABLE(table);
    char key[KEY_SIZE];
    snprintf(key, sizeof key, "%s.%s", name, columns[0]);
    const size_t rows = tp_result_field(result, key) ? tp_result_field(result, key)->count : 0;
    for (size_t row = 0; rows > 0 && row <= rows; row++) {
        cli_table_row(&table);
        for (const char *const *column = columns; *column; column++) {
            snprintf(key, sizeof key, "%s.%s", name, *column);
            const tp_field *field = tp_result_field(result, key);
            if (field && row == 0)
                cli_table_cell(&table, "%s", field->texts ? name : *column);
            else if (field && field->texts)
                cli_table_cell(&table, "%s", field->texts[row - 1]);
            else if (field)
                add_cell(&table, result, key, row - 1, false);
        }
    }
    fputs(rows > 0 ? "\n" : "", stream);
    cli_table_print(stream, &table);
}

static void print_scans(FILE *stream, const tp_result *result) {
    static const char *const peaks[] = {"name", "bin",     "ppm",      "r",      "low.r", "high.r",
                                        "psi",  "low.psi", "high.psi", "sigma2", NULL};
    static const char *const changes[] = {"name",   "r",      "low.r",      "high.r",      "psi",
                                          "sigma2", "change", "low.change", "high.change", NULL};
    static const char *const ratios[] = {"name",       "value",       "low.value",
                                         "high.value", "later",       "change",
                                         "low.change", "high.change", NULL};
    print_columns(stream, result, "peaks", peaks);
    print_columns(stream, result, "later", changes);
    print_columns(stream, result, "differences", peaks);
    print_columns(stream, result, "ratios", ratios);
    fprintf(stream, "\n%.0f scans%s.\n", tp_result_value(result, "count", 0),
            tp_result_field(result, "later.r") ? " in each examination" : "");
}

static void print_for_people(FILE *stream, const cli_call *call, const tp_result *result) {
    static const char *const rice[] = {"pdf", "log_pdf", NULL};
    static const char *const phase[] = {"joint_pdf", "joint_log_pdf", "marginal_pdf",
                                        "marginal_log_pdf", NULL};
    (void)call;
    print_columns(stream, result, "points", rice);
    print_columns(stream, result, "points", phase);
    if (tp_result_field(result, "peaks.name")) {
        print_scans(stream, result);
    } else if (!tp_result_field(result, "points.joint_pdf")) {
        CLI_TABLE(table);
        list_quantities(&table, result, false);
        fputc('\n', stream);
        cli_table_print(stream, &table);
    }
    if (tp_result_field(result, "options.resamples"))
        fprintf(stream, "low and high bound %g%% percentile intervals of %.0f resamples.\n",
                100 * tp_result_value(result, "options.confidence", 0),
                tp_result_value(result, "options.resamples", 0));
}

static const cli_layout LAYOUT = {"points", print_for_people};

/* The densities have a table of their own. */
static bool wants_list(const cli_call *call, const tp_result *result) {
    return cli_value(call, "csv") && tp_result_field(result, "count");
}

void cli_report_estimates(cli_task *task, const tp_result *result) {
    if (!wants_list(task->call, result)) {
        cli_report_result(task, result, &LAYOUT);
        return;
    }
    list_quantities(&task->table, result, true);
    cli_task_take_warnings(task, result);
}

void cli_print_estimates(const cli_call *call, const tp_result *result) {
    if (!wants_list(call, result)) {
        cli_print_result(call, result, &LAYOUT);
        return;
    }
    CLI_TABLE(table);
    list_quantities(&table, result, true);
    cli_clear_progress();
    cli_table_print_csv(stdout, &table, true);
    cli_print_warnings(result);
}
