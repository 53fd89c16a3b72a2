#include "core/checks.h"
#include "core/methods/htls.h"

#include <truepole/cadzow.h>

enum { DEFAULT_ITERATIONS = 5, MOST_ITERATIONS = 10000 };

static const tp_option OPTIONS[] = {
    TP_COUNT_OPTION(tp_cadzow_options, order, "K", 1, TP_MAX_ORDER,
                    "number of lines to keep (required, unless --mdl)"),
    TP_MDL_OPTION(tp_cadzow_options),
    TP_ROWS_OPTION(tp_cadzow_options),
    TP_COUNT_OPTION(tp_cadzow_options, iterations, "I", 1, MOST_ITERATIONS,
                    "how often to cut and average (default 5)"),
    TP_RCOND_OPTION(tp_cadzow_options),
    TP_ENGINE_OPTION(tp_cadzow_options),
    {0},
};

static tp_status prepare(tp_context *ctx, const tp_input *input, void *untyped) {
    tp_cadzow_options *options = untyped;
    TP_TRY(tp_check_nonzero(ctx, input->signal));
    tp_htls_options shape = {.order = options->order,
                             .rows = options->rows,
                             .rcond = options->rcond,
                             .engine = options->engine,
                             .mdl = options->mdl};
    TP_TRY(tp_prepare_htls(ctx, input->signal, 0, &shape));
    options->order = shape.order;
    options->rows = shape.rows;
    options->rcond = shape.rcond;
    if (options->iterations == 0)
        options->iterations = DEFAULT_ITERATIONS;
    return TP_OK;
}

const tp_method_entry tp_family_cadzow[] = {
    {.about = {"cadzow", "denoise", "Cadzow denoising", TP_TAKES_SIGNAL, OPTIONS},
     .options_size = sizeof(tp_cadzow_options),
     .prepare = prepare,
     .kernel = TP_KERNEL_cadzow},
    {.about = {0}},
};

tp_status tp_cadzow(tp_context *ctx, const tp_signal *signal, const tp_cadzow_options *options,
                    tp_result **result) {
    return tp_method_run(ctx, tp_family_cadzow, TP_INPUT(.signal = signal), options, result);
}
