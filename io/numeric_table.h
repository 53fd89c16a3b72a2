/* What tables of signals, lines and matrices share: settings, titles, a header, rows of numbers. */
#ifndef TP_IO_NUMERIC_TABLE_H
#define TP_IO_NUMERIC_TABLE_H

#include "io/number.h"
#include "io/table.h"

typedef struct {
    const tp_row *header; /* the row above the numbers if it is as wide as they are, or NULL */
    const tp_row *rows;
    size_t count;
    size_t width;    /* of the widest row */
    size_t *columns; /* those that are not empty throughout */
    size_t column_count;
} tp_body;

/* Finds the rows of numbers under any titles. */
TP_CHECKED tp_status tp_find_body(tp_context *ctx, const tp_table *table, tp_body *body);

/* Takes the rows from `first` on. None may be longer than the header, unless that is NULL. */
TP_CHECKED tp_status tp_body_from(tp_context *ctx, const tp_table *table, size_t first,
                                  const tp_row *header, tp_body *body);

/* tp_read_number or tp_read_real on a cell; errors name its line and column. */
TP_CHECKED tp_status tp_read_cell(tp_context *ctx, tp_number_reader *reader, const tp_row *row,
                                  size_t column, bool real);

/* After the last cell: refuses commas that might as well separate thousands. */
TP_CHECKED tp_status tp_check_commas(tp_context *ctx, const tp_table *table,
                                     const tp_number_reader *reader);

typedef enum { TP_PAIRS_NO, TP_PAIRS_MAYBE, TP_PAIRS_YES } tp_pairs;

/* Whether rows such as "1,5" are one number with a decimal comma. */
tp_pairs tp_rows_are_decimals(const tp_table *table, const tp_body *body);

/* Makes each such row one cell. */
void tp_join_decimals(tp_body *body);

/* The value in the comment "key: value" or "key = value", in scratch memory, if the key is one of
 * `names` as tp_name_in sees it. Otherwise NULL. */
char *tp_comment_value(tp_context *ctx, const tp_comment *comment, const char *names);

/* Takes dwell_s, begin_time_s, frequency_mhz, centre_ppm and nucleus from the comments. */
TP_CHECKED tp_status tp_read_settings(tp_context *ctx, const tp_table *table,
                                      tp_acquisition *acquisition);

/* A comment as a row of names, such as "# time re im" or "# columns: re, im", in scratch memory.
 * The row is empty if there are none. */
TP_CHECKED tp_status tp_comment_names(tp_context *ctx, const tp_comment *comment, tp_row *names);

#endif
