#include "core/numbers.h"

#include "core/decimal.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

tp_status tp_numbers_init(tp_context *ctx, tp_numbers *numbers, size_t count,
                          const double *values) {
    *numbers = (tp_numbers){.values = calloc(TP_MAX(count, 1), sizeof(double))};
    if (!numbers->values)
        return TP_OUT_OF_MEMORY(ctx);
    numbers->count = count;
    if (values)
        memcpy(numbers->values, values, count * sizeof(double));
    return TP_OK;
}

void tp_numbers_clear(tp_numbers *numbers) {
    for (size_t i = 0; numbers->decimals && i < numbers->count; i++)
        free(numbers->decimals[i]);
    free(numbers->decimals);
    free(numbers->values);
    *numbers = (tp_numbers){0};
}

const char *tp_numbers_decimal(const tp_numbers *numbers, size_t index) {
    return numbers->decimals && index < numbers->count ? numbers->decimals[index] : NULL;
}

tp_status tp_numbers_set(tp_context *ctx, tp_numbers *numbers, size_t index, double value,
                         const char *decimal) {
    if (index >= numbers->count)
        return TP_FAIL(ctx, TP_INVALID, "index %zu is past the last of %zu numbers", index,
                       numbers->count);
    char *copy = NULL;
    if (decimal) {
        if (!tp_decimal_parse(decimal, &value))
            return TP_FAIL(ctx, TP_INVALID, "'%.40s' is not a finite decimal number", decimal);
        if (!numbers->decimals)
            numbers->decimals = calloc(numbers->count, sizeof(char *));
        copy = numbers->decimals ? strdup(decimal) : NULL;
        if (!copy)
            return TP_OUT_OF_MEMORY(ctx);
    }
    if (numbers->decimals) {
        free(numbers->decimals[index]);
        numbers->decimals[index] = copy;
    }
    numbers->values[index] = value;
    return TP_OK;
}

tp_status tp_numbers_negate(tp_context *ctx, tp_numbers *numbers, size_t index) {
    const char *decimal = tp_numbers_decimal(numbers, index);
    if (!decimal || *decimal == '-')
        return tp_numbers_set(ctx, numbers, index, 0 - numbers->values[index],
                              decimal ? decimal + 1 : NULL);
    TP_SCOPE(ctx);
    const size_t size = strlen(decimal) + 2;
    TP_NEW(ctx, char, negated, size);
    snprintf(negated, size, "-%s", decimal + (*decimal == '+'));
    return tp_numbers_set(ctx, numbers, index, 0, negated);
}

size_t tp_first_nonfinite(const double *values, size_t count) {
    size_t i = 0;
    while (i < count && isfinite(values[i]))
        i++;
    return i;
}
