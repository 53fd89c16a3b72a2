#include "core/checks.h"
#include "core/method.h"

#include <truepole/svd.h>

static const tp_option OPTIONS[] = {
    TP_ROWS_OPTION(tp_svd_options),
    TP_COUNT_OPTION(tp_svd_options, singular_vectors, "K", 0, TP_MAX_POINTS,
                    "also give the first K pairs of singular vectors"),
    TP_RCOND_OPTION(tp_svd_options),
    {0},
};

static tp_status prepare(tp_context *ctx, const tp_input *input, void *untyped) {
    tp_svd_options *options = untyped;
    TP_TRY(tp_check_nonzero(ctx, input->signal));
    TP_TRY(tp_choose_rows(ctx, input->signal, &options->rows));
    const size_t L = options->rows, M = input->signal->points - L + 1;
    if (options->singular_vectors > TP_MIN(L, M))
        return TP_FAIL(ctx, TP_INVALID, "a %zu x %zu matrix has only %zu pairs of singular vectors",
                       L, M, TP_MIN(L, M));
    if (options->rcond == 0)
        options->rcond = tp_default_rcond(ctx, input->signal, L, M);
    return tp_check_entries(ctx, L, M, "lower --rows or --points");
}

const tp_method_entry tp_family_svd[] = {
    {.about = {"svd", "svd", "singular values and rank of the Hankel matrix", TP_TAKES_SIGNAL,
               OPTIONS},
     .options_size = sizeof(tp_svd_options),
     .prepare = prepare,
     .kernel = TP_KERNEL_svd},
    {.about = {0}},
};

tp_status tp_svd(tp_context *ctx, const tp_signal *signal, const tp_svd_options *options,
                 tp_result **result) {
    return tp_method_run(ctx, tp_family_svd, TP_INPUT(.signal = signal), options, result);
}
