#include "cli/print.h"

#include "io/json.h"

#include <math.h>

void cli_table_entry(cli_table *table, const tp_result *result, const char *key, size_t index,
                     int digits) {
    if (tp_result_exact(result, key, index))
        cli_table_cell(table, "%s", tp_result_exact(result, key, index));
    else
        cli_table_number(table, tp_result_value(result, key, index), digits);
}

void cli_print_heading(FILE *stream, const tp_result *result) {
    static const char *const shown[] = {"options.order", "options.rows", "options.points"};
    fputs(tp_result_text(result, "method", 0), stream);
    for (size_t i = 0; i < TP_LENGTH(shown); i++)
        if (tp_result_field(result, shown[i]))
            fprintf(stream, ", %s %.0f", strchr(shown[i], '.') + 1,
                    tp_result_value(result, shown[i], 0));
    if (tp_result_text(result, "options.solver", 0))
        fprintf(stream, ", %s", tp_result_text(result, "options.solver", 0));
    const int digits = (int)tp_result_digits(result);
    const char *plural = digits == 1 ? "" : "s";
    if (strcmp(tp_result_text(result, "branch", 0), "fast") == 0)
        fprintf(stream, ": fast branch, about %d digit%s\n", digits, plural);
    else
        fprintf(stream, ": reference branch, %d digit%s %s\n", digits, plural,
                tp_result_proved(result) ? "proved" : "agreed");
}

/* "lines.sd.amplitude" is headed sd_amplitude, and a complex field takes two columns. */
static void add_csv_header(cli_table *table, const tp_field *field, const char *prefix) {
    char name[128];
    const char *dot = strchr(field->key, '.');
    snprintf(name, sizeof name, "%s%s", prefix, dot ? dot + 1 : field->key);
    for (char *c = name; (c = strchr(c, '.'));)
        *c = '_';
    cli_table_cell(table, "%s%s", name, field->type == TP_COMPLEX ? "_re" : "");
    if (field->type == TP_COMPLEX)
        cli_table_cell(table, "%s_im", name);
}

static void add_csv_entry(cli_table *table, const tp_field *field, char **decimals, size_t row) {
    const size_t parts = field->type == TP_COMPLEX ? 2 : 1;
    char number[TP_DOUBLE_TEXT_SIZE];
    for (size_t i = parts * row; i < parts * (row + 1); i++) {
        char **texts = decimals ? decimals : field->texts;
        const char *text = texts                         ? texts[i]
                           : !isfinite(field->values[i]) ? NULL
                           : field->type == TP_BOOLEAN
                               ? (field->values[i] != 0 ? "true" : "false")
                               : tp_decimal_format(field->values[i], number);
        cli_table_cell(table, "%s", text ? text : "");
    }
}

/* Row 0 is the header. The reference's values are its decimals, and their radii follow. */
static void add_csv_row(cli_table *table, const tp_result *result, const char *name, size_t row) {
    const size_t length = strlen(name);
    const tp_field *field;
    for (int radii = 0; radii <= 1; radii++)
        for (size_t i = 0; (field = tp_result_field_at(result, i)); i++) {
            if (strncmp(field->key, name, length) != 0 || !strchr(".", field->key[length]) ||
                (radii && !field->radius))
                continue;
            if (row == 0)
                add_csv_header(table, field, radii ? "radius_" : "");
            else
                add_csv_entry(table, field, radii ? field->radius : field->exact, row - 1);
        }
}

static void fill_csv(cli_table *table, const tp_result *result, const char *name) {
    const size_t length = strlen(name);
    const tp_field *field;
    size_t rows = 0;
    for (size_t i = 0; (field = tp_result_field_at(result, i)); i++)
        if (strncmp(field->key, name, length) == 0 && strchr(".", field->key[length]))
            rows = field->count;
    for (size_t row = 0; row <= rows; row++) {
        cli_table_row(table);
        add_csv_row(table, result, name, row);
    }
}

void cli_report_result(cli_task *task, const tp_result *result, const cli_layout *layout) {
    if (cli_value(task->call, "json")) {
        json_object_update_new(task->json, tp_result_json(result));
    } else if (cli_value(task->call, "csv")) {
        fill_csv(&task->table, result, layout->csv);
    } else {
        cli_print_heading(task->text, result);
        layout->for_people(task->text, task->call, result);
    }
    cli_task_take_warnings(task, result);
}

void cli_print_result(const cli_call *call, const tp_result *result, const cli_layout *layout) {
    json_auto_t *json = json_object();
    CLI_TABLE(table);
    cli_clear_progress();
    cli_report_result(&(cli_task){.call = call, .text = stdout, .json = json, .table = table},
                      result, layout);
    if (cli_value(call, "json"))
        tp_json_write(stdout, json, 0);
    cli_table_print_csv(stdout, &table, true);
    cli_print_warnings(result);
}

void cli_print_warnings(const tp_result *result) {
    for (size_t i = 0; tp_result_warning(result, i); i++)
        cli_message("warning: %s", tp_result_warning(result, i));
}
