#include "core/checks.h"
#include "core/method.h"
#include "core/methods/water_reference.h"

static const tp_option OPTIONS[] = {TP_PROFILE_OPTION(tp_absorption_options), {0}};

static tp_status prepare(tp_context *ctx, const tp_input *input, void *options) {
    (void)options;
    return tp_check_dwell(ctx, input->signal->acquisition);
}

const tp_method_entry tp_family_absorption[] = {
    {.about = {"absorption", "process", "for --hann and --absorption", TP_TAKES_SIGNAL, OPTIONS},
     .options_size = sizeof(tp_absorption_options),
     .prepare = prepare,
     .kernel = TP_KERNEL_absorption},
    {.about = {0}},
};

tp_status tp_absorption(tp_context *ctx, const tp_signal *signal,
                        const tp_absorption_options *options, tp_result **result) {
    return tp_method_run(ctx, tp_family_absorption, TP_INPUT(.signal = signal), options, result);
}
