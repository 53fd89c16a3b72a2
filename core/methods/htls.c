#include "core/methods/htls.h"

#include "core/checks.h"

#include <truepole/mdl.h>

static const tp_option OPTIONS[] = {
    TP_HTLS_OPTIONS("number of lines (required, unless --mdl)",
                    "rows of the Hankel matrix (default N/2)"),
    {0},
};

static tp_status choose_order(tp_context *ctx, const tp_signal *signal, size_t least,
                              tp_htls_options *options) {
    tp_mdl_options settings = tp_mdl_defaults();
    settings.rows = TP_MIN(TP_MIN(options->rows, signal->points - options->rows + 1), TP_MDL_ROWS);
    settings.rcond = options->rcond;
    tp_result *result;
    TP_TRY(tp_mdl(ctx, signal, &settings, &result));
    const size_t order = TP_MAX((size_t)tp_result_value(result, "order", 0), least);
    tp_result_free(result);
    if (order == 0)
        return TP_FAIL(ctx, TP_SINGULAR, "MDL finds no line above the noise");
    options->order = options->order ? TP_MIN(options->order, order) : order;
    return TP_OK;
}

tp_status tp_prepare_htls(tp_context *ctx, const tp_signal *signal, size_t least,
                          tp_htls_options *options) {
    if (options->order == 0 && !options->mdl)
        return tp_order_unknown(ctx, ", or use --mdl");
    TP_TRY(tp_choose_rows(ctx, signal, &options->rows));
    const size_t N = signal->points, L = options->rows, M = N - L + 1;
    if (tp_context_digits(ctx) > 0 || options->engine == TP_ENGINE_DENSE)
        TP_TRY(tp_check_entries(ctx, L, M, "lower --rows or --points"));
    if (options->rcond == 0)
        options->rcond = tp_default_rcond(ctx, signal, L, M);
    if (options->bounds == TP_AUTO)
        options->bounds = TP_ON;
    if (options->mdl)
        TP_TRY(choose_order(ctx, signal, least, options));
    return tp_check_hankel_order(ctx, N, L, options->order);
}

static tp_status prepare(tp_context *ctx, const tp_input *input, void *options) {
    TP_TRY(tp_check_signal(ctx, input->signal));
    return tp_prepare_htls(ctx, input->signal, 0, options);
}

const tp_method_entry tp_family_htls[] = {
    {.about = {"htls", "fit", "Hankel SVD with a total-least-squares shift equation",
               TP_TAKES_SIGNAL, OPTIONS},
     .options_size = sizeof(tp_htls_options),
     .prepare = prepare,
     .kernel = TP_KERNEL_htls},
    {.about = {0}},
};

tp_status tp_htls(tp_context *ctx, const tp_signal *signal, const tp_htls_options *options,
                  tp_fit **fit) {
    return tp_method_run(ctx, tp_family_htls, TP_INPUT(.signal = signal), options, fit);
}
