#include "core/spectrum.h"

#include <stdio.h>
#include <stdlib.h>

tp_status tp_region_parse(tp_context *ctx, const tp_signal *signal, const char *ppm_range,
                          const char *hz_range, tp_region *region) {
    *region = (tp_region){signal->acquisition, .whole = !ppm_range && !hz_range};
    if (ppm_range)
        TP_TRY(tp_check_ppm_axis(ctx, signal->acquisition, "--ppm-range"));
    TP_TRY(tp_bands_parse(ctx, "--ppm-range", ppm_range, &region->ppm));
    return tp_bands_parse(ctx, "--hz-range", hz_range, &region->hz);
}

tp_status tp_region_is_empty(tp_context *ctx) {
    return TP_FAIL(ctx, TP_INVALID,
                   "no frequency of the spectrum lies in the region of --ppm-range or --hz-range");
}

tp_status tp_zero_filled(tp_context *ctx, const tp_signal *signal, size_t *points,
                         const tp_signal **filled) {
    *filled = signal;
    if (*points == 0)
        *points = signal->points;
    if (*points < signal->points)
        return TP_FAIL(ctx, TP_INVALID, "--zero-fill %zu is less than the signal's %zu points",
                       *points, signal->points);
    if (*points == signal->points)
        return TP_OK;
    const tp_numbers *from = &signal->samples;
    tp_numbers to = {.count = 2 * *points};
    TP_SCRATCH(ctx, to.values, to.count);
    memcpy(to.values, from->values, 2 * signal->points * sizeof *to.values);
    if (from->decimals) {
        TP_SCRATCH(ctx, to.decimals, to.count);
        memcpy(to.decimals, from->decimals, 2 * signal->points * sizeof *to.decimals);
    }
    TP_NEW(ctx, tp_signal, view, 1);
    *view = (tp_signal){*points, to, signal->acquisition};
    *filled = view;
    return TP_OK;
}

size_t tp_parse_counts(const char *text, size_t most, size_t *counts) {
    for (size_t found = 0; found < most; text++) {
        const size_t digits = strspn(text, "0123456789");
        if (digits == 0 || digits > 9)
            break;
        counts[found++] = strtoul(text, NULL, 10);
        text += digits;
        if (*text != ':')
            return *text ? 0 : found;
    }
    return 0;
}

tp_status tp_orders_parse(tp_context *ctx, const char *text, tp_orders *orders) {
    size_t given[3] = {0, 0, 1};
    if (tp_parse_counts(text, 3, given) < 2 || given[0] < 1 || given[0] > given[1] || given[2] < 1)
        return TP_FAIL(ctx, TP_INVALID,
                       "--orders takes rising whole numbers from 1 on as FIRST:LAST or "
                       "FIRST:LAST:STEP, such as 385:415, not '%.80s'",
                       text);
    if (given[1] > TP_MAX_ORDER)
        return TP_FAIL(ctx, TP_LIMIT, "order %zu is over the limit of %d", given[1], TP_MAX_ORDER);
    const size_t steps = (given[1] - given[0]) / given[2];
    *orders = (tp_orders){given[0], given[0] + steps * given[2], given[2], steps + 1};
    return TP_OK;
}

tp_status tp_orders_default(tp_context *ctx, size_t last, size_t step, size_t count,
                            const char **text) {
    enum { SIZE = 64 };
    if (*text)
        return TP_OK;
    TP_NEW(ctx, char, made, SIZE);
    snprintf(made, SIZE, "%zu:%zu:%zu", last - step * TP_MIN(count - 1, (last - 1) / step), last,
             step);
    *text = made;
    return TP_OK;
}
