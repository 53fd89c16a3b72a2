#include "core/checks.h"
#include "core/method.h"

#include <truepole/process.h>

static const tp_option OPTIONS[] = {
    TP_REAL_OPTION(tp_phase_options, phase0_deg, "DEG", -1e12, 1e12, "add this phase"),
    TP_REAL_OPTION(tp_phase_options, phase1_deg, "DEG", -1e12, 1e12,
                   "add a phase that rises by this much over the spectral width"),
    TP_REAL_OPTION(tp_phase_options, pivot_hz, "HZ", -1e12, 1e12,
                   "where that phase is zero (default 0)"),
    {0},
};

static tp_status prepare(tp_context *ctx, const tp_input *input, void *untyped) {
    const tp_phase_options *options = untyped;
    return options->pivot_hz != 0 ? tp_check_dwell(ctx, input->signal->acquisition) : TP_OK;
}

const tp_method_entry tp_family_phase[] = {
    {.about = {"phase", "process", "zero- and first-order phasing", TP_TAKES_SIGNAL, OPTIONS},
     .options_size = sizeof(tp_phase_options),
     .prepare = prepare,
     .kernel = TP_KERNEL_phase},
    {.about = {0}},
};

tp_status tp_phase(tp_context *ctx, const tp_signal *signal, const tp_phase_options *options,
                   tp_result **result) {
    return tp_method_run(ctx, tp_family_phase, TP_INPUT(.signal = signal), options, result);
}
