/* Signals in text, with every decimal kept as it is written. */
#include "io/formats.h"
#include "io/text_columns.h"
#include "io/time_column.h"

#include <stdlib.h>
#include <string.h>

static tp_status read_signal(tp_context *ctx, tp_number_reader *reader, const tp_body *body,
                             size_t re, size_t im, tp_signal *signal) {
    const bool paired = im != TP_NO_COLUMN;
    for (size_t n = 0; n < body->count; n++) {
        TP_TRY(tp_read_cell(ctx, reader, &body->rows[n], re, paired));
        TP_TRY(tp_signal_set_decimal(ctx, signal, 2 * n, reader->re));
        if (paired)
            TP_TRY(tp_read_cell(ctx, reader, &body->rows[n], im, true));
        if (paired || reader->im)
            TP_TRY(tp_signal_set_decimal(ctx, signal, 2 * n + 1, paired ? reader->re : reader->im));
    }
    return TP_OK;
}

/* "# points: 1024" is the only thing that can reveal a text cut short. */
static tp_status check_stated_points(tp_context *ctx, const tp_table *table, size_t points) {
    for (size_t i = 0; i < table->comment_count; i++) {
        const char *value = tp_comment_value(ctx, &table->comments[i], "points");
        if (value && !value[strspn(value, "0123456789")] && strtoull(value, NULL, 10) > points)
            return TP_FAIL(ctx, TP_INVALID,
                           "line %zu: it states %.20s points, but %zu follow: the file is "
                           "truncated (if on purpose, remove that line)",
                           table->comments[i].line, value, points);
    }
    return TP_OK;
}

static tp_status read_text(tp_context *ctx, tp_dataset *dataset) {
    char *text;
    tp_table table;
    tp_body body;
    tp_columns columns;
    TP_TRY(tp_decode_text(ctx, &dataset->bytes, &text, NULL));
    TP_TRY(tp_table_split(ctx, text, 0, &table));
    TP_TRY(tp_read_settings(ctx, &table, dataset->acquisition));
    TP_TRY(tp_find_columns(ctx, &table, dataset, &body, &columns));
    TP_TRY(tp_dataset_set_shape(ctx, dataset, &columns.shape, body.count));
    tp_number_reader reader = {0};
    for (size_t i = 0; i < columns.signals; i++) {
        tp_signal *signal;
        TP_TRY(tp_dataset_own_signal(ctx, dataset, i, &signal));
        TP_TRY(read_signal(ctx, &reader, &body, columns.re[i], columns.im[i], signal));
    }
    TP_TRY(tp_check_commas(ctx, &table, &reader));
    if (columns.index != TP_NO_COLUMN)
        TP_TRY(tp_check_index(ctx, &body, columns.index));
    if (columns.time != TP_NO_COLUMN)
        TP_TRY(tp_read_times(ctx, &body, columns.time, columns.time_power, dataset->acquisition));
    return check_stated_points(ctx, &table, body.count);
}

static bool is_text(const tp_dataset *dataset) { return tp_looks_like_text(&dataset->bytes); }

const tp_reader tp_text_reader = {"text", is_text, read_text};
