#include "fast/branch.h"

#include "core/result.h"
#include "fast/accuracy.h"

#include <math.h>
#include <string.h>

/* Kernels work on scaled numbers, and it is the scaling back that can overflow. The energy of a
 * growing pole often does, but is only held against a threshold. */
static tp_status warn_of_infinities(tp_context *ctx, tp_result *result) {
    for (size_t i = 0; i < result->warning_count; i++)
        if (strstr(result->warnings[i], "range of double"))
            return TP_OK;
    for (size_t i = 0; i < result->field_count; i++) {
        const tp_field *field = result->fields[i];
        if (strcmp(field->key, "lines.energy_over_noise") == 0)
            continue;
        const size_t parts =
            field->type == TP_TEXT ? 0 : field->count << (field->type == TP_COMPLEX);
        for (size_t k = 0; k < parts; k++)
            if (isinf(field->values[k]))
                return tp_result_warn(ctx, result, "a value of %s is beyond the range of double",
                                      field->key);
    }
    return TP_OK;
}

static tp_status run(tp_context *ctx, tp_kernel_id kernel, const tp_input *input,
                     const void *options, tp_result *result) {
#define KERNEL(name) tp_fast_##name,
    static tp_kernel *const kernels[] = {TP_KERNELS(KERNEL)};
    result->digits = TP_FAST_DIGITS;
    TP_TRY(kernels[kernel](ctx, input, options, result));
    TP_TRY(warn_of_infinities(ctx, result));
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
