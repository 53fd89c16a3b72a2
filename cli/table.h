/* Tables of text, printed in aligned columns or as CSV. */
#ifndef TP_CLI_TABLE_H
#define TP_CLI_TABLE_H

#include "core/context.h"
#include "core/decimal.h"

#include <jansson.h>
#include <stdio.h>

typedef struct {
    json_t *rows; /* arrays of strings; the first is the header */
} cli_table;

/* Declares a table that is freed at the end of its block. */
void cli_table_free(cli_table *table);
#define CLI_TABLE(name) __attribute__((cleanup(cli_table_free))) cli_table name = {json_array()}

/* A row of the names between commas. */
void cli_table_header(cli_table *table, const char *names);

void cli_table_row(cli_table *table);
void cli_table_cell(cli_table *table, const char *format, ...) TP_PRINTF(2);

/* To that many significant digits, or "-" for NaN. */
void cli_table_number(cli_table *table, double value, int digits);

/* NULL past the end of the row, or past the last. */
const char *cli_table_at(const cli_table *table, size_t row, size_t column);

/* Columns of numbers are set to the right, and others to the left. */
void cli_table_print(FILE *stream, const cli_table *table);

/* A cell that a spreadsheet would run as a formula gets an apostrophe in front. */
void cli_table_print_csv(FILE *stream, const cli_table *table, bool header);

void cli_print_csv_cell(FILE *stream, const char *cell);

/* A JSON number, truth value or string as the text of a cell; anything else is empty. */
const char *cli_json_cell(const json_t *value, char number[TP_DOUBLE_TEXT_SIZE]);

/* An array of flat objects under the keys of the first: as a table, or at once as CSV. */
void cli_table_from_json(cli_table *table, const json_t *rows);
void cli_print_json_csv(FILE *stream, const json_t *rows, bool header);

/* Text with its control characters replaced, for a terminal. */
void cli_print_text(FILE *stream, const char *text);

#endif
