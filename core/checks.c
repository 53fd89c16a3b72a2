#include "core/checks.h"

#include "core/branch.h"
#include "core/decimal.h"

#include <float.h>
#include <stdio.h>

tp_status tp_check_dwell(tp_context *ctx, const tp_acquisition *acquisition) {
    if (!tp_acquisition_is_set(acquisition, TP_DWELL_S))
        return TP_FAIL(ctx, TP_INVALID, "the dwell time is unknown: give it with --dwell SECONDS");
    return TP_OK;
}

size_t tp_acquired_points(const tp_signal *signal) {
    size_t parts = 2 * signal->points;
    while (parts > 0 && signal->samples.values[parts - 1] == 0)
        parts--;
    return (parts + 1) / 2;
}

tp_status tp_check_signal(tp_context *ctx, const tp_signal *signal) {
    TP_TRY(tp_check_dwell(ctx, signal->acquisition));
    if (tp_acquired_points(signal) == 0)
        return TP_FAIL(ctx, TP_INVALID, "the signal is all zero");
    return TP_OK;
}

tp_status tp_check_entries(tp_context *ctx, size_t rows, size_t columns, const char *remedy) {
    if (columns > 0 && rows > ctx->branch->max_entries / columns)
        return TP_FAIL(ctx, TP_LIMIT,
                       "a %zu x %zu matrix is over the %s branch's limit of %zu entries: %s", rows,
                       columns, ctx->branch->name, ctx->branch->max_entries, remedy);
    return TP_OK;
}

tp_status tp_choose_rows(tp_context *ctx, const tp_signal *signal, size_t *rows) {
    if (*rows == 0)
        *rows = TP_MAX(signal->points / 2, 1);
    if (*rows > signal->points)
        return TP_FAIL(ctx, TP_INVALID, "--rows %zu is more than the %zu points", *rows,
                       signal->points);
    return TP_OK;
}

double tp_default_rcond(const tp_context *ctx, const tp_signal *signal, size_t rows,
                        size_t columns) {
    /* Programs print doubles with up to this many digits; more means real precision. */
    enum { PRINTED_DOUBLE_DIGITS = 21, SMALLEST_EXPONENT = 299 };
    size_t digits = 0;
    for (size_t i = 0; ctx->digits > 0 && i < signal->samples.count; i++) {
        const char *decimal = tp_signal_decimal(signal, i);
        if (decimal)
            digits = TP_MAX(digits, tp_decimal_significant_digits(decimal));
    }
    double rounding = DBL_EPSILON;
    if (digits > PRINTED_DOUBLE_DIGITS) {
        char power[TP_DOUBLE_TEXT_SIZE];
        snprintf(power, sizeof power, "1e-%zu", TP_MIN(digits - 1, SMALLEST_EXPONENT));
        tp_decimal_parse(power, &rounding);
    }
    return (double)TP_MAX(rows, columns) * rounding;
}
