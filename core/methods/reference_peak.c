#include "core/methods/reference_peak.h"

#include "core/bands.h"
#include "core/checks.h"
#include "core/method.h"

static const tp_option OPTIONS[] = {
    TP_REAL_OPTION(tp_reference_options, reference_ppm, "PPM", -1e6, 1e6,
                   "move the tallest peak near this shift onto it"),
    TP_REAL_OPTION(tp_reference_options, window_ppm, "PPM", 1e-12, 1e6,
                   "how far to look for that peak, to either side (default 0.2)"),
    {0},
};

tp_status tp_no_peak(tp_context *ctx, const tp_reference_options *options) {
    return TP_FAIL(ctx, TP_NOT_CONVERGED,
                   "there is no peak within %g ppm of %g ppm: widen --window-ppm",
                   options->window_ppm, options->reference_ppm);
}

static tp_status prepare(tp_context *ctx, const tp_input *input, void *untyped) {
    tp_reference_options *options = untyped;
    if (options->window_ppm == 0)
        options->window_ppm = 0.2;
    TP_TRY(tp_check_signal(ctx, input->signal));
    TP_TRY(tp_check_ppm_axis(ctx, input->signal->acquisition, "--reference-ppm"));
    return tp_check_entries(ctx, input->signal->points, TP_PEAK_FILLING, "lower --points");
}

const tp_method_entry tp_family_reference_peak[] = {
    {.about = {"reference", "process", "referencing to a peak", TP_TAKES_SIGNAL, OPTIONS},
     .options_size = sizeof(tp_reference_options),
     .prepare = prepare,
     .kernel = TP_KERNEL_reference_peak},
    {.about = {0}},
};

tp_status tp_reference(tp_context *ctx, const tp_signal *signal,
                       const tp_reference_options *options, tp_result **result) {
    return tp_method_run(ctx, tp_family_reference_peak, TP_INPUT(.signal = signal), options,
                         result);
}
