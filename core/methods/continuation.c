#include "core/methods/continuation.h"

#include "core/checks.h"
#include "core/methods/extrapolate.h"

#include <math.h>

static const tp_option OPTIONS[] = {
    TP_PADE_ORDER_OPTION(tp_continuation_options),
    TP_PADE_SOLVER_OPTIONS(tp_continuation_options),
    TP_COUNT_OPTION(tp_continuation_options, after, "A", 1, TP_MAX_POINTS,
                    "samples to append (default: as many as there are)"),
    {0},
};

tp_pade_options tp_continuation_system(const tp_continuation_options *options) {
    tp_pade_options system = {.order = options->order, .variant = TP_PADE_MINUS};
    TP_COPY_SOLVER(&system, options);
    return system;
}

tp_status tp_continuation_check(tp_context *ctx, size_t points, tp_result *result) {
    const tp_field *samples = tp_result_field(result, "samples");
    double largest[2] = {0, 0};
    for (size_t n = 0; n < samples->count; n++) {
        const double size = hypot(samples->values[2 * n], samples->values[2 * n + 1]);
        if (!isfinite(size))
            return tp_extrapolation_overflows(ctx, n);
        largest[n >= points] = fmax(largest[n >= points], size);
    }
    if (largest[1] <= 2 * largest[0])
        return TP_OK;
    return tp_result_warn(ctx, result,
                          "the new samples grow to %.2g times the largest given one: the "
                          "recurrence has poles outside the unit circle",
                          largest[1] / largest[0]);
}

static tp_status prepare(tp_context *ctx, const tp_input *input, void *untyped) {
    tp_continuation_options *options = untyped;
    tp_pade_options system = tp_continuation_system(options);
    TP_TRY(tp_pade_prepare(ctx, input->signal, &system));
    options->order = system.order;
    TP_COPY_SOLVER(options, &system);
    if (options->after == 0)
        options->after = input->signal->points;
    const size_t total = input->signal->points + options->after;
    TP_TRY(tp_check_points(ctx, total));
    return tp_check_entries(ctx, total, 8, "lower --after");
}

const tp_method_entry tp_family_continuation[] = {
    {.about = {"continuation", "spectrum", "the signal extrapolated by the recurrence of FPT(-)",
               TP_TAKES_SIGNAL, OPTIONS},
     .options_size = sizeof(tp_continuation_options),
     .prepare = prepare,
     .kernel = TP_KERNEL_continuation},
    {.about = {0}},
};

tp_status tp_continuation(tp_context *ctx, const tp_signal *signal,
                          const tp_continuation_options *options, tp_result **result) {
    return tp_method_run(ctx, tp_family_continuation, TP_INPUT(.signal = signal), options, result);
}
