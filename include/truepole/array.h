/* A real or complex matrix of input numbers, such as the coefficients of a polynomial.
 *
 * Here and in signals and lines, a number is either exactly a double or exactly a decimal.
 * The reference takes it as it is; the fast branch takes the nearest double. */
#ifndef TRUEPOLE_ARRAY_H
#define TRUEPOLE_ARRAY_H

#include <truepole/context.h>

TP_BEGIN_DECLS

typedef struct tp_array tp_array;

/* `values` runs row by row, with re, im pairs if complex; NULL gives zeros. */
TP_API TP_CHECKED tp_status tp_array_new(tp_context *ctx, size_t rows, size_t columns,
                                         bool is_complex, const double *values, tp_array **array);
TP_API void tp_array_free(tp_array *array);

TP_API size_t tp_array_rows(const tp_array *array);
TP_API size_t tp_array_columns(const tp_array *array);
TP_API bool tp_array_is_complex(const tp_array *array);
TP_API const double *tp_array_values(const tp_array *array);

/* `index` counts the doubles of tp_array_values. The getter gives NULL for a plain double. */
TP_API const char *tp_array_decimal(const tp_array *array, size_t index);
TP_API TP_CHECKED tp_status tp_array_set_decimal(tp_context *ctx, tp_array *array, size_t index,
                                                 const char *decimal);

TP_END_DECLS
#endif
