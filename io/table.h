/* Text as rows of cells, however it is separated. It knows nothing of what the cells mean. */
#ifndef TP_IO_TABLE_H
#define TP_IO_TABLE_H

#include "core/context.h"

typedef struct {
    size_t line;  /* in the file, from 1 */
    size_t count; /* up to the last cell that is not empty */
    char **cells; /* trimmed and unquoted */
} tp_row;

typedef struct {
    size_t line;
    char *text; /* after the marker */
} tp_comment;

/* Empty rows, and rows of only separators, are left out. Rows may differ in length. */
typedef struct {
    char separator; /* a comma, semicolon, tab or bar; or a space for any run of blanks */
    size_t count;
    tp_row *rows;
    size_t comment_count;
    tp_comment *comments; /* lines that start with #, %, ! or //, perhaps after a quote */
} tp_table;

/* Splits `text` in place; the rest is scratch memory. A `separator` of 0 is found from the text. */
TP_CHECKED tp_status tp_table_split(tp_context *ctx, char *text, char separator, tp_table *table);

/* tp_read_text, then tp_table_split. Errors name the file. */
TP_CHECKED tp_status tp_table_read(tp_context *ctx, const char *path, tp_table *table);

/* Empty past the end of the row. */
static inline const char *tp_cell(const tp_row *row, size_t column) {
    return column < row->count ? row->cells[column] : "";
}

#endif
