#include "fast/column.h"

#include "fast/polynomial.h"

#include <math.h>

tp_status tp_fast_column(tp_context *ctx, const tp_array *column, bool polar, double complex **y,
                         int *exponent) {
    const size_t count = tp_column_count(column), parts = tp_column_has_pairs(column) ? 2 : 1;
    const double *values = column->entries.values;
    double largest = 0;
    for (size_t i = 0; i < parts * count; i += polar ? 2 : 1)
        largest = fmax(largest, fabs(values[i]));
    *exponent = largest > 0 ? ilogb(largest) : 0;
    TP_SCRATCH(ctx, *y, count);
    for (size_t i = 0; i < count; i++) {
        const double first = ldexp(values[parts * i], -*exponent);
        const double second = parts == 2 ? values[2 * i + 1] : 0;
        (*y)[i] = polar ? first * cexp(I * second) : first + I * ldexp(second, -*exponent);
    }
    return TP_OK;
}

tp_status tp_fast_put_scaled(tp_context *ctx, tp_result *result, const char *key, tp_extent shape,
                             const double *values, int exponent) {
    tp_field *field;
    bool lost = false;
    TP_TRY(tp_result_add(ctx, result, key, TP_REAL, shape, &field));
    for (size_t i = 0; i < field->count; i++) {
        const double value = ldexp(values[i], exponent);
        if (values[i] == 0 || isnan(value) || isnormal(value))
            field->values[i] = value;
        else
            lost = true;
    }
    if (!lost)
        return TP_OK;
    return tp_result_warn(ctx, result, "%s is beyond the range of double; --branch ref gives it",
                          key);
}

tp_status tp_fast_put_scalars(tp_context *ctx, tp_result *result, int exponent,
                              const tp_fast_scalar *scalars) {
    for (const tp_fast_scalar *s = scalars; s->key; s++)
        TP_TRY(tp_fast_put_scaled(ctx, result, s->key, TP_SCALAR, &s->value, s->power * exponent));
    return TP_OK;
}

double tp_fast_angle(double complex z) { return z == 0 ? NAN : tp_fast_argument(z); }
