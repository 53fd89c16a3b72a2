#include "io/sample_list.h"

#include "io/number.h"
#include "io/words.h"

#include <string.h>

tp_status tp_sample_list_add(tp_context *ctx, tp_sample_list *list, const char *text, size_t line) {
    if (list->count == list->capacity) {
        const void *before = list->numbers;
        list->capacity = 2 * list->capacity + 4096;
        TP_SCRATCH(ctx, list->numbers, list->capacity);
        if (before)
            memcpy(list->numbers, before, list->count * sizeof *list->numbers);
    }
    list->numbers[list->count].text = text;
    list->numbers[list->count++].line = line;
    return TP_OK;
}

tp_status tp_sample_list_end_block(tp_context *ctx, tp_sample_list *list) {
    const size_t length = list->count - list->block_start;
    if (length == 0)
        return TP_OK;
    const size_t line = list->numbers[list->count - 1].line;
    if (list->blocks++ == 0)
        list->first_block = length;
    if (length % 2)
        return TP_FAIL(ctx, TP_INVALID,
                       "line %zu: a sample has no imaginary part; is the file truncated?", line);
    if (length != list->first_block)
        return TP_FAIL(ctx, TP_INVALID,
                       "line %zu: signal %zu has %zu points, but the first has %zu; is the file "
                       "truncated?",
                       line, list->blocks, length / 2, list->first_block / 2);
    list->block_start = list->count;
    return TP_OK;
}

static size_t tail_length(const char *number) { return strlen(number + strcspn(number, ".,")); }

tp_status tp_sample_list_check_end(tp_context *ctx, const tp_sample_list *list) {
    enum { FEWEST_TO_JUDGE = 16 };
    if (list->count < FEWEST_TO_JUDGE)
        return TP_OK;
    const size_t last = list->count - 1, usual = tail_length(list->numbers[last / 2].text);
    size_t others = 0;
    for (size_t i = 0; i < last; i++)
        others += tail_length(list->numbers[i].text) != usual;
    const char *text = list->numbers[last].text;
    if (others > last / FEWEST_TO_JUDGE || tail_length(text) >= usual || tp_name_in(text, "0 0e0"))
        return TP_OK;
    return TP_FAIL(ctx, TP_INVALID, "line %zu: the file is truncated inside a number",
                   list->numbers[last].line);
}

tp_status tp_sample_list_store(tp_context *ctx, tp_sample_list *list, size_t points,
                               tp_dataset *dataset) {
    TP_TRY(tp_sample_list_end_block(ctx, list));
    if (list->count == 0)
        return TP_FAIL(ctx, TP_INVALID, "no samples follow the header; is the file truncated?");
    points = points ? points : list->first_block / 2;
    if (list->first_block / 2 % points)
        return TP_FAIL(ctx, TP_INVALID,
                       "the header states %zu points, but %zu follow; is the file truncated?",
                       points, list->first_block / 2);
    const tp_shape shape = tp_shape_of_series(list->count / 2 / points);
    TP_TRY(tp_dataset_set_shape(ctx, dataset, &shape, points));
    tp_number_reader reader = {0};
    for (size_t index = 0, at = 0; index < dataset->count; index++) {
        tp_signal *signal;
        TP_TRY(tp_dataset_own_signal(ctx, dataset, index, &signal));
        for (size_t i = 0; i < 2 * points; i++, at++) {
            TP_TRY(tp_in_line(ctx, list->numbers[at].line,
                              tp_read_real(ctx, &reader, list->numbers[at].text)));
            TP_TRY(tp_signal_set_decimal(ctx, signal, i, reader.re));
        }
        if (dataset->conjugated)
            TP_TRY(tp_signal_conjugate(ctx, signal));
    }
    return TP_OK;
}
