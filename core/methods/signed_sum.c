#include "core/methods/signed_sum.h"

#include "core/method.h"

#include <math.h>
#include <truepole/process.h>

/* A request holds one signal, so this family has only its typed calls. */
const tp_method_entry tp_family_signed_sum[] = {{.about = {0}}};

/* Some formats hold times in single precision. An unknown time differs from none. */
static tp_status check_time(tp_context *ctx, const tp_signal *a, const tp_signal *b,
                            tp_setting setting) {
    const double x = tp_acquisition_get(a->acquisition, setting);
    const double y = tp_acquisition_get(b->acquisition, setting);
    if (fabs(x - y) > 1e-6 * fmax(fabs(x), fabs(y)))
        return TP_FAIL(ctx, TP_INVALID, "the signals differ in %s: %.9g and %.9g",
                       tp_setting_key(setting), x, y);
    return TP_OK;
}

static tp_status prepare(tp_context *ctx, const tp_input *input, void *untyped) {
    const tp_signed_sum_options *options = untyped;
    for (size_t i = 1; i < options->count; i++) {
        const tp_signal *other = options->signals[i];
        if (!other)
            return TP_FAIL(ctx, TP_INVALID, "signal %zu is missing", i);
        if (other->points != input->signal->points)
            return TP_FAIL(ctx, TP_INVALID, "the signals differ in length: %zu and %zu points",
                           input->signal->points, other->points);
        TP_TRY(check_time(ctx, input->signal, other, TP_DWELL_S));
        TP_TRY(check_time(ctx, input->signal, other, TP_BEGIN_TIME_S));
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
