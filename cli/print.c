#include "cli/print.h"

#include "core/decimal.h"
#include "io/json.h"

#include <math.h>

void cli_table_entry(cli_table *table, const tp_result *result, const char *key, size_t index,
                     int digits) {
    if (tp_result_exact(result, key, index))
        cli_table_cell(table, "%s", tp_result_exact(result, key, index));
    else
        cli_table_number(table, tp_result_value(result, key, index), digits);
}

void cli_print_source(FILE *stream, const cli_source *source) {
    if (!source || source->alone)
        return;
    fputs(source->first ? "" : "\n", stream);
    cli_print_text(stream, source->path);
    fprintf(stream, ", signal %zu\n", source->index);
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
    if (strcmp(tp_result_text(result, "branch", 0), "fast") == 0)
        fprintf(stream, ": fast branch, about %d digits\n", digits);
    else
        fprintf(stream, ": reference branch, %d digits %s\n", digits,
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

static void print_csv(FILE *stream, const tp_result *result, const cli_source *source,
                      const char *name) {
    const size_t length = strlen(name);
    const tp_field *field;
    size_t rows = 0;
    for (size_t i = 0; (field = tp_result_field_at(result, i)); i++)
        if (strncmp(field->key, name, length) == 0 && strchr(".", field->key[length]))
            rows = field->count;
    CLI_TABLE(table);
    for (size_t row = 0; row <= rows; row++) {
        cli_table_row(&table);
        if (source && !source->alone) {
            cli_table_cell(&table, "%s", row ? source->path : "file");
            row ? cli_table_cell(&table, "%zu", source->index) : cli_table_cell(&table, "signal");
        }
        add_csv_row(&table, result, name, row);
    }
    cli_table_print_csv(stream, &table, !source || source->first);
}

void cli_print_result(const cli_call *call, const tp_result *result, const cli_source *source,
                      const cli_layout *layout) {
    cli_clear_progress();
    if (cli_value(call, "json")) {
        json_auto_t *json = source ? json_pack("{sosI}", "file", tp_json_text(source->path),
                                               "signal", (json_int_t)source->index)
                                   : json_object();
        json_object_update_new(json, tp_result_json(result));
        tp_json_write(stdout, json, 0);
    } else if (cli_value(call, "csv")) {
        print_csv(stdout, result, source, layout->csv);
    } else {
        cli_print_source(stdout, source);
        cli_print_heading(stdout, result);
        layout->for_people(stdout, call, result);
    }
    cli_print_warnings(result);
}

void cli_print_warnings(const tp_result *result) {
    for (size_t i = 0; tp_result_warning(result, i); i++)
        cli_message("warning: %s", tp_result_warning(result, i));
}

typedef struct {
    tp_request *request;
    const cli_layout *layout;
} job;

static tp_status run_and_print(cli_call *call, const tp_signal *signal, const cli_source *source,
                               void *user) {
    const job *j = user;
    tp_result *result;
    TP_TRY(tp_run(call->ctx, j->request, &(tp_input){.size = sizeof(tp_input), .signal = signal},
                  &result));
    cli_print_result(call, result, source, j->layout);
    tp_result_free(result);
    return TP_OK;
}

tp_status cli_run_on_signals(cli_call *call, const char *fallback_method,
                             const cli_layout *layout) {
    job j = {.layout = layout};
    TP_TRY(cli_request(call, fallback_method, &j.request));
    const tp_status status = cli_each_signal(call, run_and_print, &j);
    tp_request_free(j.request);
    return status;
}
