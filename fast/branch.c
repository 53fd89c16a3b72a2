#include "fast/branch.h"

#include "core/result.h"
#include "fast/accuracy.h"

static tp_status run(tp_context *ctx, tp_kernel_id kernel, const tp_input *input,
                     const void *options, tp_result *result) {
#define KERNEL(name) tp_fast_##name,
    static tp_kernel *const kernels[] = {TP_KERNELS(KERNEL)};
    result->digits = TP_FAST_DIGITS;
    TP_TRY(kernels[kernel](ctx, input, options, result));
    TP_TRY(tp_result_put_number(ctx, result, "digits", TP_REAL, result->digits));
    return TP_OK;
}

static void release(tp_context *ctx) {
    tp_fast_state *state = ctx->state;
    for (size_t i = 0; i < TP_FAST_PLANS; i++)
        if (state->plans[i].plan)
            fftw_destroy_plan(state->plans[i].plan);
}

tp_context *tp_context_fast(void) {
    static const tp_branch fast = {"fast", sizeof(tp_fast_state), TP_MAX_FAST_ENTRIES, run,
                                   release};
    return tp_context_new(&fast, 0);
}
