#include "core/methods/resize.h"

#include "core/checks.h"
#include "core/method.h"

#include <truepole/process.h>

/* A result cannot carry a new acquisition, so this family has only its typed call. */
const tp_method_entry tp_family_resize[] = {{.about = {0}}};

static tp_status prepare(tp_context *ctx, const tp_input *input, void *untyped) {
    (void)untyped;
    return tp_check_dwell(ctx, input->signal->acquisition);
}

static tp_status advance_begin_time(tp_context *ctx, const tp_signal *signal, size_t first,
                                    tp_acquisition *acquisition) {
    static const tp_option none[] = {{0}};
    static const tp_method_entry method = {.about = {"resize", "", "", TP_TAKES_SIGNAL, none},
                                           .options_size = sizeof(tp_resize_options),
                                           .prepare = prepare,
                                           .kernel = TP_KERNEL_resize};
    const tp_resize_options options = {sizeof options, first};
    tp_result *result;
    TP_TRY(tp_method_run(ctx, &method, TP_INPUT(.signal = signal), &options, &result));
    const char *exact = tp_result_exact(result, "begin_time_s", 0);
    const tp_status status =
        exact ? tp_acquisition_set_decimal(ctx, acquisition, TP_BEGIN_TIME_S, exact)
              : tp_acquisition_set(ctx, acquisition, TP_BEGIN_TIME_S,
                                   tp_result_value(result, "begin_time_s", 0));
    tp_result_free(result);
    return status;
}

static tp_status fill(tp_context *ctx, const tp_signal *signal, size_t first, tp_signal *resized) {
    const size_t kept = TP_MIN(resized->points, signal->points - first);
    for (size_t i = 0; i < 2 * kept; i++)
        TP_TRY(tp_numbers_set(ctx, &resized->samples, i, signal->samples.values[2 * first + i],
                              tp_signal_decimal(signal, 2 * first + i)));
    TP_TRY(tp_acquisition_merge(ctx, resized->acquisition, signal->acquisition));
    return first > 0 ? advance_begin_time(ctx, signal, first, resized->acquisition) : TP_OK;
}

tp_status tp_resize(tp_context *ctx, const tp_signal *signal, size_t first, size_t points,
                    tp_signal **resized) {
    *resized = NULL;
    if (first >= signal->points)
        return TP_FAIL(ctx, TP_INVALID, "dropping %zu of %zu points leaves none", first,
                       signal->points);
    TP_TRY(tp_signal_new(ctx, points, NULL, 0, resized));
    const tp_status status = fill(ctx, signal, first, *resized);
    if (status != TP_OK) {
        tp_signal_free(*resized);
        *resized = NULL;
    }
    return status;
}
