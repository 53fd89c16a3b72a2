#include "core/checks.h"

#include "core/branch.h"
#include "core/decimal.h"

#include <float.h>
#include <math.h>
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

tp_signal tp_first_samples(const tp_signal *signal, size_t points) {
    tp_signal view = *signal;
    view.points = points;
    view.samples.count = 2 * points;
    return view;
}

/* A single zero is more likely a sample than padding. */
tp_signal tp_without_zero_filling(const tp_signal *signal) {
    const size_t acquired = tp_acquired_points(signal);
    return tp_first_samples(signal, acquired + 1 < signal->points ? acquired : signal->points);
}

tp_status tp_check_nonzero(tp_context *ctx, const tp_signal *signal) {
    return tp_acquired_points(signal) > 0 ? TP_OK
                                          : TP_FAIL(ctx, TP_INVALID, "the signal is all zero");
}

tp_status tp_check_signal(tp_context *ctx, const tp_signal *signal) {
    TP_TRY(tp_check_dwell(ctx, signal->acquisition));
    return tp_check_nonzero(ctx, signal);
}

tp_status tp_check_points(tp_context *ctx, size_t points) {
    if (points > TP_MAX_POINTS)
        return TP_FAIL(ctx, TP_LIMIT, "%zu points are over the limit of %d", points, TP_MAX_POINTS);
    return TP_OK;
}

tp_status tp_check_planned(tp_context *ctx, size_t points, const double *sigma) {
    if (points == 0)
        return TP_FAIL(ctx, TP_INVALID, "the length is unknown: give it with --points N");
    if (sigma && *sigma == 0)
        return TP_FAIL(ctx, TP_INVALID, "the noise level is unknown: give it with --sigma S");
    return TP_OK;
}

tp_status tp_check_same_length(tp_context *ctx, const tp_signal *signal, const tp_signal *other,
                               const char *what) {
    if (other->points != signal->points)
        return TP_FAIL(ctx, TP_INVALID, "%s has %zu points, not %zu", what, other->points,
                       signal->points);
    return TP_OK;
}

tp_status tp_check_same_setting(tp_context *ctx, const tp_signal *signal, const tp_signal *other,
                                const char *what, tp_setting setting, double tolerance) {
    static const char *const words[TP_SETTING_COUNT][2] = {
        {"dwell time", "s"}, {"begin time", "s"}, {"frequency", "MHz"}, {"centre", "ppm"}};
    const double x = tp_acquisition_get(signal->acquisition, setting);
    const double y = tp_acquisition_get(other->acquisition, setting);
    if (fabs(x - y) > tolerance * fmax(fabs(x), fabs(y)))
        return TP_FAIL(ctx, TP_INVALID, "%s has a %s of %.9g %s, not %.9g %s", what,
                       words[setting][0], y, words[setting][1], x, words[setting][1]);
    return TP_OK;
}

tp_status tp_check_alike(tp_context *ctx, const tp_signal *signal, const tp_signal *other,
                         const char *what) {
    TP_TRY(tp_check_same_length(ctx, signal, other, what));
    TP_TRY(tp_check_same_setting(ctx, signal, other, what, TP_DWELL_S, TP_STORED_PRECISION));
    return tp_check_same_setting(ctx, signal, other, what, TP_BEGIN_TIME_S, TP_STORED_PRECISION);
}

const char *tp_numbered(const char *noun, size_t number, char name[TP_NUMBERED_SIZE]) {
    snprintf(name, TP_NUMBERED_SIZE, "%s %zu", noun, number);
    return name;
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

tp_status tp_check_hankel_order(tp_context *ctx, size_t points, size_t rows, size_t order) {
    const size_t columns = points - rows + 1, most = TP_MIN(rows - 1, columns);
    if (order > most)
        return TP_FAIL(ctx, TP_INVALID,
                       "order %zu is too large for %zu points: the %zu x %zu Hankel matrix allows "
                       "at most %zu",
                       order, points, rows, columns, most);
    return tp_check_entries(ctx, points, order, "lower --order or --points");
}

tp_status tp_check_order(tp_context *ctx, size_t order, size_t needed, size_t points) {
    if (needed > points)
        return TP_FAIL(ctx, TP_INVALID,
                       "order %zu is too large: it needs %zu points, and the signal has %zu", order,
                       needed, points);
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
