#include "core/input.h"

#include <stdlib.h>

tp_status tp_array_new(tp_context *ctx, size_t rows, size_t columns, bool is_complex,
                       const double *values, tp_array **array) {
    *array = NULL;
    if (rows == 0 || columns == 0)
        return TP_FAIL(ctx, TP_INVALID, "the array is empty");
    if (rows > TP_MAX_FAST_ENTRIES / columns)
        return TP_FAIL(ctx, TP_LIMIT, "%zu x %zu entries are over the limit of %d", rows, columns,
                       TP_MAX_FAST_ENTRIES);
    const size_t parts = is_complex ? 2 : 1, count = rows * columns * parts;
    const size_t bad = values ? tp_first_nonfinite(values, count) : count;
    if (bad < count)
        return TP_FAIL(ctx, TP_INVALID, "the entry in row %zu, column %zu is NaN or infinite",
                       bad / parts / columns + 1, bad / parts % columns + 1);
    tp_numbers entries;
    TP_TRY(tp_numbers_init(ctx, &entries, count, values));
    *array = malloc(sizeof **array);
    if (!*array) {
        tp_numbers_clear(&entries);
        return TP_OUT_OF_MEMORY(ctx);
    }
    **array = (tp_array){rows, columns, is_complex, entries};
    return TP_OK;
}

void tp_array_free(tp_array *array) {
    if (array)
        tp_numbers_clear(&array->entries);
    free(array);
}

size_t tp_array_rows(const tp_array *array) { return array->rows; }

size_t tp_array_columns(const tp_array *array) { return array->columns; }

bool tp_array_is_complex(const tp_array *array) { return array->is_complex; }

const double *tp_array_values(const tp_array *array) { return array->entries.values; }

const char *tp_array_decimal(const tp_array *array, size_t index) {
    return tp_numbers_decimal(&array->entries, index);
}

tp_status tp_array_set_decimal(tp_context *ctx, tp_array *array, size_t index,
                               const char *decimal) {
    return tp_numbers_set(ctx, &array->entries, index, 0, decimal ? decimal : "");
}
