#include "core/methods/capon.h"

#include "core/checks.h"
#include "core/method.h"

#include <stdlib.h>

enum { MOST_USUAL_LENGTH = 256 };

static const tp_option OPTIONS[] = {
    TP_COUNT_OPTION(tp_capon_options, filter_length, "M", 2, TP_MAX_ORDER,
                    "taps of the filter (default: a quarter of the points, at most 256)"),
    TP_COUNT_OPTION(tp_capon_options, order, "K", 1, TP_MAX_ORDER,
                    "keep the K sharpest peaks (default: all)"),
    TP_LOADING_OPTION(tp_capon_options),
    TP_NOISE_OPTION(tp_capon_options),
    TP_BOUNDS_OPTION(tp_capon_options),
    {0},
};

static int deepest_first(const void *left, const void *right) {
    const tp_capon_start *a = left, *b = right;
    if (a->cost != b->cost)
        return a->cost < b->cost ? -1 : 1;
    return (a->column > b->column) - (a->column < b->column);
}

static bool is_start(const double *cost, size_t columns, size_t row, size_t column) {
    const double here = cost[row * columns + column];
    for (size_t i = row - (row > 0); i <= row + 1; i++)
        for (size_t k = column + columns - 1; k <= column + columns + 1; k++)
            if (cost[i * columns + k % columns] < here)
                return false;
    return here < 0.5;
}

tp_status tp_capon_starts(tp_context *ctx, const double *cost, size_t columns,
                          tp_capon_start **starts, size_t *count) {
    TP_SCRATCH(ctx, *starts, TP_CAPON_ROWS * columns);
    *count = 0;
    for (size_t i = 0; i + 1 < TP_CAPON_ROWS; i++)
        for (size_t k = 0; k < columns; k++)
            if (is_start(cost, columns, i, k))
                (*starts)[(*count)++] = (tp_capon_start){i, k, cost[i * columns + k]};
    qsort(*starts, *count, sizeof **starts, deepest_first);
    return TP_OK;
}

static tp_status prepare(tp_context *ctx, const tp_input *input, void *untyped) {
    tp_capon_options *options = untyped;
    TP_TRY(tp_check_signal(ctx, input->signal));
    const size_t points = tp_acquired_points(input->signal);
    size_t snapshots = 0;
    if (points < 4)
        return TP_FAIL(ctx, TP_INVALID, "Capon and APES need 4 points, not %zu", points);
    TP_TRY(tp_choose_filter(ctx, points, 1, TP_MIN(points / 4, MOST_USUAL_LENGTH),
                            options->loading > 0, &options->filter_length, &snapshots));
    if (options->bounds == TP_AUTO)
        options->bounds = TP_ON;
    return TP_OK;
}

const tp_method_entry tp_family_capon[] = {
    {.about = {"capon", "fit", "peaks of Capon's power, refined off the grid; APES amplitudes",
               TP_TAKES_SIGNAL, OPTIONS},
     .options_size = sizeof(tp_capon_options),
     .prepare = prepare,
     .kernel = TP_KERNEL_capon},
    {.about = {"apes", "fit", "the same, with each pole moved to the least APES residual",
               TP_TAKES_SIGNAL, OPTIONS},
     .options_size = sizeof(tp_capon_options),
     .defaults = &(const tp_capon_options){.apes = true},
     .prepare = prepare,
     .kernel = TP_KERNEL_capon},
    {.about = {0}},
};

tp_status tp_capon(tp_context *ctx, const tp_signal *signal, const tp_capon_options *options,
                   tp_fit **fit) {
    const bool apes = options && options->size > offsetof(tp_capon_options, apes) && options->apes;
    return tp_method_run(ctx, &tp_family_capon[apes], TP_INPUT(.signal = signal), options, fit);
}
