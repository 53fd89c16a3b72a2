#include "core/checks.h"
#include "core/method.h"

#include <truepole/mdl.h>

static const tp_option OPTIONS[] = {
    TP_COUNT_OPTION(tp_mdl_options, rows, "L", 1, TP_MAX_POINTS,
                    "rows of the Hankel matrix (default N/2, at most 256)"),
    TP_RCOND_OPTION(tp_mdl_options),
    {0},
};

static tp_status prepare(tp_context *ctx, const tp_input *input, void *untyped) {
    tp_mdl_options *options = untyped;
    const tp_signal *signal = input->signal;
    TP_TRY(tp_check_nonzero(ctx, signal));
    if (options->rows == 0)
        options->rows = TP_MIN(signal->points / 2, TP_MDL_ROWS);
    TP_TRY(tp_choose_rows(ctx, signal, &options->rows));
    const size_t L = options->rows, M = signal->points - L + 1;
    if (TP_MIN(L, M) < 2)
        return TP_FAIL(ctx, TP_INVALID, "MDL needs at least two rows and two columns");
    if (options->rcond == 0)
        options->rcond = tp_default_rcond(ctx, signal, L, M);
    return tp_check_entries(ctx, TP_MIN(L, M), TP_MIN(L, M), "lower --rows");
}

const tp_method_entry tp_family_mdl[] = {
    {.about = {"mdl", "order", "the number of lines, by minimum description length",
               TP_TAKES_SIGNAL, OPTIONS},
     .options_size = sizeof(tp_mdl_options),
     .prepare = prepare,
     .kernel = TP_KERNEL_mdl},
    {.about = {0}},
};

tp_status tp_mdl(tp_context *ctx, const tp_signal *signal, const tp_mdl_options *options,
                 tp_result **result) {
    return tp_method_run(ctx, tp_family_mdl, TP_INPUT(.signal = signal), options, result);
}
