/* How a method fills its result. Keys are copied. */
#ifndef TP_CORE_RESULT_H
#define TP_CORE_RESULT_H

#include "core/acquisition.h"

#include <truepole/result.h>

struct tp_result {
    tp_field **fields;
    size_t field_count;
    char **warnings;
    size_t warning_count;
    tp_acquisition *acquisition; /* of the input */
    double digits;
    bool proved;
};

typedef struct {
    int dimensions;
    size_t rows, columns;
} tp_extent;

#define TP_SCALAR ((tp_extent){0, 1, 1})
#define TP_VECTOR(count) ((tp_extent){1, (count), 1})
#define TP_MATRIX(rows, columns) ((tp_extent){2, (rows), (columns)})

enum { TP_KEY_SIZE = 96 };

TP_CHECKED tp_status tp_result_new(tp_context *ctx, tp_result **result);

/* Drops all fields after the first `field_count`, and the warnings after `warning_count`. */
void tp_result_truncate(tp_result *result, size_t field_count, size_t warning_count);

/* A new field in which no entry applies yet: all NaN, or NULL texts. */
TP_CHECKED tp_status tp_result_add(tp_context *ctx, tp_result *result, const char *key,
                                   tp_type type, tp_extent shape, tp_field **field);

/* A new field with a copy of `values`. */
TP_CHECKED tp_status tp_result_put(tp_context *ctx, tp_result *result, const char *key,
                                   tp_type type, tp_extent shape, const void *values);
TP_CHECKED tp_status tp_result_put_number(tp_context *ctx, tp_result *result, const char *key,
                                          tp_type type, double value);
TP_CHECKED tp_status tp_result_put_texts(tp_context *ctx, tp_result *result, const char *key,
                                         tp_extent shape, const char *const *texts);
TP_CHECKED tp_status tp_result_put_text(tp_context *ctx, tp_result *result, const char *key,
                                        const char *text);

TP_CHECKED tp_status tp_result_warn(tp_context *ctx, tp_result *result, const char *format, ...)
    TP_PRINTF(3);

/* "lines.amplitude" from "lines" and TP_AMPLITUDE. Returns `key`. */
const char *tp_parameter_column(const char *table, tp_parameter parameter, char key[TP_KEY_SIZE]);

#endif
