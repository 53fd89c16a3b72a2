/* A matrix in text. */
#include "io/input.h"
#include "io/numeric_table.h"

#include <truepole/io.h>

static bool has_complex_cell(const tp_body *body) {
    for (size_t i = 0; i < body->count; i++)
        for (size_t k = 0; k < body->rows[i].count; k++)
            if (tp_is_written_complex(body->rows[i].cells[k]))
                return true;
    return false;
}

static tp_status fill(tp_context *ctx, const tp_table *table, const tp_body *body,
                      tp_array *array) {
    tp_number_reader reader = {0};
    const size_t parts = tp_array_is_complex(array) ? 2 : 1;
    for (size_t i = 0, at = 0; i < body->count; i++)
        for (size_t k = 0; k < body->column_count; k++, at += parts) {
            TP_TRY(tp_read_cell(ctx, &reader, &body->rows[i], body->columns[k], false));
            TP_TRY(tp_array_set_decimal(ctx, array, at, reader.re));
            if (reader.im)
                TP_TRY(tp_array_set_decimal(ctx, array, at + 1, reader.im));
        }
    return tp_check_commas(ctx, table, &reader);
}

static tp_status parse(tp_context *ctx, const tp_table *table, tp_array **array) {
    tp_body body;
    TP_TRY(tp_find_body(ctx, table, &body));
    if (tp_rows_are_decimals(table, &body) == TP_PAIRS_YES)
        tp_join_decimals(&body);
    /* pandas and R number the rows in a first column that has no name. */
    if (body.header && body.column_count > 1 && !*tp_cell(body.header, body.columns[0]))
        body.columns++, body.column_count--;
    TP_TRY(tp_array_new(ctx, body.count, body.column_count, has_complex_cell(&body), NULL, array));
    return fill(ctx, table, &body, *array);
}

tp_status tp_array_read(tp_context *ctx, const char *path, tp_array **array) {
    TP_SCOPE(ctx);
    *array = NULL;
    tp_table table;
    TP_TRY(tp_table_read(ctx, path, &table));
    const tp_status status = parse(ctx, &table, array);
    if (status != TP_OK) {
        tp_array_free(*array);
        *array = NULL;
    }
    return tp_in_file(ctx, path, status);
}
