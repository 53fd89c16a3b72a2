#include "core/input.h"

#include <math.h>
#include <stdlib.h>

tp_status tp_signal_new(tp_context *ctx, size_t points, const double *samples, double dwell_s,
                        tp_signal **signal) {
    *signal = NULL;
    if (points == 0)
        return TP_FAIL(ctx, TP_INVALID, "the signal is empty");
    if (points > TP_MAX_POINTS)
        return TP_FAIL(ctx, TP_LIMIT, "%zu points are over the limit of %d", points, TP_MAX_POINTS);
    const size_t bad = samples ? tp_first_nonfinite(samples, 2 * points) : 2 * points;
    if (bad < 2 * points)
        return TP_FAIL(ctx, TP_INVALID, "sample %zu (counting from 0) is %s", bad / 2,
                       isnan(samples[bad]) ? "NaN" : "infinite");
    tp_signal *made = calloc(1, sizeof *made);
    if (!made)
        return TP_OUT_OF_MEMORY(ctx);
    made->points = points;
    tp_status status = tp_numbers_init(ctx, &made->samples, 2 * points, samples);
    if (status == TP_OK)
        status = tp_acquisition_new(ctx, dwell_s, &made->acquisition);
    if (status == TP_OK)
        *signal = made;
    else
        tp_signal_free(made);
    return status;
}

tp_status tp_signal_slice(tp_context *ctx, const tp_signal *signal, size_t first, size_t points,
                          tp_signal **slice) {
    *slice = NULL;
    if (first > signal->points || points > signal->points - first)
        return TP_FAIL(ctx, TP_INVALID, "%zu points were asked for, but the signal has %zu",
                       first + points, signal->points);
    tp_signal *made;
    TP_TRY(tp_signal_new(ctx, points, signal->samples.values + 2 * first, 0, &made));
    tp_status status = tp_acquisition_merge(ctx, made->acquisition, signal->acquisition);
    for (size_t i = 0; status == TP_OK && i < 2 * points; i++) {
        const char *decimal = tp_signal_decimal(signal, 2 * first + i);
        if (decimal)
            status = tp_signal_set_decimal(ctx, made, i, decimal);
    }
    if (status == TP_OK)
        *slice = made;
    else
        tp_signal_free(made);
    return status;
}

void tp_signal_free(tp_signal *signal) {
    if (!signal)
        return;
    tp_numbers_clear(&signal->samples);
    tp_acquisition_free(signal->acquisition);
    free(signal);
}

size_t tp_signal_points(const tp_signal *signal) { return signal->points; }

const double *tp_signal_samples(const tp_signal *signal) { return signal->samples.values; }

tp_acquisition *tp_signal_acquisition(const tp_signal *signal) { return signal->acquisition; }

const char *tp_signal_decimal(const tp_signal *signal, size_t index) {
    return tp_numbers_decimal(&signal->samples, index);
}

tp_status tp_signal_set_decimal(tp_context *ctx, tp_signal *signal, size_t index,
                                const char *decimal) {
    return tp_numbers_set(ctx, &signal->samples, index, 0, decimal ? decimal : "");
}

tp_status tp_signal_conjugate(tp_context *ctx, tp_signal *signal) {
    for (size_t n = 0; n < signal->points; n++)
        TP_TRY(tp_numbers_negate(ctx, &signal->samples, 2 * n + 1));
    return TP_OK;
}
