/* Hands the problem of core/tied.h to a branch. */
#include "core/tied.h"

/* Fills the guess. The reference proves on its own that a minimum lies where that leads. */
static tp_status guess_in_double(tp_context *ctx, const tp_input *input, const tp_tied *tied) {
    tp_context *fast = tp_context_fast();
    if (!fast)
        return TP_OUT_OF_MEMORY(ctx);
    fast->progress = ctx->progress;
    fast->progress_user = ctx->progress_user;
    tp_result *unused;
    tp_status status = tp_result_new(fast, &unused);
    if (status == TP_OK)
        status = fast->branch->run(fast, TP_KERNEL_amares, input, tied, unused);
    if (status != TP_OK)
        tp_set_error(ctx, "%s", tp_context_error(fast));
    tp_result_free(unused);
    tp_context_free(fast);
    return status;
}

tp_status tp_tied_fit(tp_context *ctx, const tp_input *input, const tp_amares_options *options,
                      bool rigid, tp_result *result) {
    TP_SCOPE(ctx);
    tp_tied_guess guess = {0};
    tp_tied tied = {.options = *options,
                    .prior = input->prior,
                    .acquisition = input->signal->acquisition,
                    .lines = input->prior->count,
                    .points = input->signal->points,
                    .signal_count = input->signal_count + 1,
                    .basis = input->basis_count ? input->basis : NULL,
                    .rigid = rigid,
                    .guess = &guess};
    TP_TRY(tp_tied_pose(ctx, input, &tied));
    if (tp_context_digits(ctx) > 0)
        TP_TRY(guess_in_double(ctx, input, &tied));
    TP_TRY(ctx->branch->run(ctx, TP_KERNEL_amares, input, &tied, result));
    return tp_tied_warn_of_weak_components(ctx, &tied, result);
}
