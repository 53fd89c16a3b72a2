#include "core/methods/signed_sum.h"

#include "core/checks.h"
#include "core/method.h"

#include <truepole/process.h>

/* A request holds one signal, so this family has only its typed calls. */
const tp_method_entry tp_family_signed_sum[] = {{.about = {0}}};

static tp_status prepare(tp_context *ctx, const tp_input *input, void *untyped) {
    const tp_signed_sum_options *options = untyped;
    for (size_t i = 1; i < options->count; i++) {
        const tp_signal *other = options->signals[i];
        if (!other)
            return TP_FAIL(ctx, TP_INVALID, "signal %zu is missing", i);
        char name[TP_NUMBERED_SIZE];
        TP_TRY(tp_check_alike(ctx, input->signal, other,
                              options->count == 2 ? "the second signal"
                                                  : tp_numbered("signal", i, name)));
    }
    return TP_OK;
}

static tp_status signed_sum(tp_context *ctx, const tp_signal *const *signals, size_t count,
                            size_t added, tp_signal **sum) {
    static const tp_option none[] = {{0}};
    static const tp_method_entry method = {.about = {"a sum", "", "", TP_TAKES_SIGNAL, none},
                                           .options_size = sizeof(tp_signed_sum_options),
                                           .prepare = prepare,
                                           .kernel = TP_KERNEL_signed_sum};
    const tp_signed_sum_options options = {sizeof options, signals, count, added};
    tp_result *result;
    *sum = NULL;
    TP_TRY(tp_method_run(ctx, &method, TP_INPUT(.signal = count ? signals[0] : NULL), &options,
                         &result));
    const tp_status status = tp_result_signal(ctx, result, "samples", sum);
    tp_result_free(result);
    return status;
}

tp_status tp_average(tp_context *ctx, const tp_signal *const *signals, size_t count,
                     tp_signal **mean) {
    return signed_sum(ctx, signals, count, count, mean);
}

tp_status tp_subtract(tp_context *ctx, const tp_signal *signal, const tp_signal *other,
                      tp_signal **difference) {
    return signed_sum(ctx, (const tp_signal *[]){signal, other}, 2, 1, difference);
}
