/* Input numbers, each exactly a double or exactly a decimal. */
#ifndef TP_CORE_NUMBERS_H
#define TP_CORE_NUMBERS_H

#include "core/context.h"

typedef struct {
    size_t count;
    double *values;  /* always there: the nearest doubles */
    char **decimals; /* NULL, as a whole or by entry, where the double is the number */
} tp_numbers;

/* Copies `values`, or starts with zeros if that is NULL. */
TP_CHECKED tp_status tp_numbers_init(tp_context *ctx, tp_numbers *numbers, size_t count,
                                     const double *values);
void tp_numbers_clear(tp_numbers *numbers);

const char *tp_numbers_decimal(const tp_numbers *numbers, size_t index);

/* Sets an entry to `decimal`, or to `value` if that is NULL. A failure changes nothing. */
TP_CHECKED tp_status tp_numbers_set(tp_context *ctx, tp_numbers *numbers, size_t index,
                                    double value, const char *decimal);
TP_CHECKED tp_status tp_numbers_negate(tp_context *ctx, tp_numbers *numbers, size_t index);

/* The index of the first NaN or infinity, or `count`. */
size_t tp_first_nonfinite(const double *values, size_t count);

#endif
