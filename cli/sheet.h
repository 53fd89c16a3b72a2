/* One CSV table from the tables of many signals. Their columns may differ, and the header has them
 * all, so the rows wait in a temporary file until the last is known. */
#ifndef TP_CLI_SHEET_H
#define TP_CLI_SHEET_H

#include "cli/table.h"

enum { CLI_SOURCE_COLUMNS, CLI_DATA_COLUMNS, CLI_ERROR_COLUMN, CLI_COLUMN_GROUPS };

typedef struct {
    FILE *spool;
    json_t *columns[CLI_COLUMN_GROUPS]; /* from a name to its number, in the order first seen */
    size_t count;
} cli_sheet;

TP_CHECKED tp_status cli_sheet_open(tp_context *ctx, cli_sheet *sheet);

/* Each row of the table after the members of `source`. A table with no rows gets an empty one. */
void cli_sheet_add(cli_sheet *sheet, json_t *source, const cli_table *table, const char *error);

TP_CHECKED tp_status cli_sheet_print(tp_context *ctx, cli_sheet *sheet, FILE *stream);
void cli_sheet_close(cli_sheet *sheet);

#endif
