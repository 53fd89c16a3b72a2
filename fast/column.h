/* Columns of samples in units near their largest, and results in the units that they came in. */
#ifndef TP_FAST_COLUMN_H
#define TP_FAST_COLUMN_H

#include "core/column.h"
#include "fast/accuracy.h"

/* The samples, as scratch, divided by 2^exponent. */
TP_CHECKED tp_status tp_fast_column(tp_context *ctx, const tp_array *column, bool polar,
                                    double complex **y, int *exponent);

/* Puts the values times 2^exponent. One that leaves the range of double does not apply, with a
 * warning. */
TP_CHECKED tp_status tp_fast_put_scaled(tp_context *ctx, tp_result *result, const char *key,
                                        tp_extent shape, const double *values, int exponent);

typedef struct {
    const char *key;
    double value;
    int power; /* of the samples' unit */
} tp_fast_scalar;

/* The same for a list that ends with a NULL key. */
TP_CHECKED tp_status tp_fast_put_scalars(tp_context *ctx, tp_result *result, int exponent,
                                         const tp_fast_scalar *scalars);
#define TP_FAST_PUT_SCALARS(ctx, result, exponent, ...)                                            \
    tp_fast_put_scalars((ctx), (result), (exponent), (const tp_fast_scalar[]){__VA_ARGS__, {0}})

/* In (-pi, pi], and NaN for 0. */
double tp_fast_angle(double complex z);

#endif
