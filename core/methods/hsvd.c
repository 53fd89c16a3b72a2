#include "core/methods/hsvd.h"

#include "core/checks.h"
#include "core/method.h"

const char *const tp_engine_choices[] = {"auto", "dense", "lanczos", "pro", "irl", "hlsvd", NULL};

static const tp_option OPTIONS[] = {
    TP_COUNT_OPTION(tp_hsvd_options, order, "K", 1, TP_MAX_ORDER, "number of lines (required)"),
    TP_ROWS_OPTION(tp_hsvd_options),
    TP_RCOND_OPTION(tp_hsvd_options),
    TP_NOISE_OPTION(tp_hsvd_options),
    TP_ENGINE_OPTION(tp_hsvd_options),
    TP_BOUNDS_OPTION(tp_hsvd_options),
    {0},
};

tp_status tp_put_subspace_rank(tp_context *ctx, size_t order, size_t rank, tp_result *result) {
    TP_TRY(tp_result_put_number(ctx, result, "rank", TP_INTEGER, (double)rank));
    if (rank == order)
        return TP_OK;
    return tp_result_warn(
        ctx, result,
        "the Hankel matrix has numerical rank %zu, so order %zu was lowered to "
        "that: the samples have no digits left for further lines, and a close pair may show as one",
        rank, order);
}

static tp_status prepare(tp_context *ctx, const tp_input *input, void *untyped) {
    tp_hsvd_options *options = untyped;
    TP_TRY(tp_check_signal(ctx, input->signal));
    if (options->order == 0)
        return tp_order_unknown(ctx, "");
    TP_TRY(tp_choose_rows(ctx, input->signal, &options->rows));
    const size_t N = input->signal->points, L = options->rows, M = N - L + 1;
    TP_TRY(tp_check_hankel_order(ctx, N, L, options->order));
    if (options->rcond == 0)
        options->rcond = tp_default_rcond(ctx, input->signal, L, M);
    if (options->bounds == TP_AUTO)
        options->bounds = TP_ON;
    if (tp_context_digits(ctx) > 0 || options->engine == TP_ENGINE_DENSE)
        return tp_check_entries(ctx, L, M, "lower --rows or --points");
    return TP_OK;
}

const tp_method_entry tp_family_hsvd[] = {
    {.about = {"hsvd", "fit", "Hankel SVD with a least-squares shift equation", TP_TAKES_SIGNAL,
               OPTIONS},
     .options_size = sizeof(tp_hsvd_options),
     .prepare = prepare,
     .kernel = TP_KERNEL_hsvd},
    {.about = {0}},
};

tp_status tp_hsvd(tp_context *ctx, const tp_signal *signal, const tp_hsvd_options *options,
                  tp_fit **fit) {
    return tp_method_run(ctx, tp_family_hsvd, TP_INPUT(.signal = signal), options, fit);
}
