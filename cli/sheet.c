/* In the spool a cell is "NUMBER text" and a zero byte, and a row ends with another. */
#include "cli/sheet.h"

#include <errno.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static const char *temporary_folder(void) {
    const char *folder = getenv("TMPDIR");
    return folder && *folder ? folder : "/tmp";
}

static tp_status temporary_failure(tp_context *ctx) {
    return TP_FAIL(ctx, TP_IO, "cannot use a temporary file in %s (see $TMPDIR): %s",
                   temporary_folder(), strerror(errno));
}

static tp_status temporary_file(tp_context *ctx, FILE **file) {
    char path[PATH_MAX];
    snprintf(path, sizeof path, "%s/truepole-XXXXXX", temporary_folder());
    const int descriptor = mkstemp(path);
    if (descriptor < 0)
        return temporary_failure(ctx);
    unlink(path);
    if ((*file = fdopen(descriptor, "w+")))
        return TP_OK;
    close(descriptor);
    return TP_OUT_OF_MEMORY(ctx);
}

tp_status cli_sheet_open(tp_context *ctx, cli_sheet *sheet) {
    for (size_t group = 0; group < CLI_COLUMN_GROUPS; group++)
        if (!(sheet->columns[group] = json_object()))
            return TP_OUT_OF_MEMORY(ctx);
    return temporary_file(ctx, &sheet->spool);
}

static void add_cell(cli_sheet *sheet, int group, const char *name, const char *text) {
    json_t *columns = sheet->columns[group];
    if (!json_object_get(columns, name))
        json_object_set_new_nocheck(columns, name, json_integer((json_int_t)sheet->count++));
    fprintf(sheet->spool, "%lld %s%c",
            (long long)json_integer_value(json_object_get(columns, name)), text ? text : "", '\0');
}

void cli_sheet_add(cli_sheet *sheet, json_t *source, const cli_table *table, const char *error) {
    const json_t *header = json_array_get(table->rows, 0);
    for (size_t row = 1; row < TP_MAX(json_array_size(table->rows), 2); row++) {
        const char *name;
        json_t *value;
        char number[TP_DOUBLE_TEXT_SIZE];
        json_object_foreach(source, name, value) {
            add_cell(sheet, CLI_SOURCE_COLUMNS, name, cli_json_cell(value, number));
        }
        for (size_t j = 0; j < json_array_size(header); j++)
            add_cell(sheet, CLI_DATA_COLUMNS, json_string_value(json_array_get(header, j)),
                     json_string_value(json_array_get(json_array_get(table->rows, row), j)));
        add_cell(sheet, CLI_ERROR_COLUMN, "error", error);
        fputc('\0', sheet->spool);
    }
}

/* Prints the cells, which are by number, and frees them. NULL prints the header. */
static void print_row(FILE *stream, const cli_sheet *sheet, char **cells) {
    const char *separator = "", *name;
    json_t *number;
    for (size_t group = 0; group < CLI_COLUMN_GROUPS; group++)
        json_object_foreach(sheet->columns[group], name, number) {
            char **cell = cells ? &cells[json_integer_value(number)] : NULL;
            fputs(separator, stream);
            cli_print_csv_cell(stream, !cell ? name : *cell ? strchr(*cell, ' ') + 1 : "");
            separator = ",";
            if (cell) {
                free(*cell);
                *cell = NULL;
            }
        }
    fputc('\n', stream);
}

tp_status cli_sheet_print(tp_context *ctx, cli_sheet *sheet, FILE *stream) {
    TP_SCOPE(ctx);
    TP_NEW(ctx, char *, cells, sheet->count);
    if (fflush(sheet->spool) != 0 || ferror(sheet->spool) || fseek(sheet->spool, 0, SEEK_SET) != 0)
        return temporary_failure(ctx);
    print_row(stream, sheet, NULL);
    char *cell = NULL;
    for (size_t size = 0; getdelim(&cell, &size, '\0', sheet->spool) > 0;) {
        if (!*cell) {
            print_row(stream, sheet, cells);
            continue;
        }
        char **place = &cells[strtoul(cell, NULL, 10)];
        free(*place);
        *place = cell;
        cell = NULL;
        size = 0;
    }
    free(cell);
    return feof(sheet->spool) ? TP_OK : temporary_failure(ctx);
}

void cli_sheet_close(cli_sheet *sheet) {
    for (size_t group = 0; group < CLI_COLUMN_GROUPS; group++)
        json_decref(sheet->columns[group]);
    if (sheet->spool)
        fclose(sheet->spool);
}
