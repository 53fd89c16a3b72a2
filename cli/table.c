#include "cli/table.h"

#include <math.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_COLUMNS = 32 };

void cli_table_free(cli_table *table) { json_decref(table->rows); }

void cli_table_row(cli_table *table) { json_array_append_new(table->rows, json_array()); }

void cli_table_cell(cli_table *table, const char *format, ...) {
    char *text = NULL;
    size_t length;
    FILE *stream = open_memstream(&text, &length);
    if (!stream)
        return;
    va_list arguments;
    va_start(arguments, format);
    vfprintf(stream, format, arguments);
    va_end(arguments);
    fclose(stream);
    json_array_append_new(json_array_get(table->rows, json_array_size(table->rows) - 1),
                          json_string_nocheck(text));
    free(text);
}

void cli_table_header(cli_table *table, const char *names) {
    cli_table_row(table);
    for (size_t length; *names; names += length + (names[length] == ',')) {
        length = strcspn(names, ",");
        cli_table_cell(table, "%.*s", (int)length, names);
    }
}

void cli_table_number(cli_table *table, double value, int digits) {
    if (isnan(value))
        cli_table_cell(table, "-");
    else
        cli_table_cell(table, "%.*g", digits, value);
}

const char *cli_table_at(const cli_table *table, size_t row, size_t column) {
    return json_string_value(json_array_get(json_array_get(table->rows, row), column));
}

static bool is_number(const char *text) {
    char *end;
    (void)strtod(text, &end);
    return end != text && *end == '\0';
}

void cli_print_text(FILE *stream, const char *text) {
    for (; *text; text++)
        fputc((unsigned char)*text < ' ' || *text == 127 ? '?' : *text, stream);
}

void cli_table_print(FILE *stream, const cli_table *table) {
    const size_t rows = json_array_size(table->rows);
    size_t width[MOST_COLUMNS] = {0};
    bool has_text[MOST_COLUMNS] = {false};
    const char *cell;
    for (size_t row = 0; row < rows; row++)
        for (size_t j = 0; j < MOST_COLUMNS && (cell = cli_table_at(table, row, j)); j++) {
            width[j] = TP_MAX(width[j], strlen(cell));
            has_text[j] |= row > 0 && *cell && strcmp(cell, "-") != 0 && !is_number(cell);
        }
    for (size_t row = 0; row < rows; row++) {
        int owed = 0; /* spaces, printed only if something follows them */
        for (size_t j = 0; j < MOST_COLUMNS && (cell = cli_table_at(table, row, j)); j++) {
            const int padding = (int)(width[j] - strlen(cell));
            owed += has_text[j] ? 0 : padding;
            if (*cell) {
                fprintf(stream, "%*s", owed, "");
                cli_print_text(stream, cell);
                owed = 0;
            }
            owed += 2 + (has_text[j] ? padding : 0);
        }
        fputc('\n', stream);
    }
}

void cli_print_csv_cell(FILE *stream, const char *cell) {
    const bool formula =
        *cell && strchr("=+-@\t\r", *cell) && strcmp(cell, "-") != 0 && !is_number(cell);
    if (!formula && !strpbrk(cell, ",\"\r\n")) {
        fputs(cell, stream);
        return;
    }
    fputs(formula ? "\"'" : "\"", stream);
    for (; *cell; cell++) {
        if (*cell == '"')
            fputc('"', stream);
        fputc(*cell, stream);
    }
    fputc('"', stream);
}

void cli_table_print_csv(FILE *stream, const cli_table *table, bool header) {
    const char *cell;
    for (size_t row = header ? 0 : 1; row < json_array_size(table->rows); row++) {
        for (size_t j = 0; (cell = cli_table_at(table, row, j)); j++) {
            fputs(j ? "," : "", stream);
            cli_print_csv_cell(stream, cell);
        }
        fputc('\n', stream);
    }
}

const char *cli_json_cell(const json_t *value, char number[TP_DOUBLE_TEXT_SIZE]) {
    if (json_is_number(value))
        return tp_decimal_format(json_number_value(value), number);
    if (json_is_boolean(value))
        return json_is_true(value) ? "true" : "false";
    return json_is_string(value) ? json_string_value(value) : "";
}

void cli_table_from_json(cli_table *table, const json_t *rows) {
    char number[TP_DOUBLE_TEXT_SIZE];
    const char *key;
    json_t *value;
    for (size_t row = 0; row <= json_array_size(rows); row++) {
        cli_table_row(table);
        json_object_foreach(json_array_get(rows, 0), key, value) {
            cli_table_cell(
                table, "%s",
                row ? cli_json_cell(json_object_get(json_array_get(rows, row - 1), key), number)
                    : key);
        }
    }
}

void cli_print_json_csv(FILE *stream, const json_t *rows, bool header) {
    CLI_TABLE(table);
    cli_table_from_json(&table, rows);
    cli_table_print_csv(stream, &table, header);
}
