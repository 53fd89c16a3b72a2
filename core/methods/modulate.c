#include "core/bands.h"
#include "core/checks.h"
#include "core/method.h"

#include <truepole/process.h>

static const tp_option OPTIONS[] = {
    TP_REAL_OPTION(tp_modulate_options, shift_hz, "HZ", -1e12, 1e12,
                   "add this to the frequency of every line"),
    TP_REAL_OPTION(tp_modulate_options, shift_ppm, "PPM", -1e6, 1e6,
                   "add this to the chemical shift of every line"),
    TP_REAL_OPTION(tp_modulate_options, lorentz_hz, "HZ", -1e12, 1e12,
                   "widen every line by this much; a negative value narrows"),
    TP_REAL_OPTION(tp_modulate_options, gauss_hz, "HZ", 0, 1e12,
                   "broaden by a Gaussian of this width at half height"),
    {0},
};

static tp_status prepare(tp_context *ctx, const tp_input *input, void *untyped) {
    const tp_modulate_options *options = untyped;
    if (options->shift_ppm != 0)
        TP_TRY(tp_check_ppm_axis(ctx, input->signal->acquisition, "--shift-ppm"));
    return tp_check_dwell(ctx, input->signal->acquisition);
}

const tp_method_entry tp_family_modulate[] = {
    {.about = {"modulate", "process", "shifting and apodisation", TP_TAKES_SIGNAL, OPTIONS},
     .options_size = sizeof(tp_modulate_options),
     .prepare = prepare,
     .kernel = TP_KERNEL_modulate},
    {.about = {0}},
};

tp_status tp_modulate(tp_context *ctx, const tp_signal *signal, const tp_modulate_options *options,
                      tp_result **result) {
    return tp_method_run(ctx, tp_family_modulate, TP_INPUT(.signal = signal), options, result);
}
