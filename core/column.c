#include "core/column.h"

#include <math.h>

bool tp_column_has_pairs(const tp_array *column) {
    return column->is_complex || column->columns == 2;
}

size_t tp_column_count(const tp_array *column) {
    return column->entries.count / (tp_column_has_pairs(column) ? 2 : 1);
}

tp_status tp_check_column(tp_context *ctx, const tp_array *column, size_t least) {
    if (column->rows > 1 && column->columns > (column->is_complex ? 1 : 2))
        return TP_FAIL(ctx, TP_INVALID,
                       "the samples must be one row or column, or two real columns, not %zu x %zu",
                       column->rows, column->columns);
    if (tp_column_count(column) < least)
        return TP_FAIL(ctx, TP_INVALID, "at least %zu samples are needed, but there are only %zu",
                       least, tp_column_count(column));
    return TP_OK;
}

static tp_status check_signs(tp_context *ctx, const tp_array *column, size_t stride) {
    for (size_t i = 0; i < tp_column_count(column); i++)
        if (column->entries.values[stride * i] < 0)
            return TP_FAIL(ctx, TP_INVALID, "magnitude %zu (counting from 0) is negative: %g", i,
                           column->entries.values[stride * i]);
    return TP_OK;
}

tp_status tp_check_magnitudes(tp_context *ctx, const tp_array *column, size_t least) {
    TP_TRY(tp_check_column(ctx, column, least));
    return tp_column_has_pairs(column) ? TP_OK : check_signs(ctx, column, 1);
}

tp_status tp_check_pairs(tp_context *ctx, const tp_array *column, bool polar, size_t least) {
    TP_TRY(tp_check_column(ctx, column, least));
    if (!tp_column_has_pairs(column))
        return TP_FAIL(ctx, TP_INVALID,
                       "this model needs complex samples, as 1+2i or in two columns; for "
                       "magnitudes alone use --model rice");
    if (polar && column->is_complex)
        return TP_FAIL(ctx, TP_INVALID, "--polar needs two real columns: magnitude and angle");
    return polar ? check_signs(ctx, column, 2) : TP_OK;
}

tp_status tp_check_noise_span(tp_context *ctx, const tp_array *column, double r, double sigma) {
    const double span = 1e50;
    double largest = r;
    for (size_t i = 0; i < column->entries.count; i++)
        largest = fmax(largest, fabs(column->entries.values[i]));
    if (largest > 0 && (largest / sigma > span || sigma / largest > span))
        return TP_FAIL(ctx, TP_LIMIT,
                       "the noise level %g and the largest value %g are over %g times apart", sigma,
                       largest, span);
    return TP_OK;
}

tp_status tp_no_scatter(tp_context *ctx, const char *what) {
    return TP_FAIL(ctx, TP_SINGULAR, "the %s are all equal, so there is no noise to estimate",
                   what);
}
