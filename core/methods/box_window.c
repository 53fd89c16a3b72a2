#include "core/checks.h"
#include "core/spectrum.h"

static const tp_option OPTIONS[] = {
    TP_ZERO_FILL_OPTION(tp_box_window_options),
    TP_REGION_OPTIONS(tp_box_window_options),
    {0},
};

static tp_status prepare(tp_context *ctx, const tp_input *input, void *untyped) {
    tp_box_window_options *options = untyped;
    const tp_signal *filled;
    if (!options->ppm_range && !options->hz_range)
        return TP_FAIL(ctx, TP_INVALID,
                       "the window needs a region: give --ppm-range or --hz-range");
    TP_TRY(tp_check_dwell(ctx, input->signal->acquisition));
    TP_TRY(tp_zero_filled(ctx, input->signal, &options->zero_fill, &filled));
    return tp_check_entries(ctx, filled->points, 8, "lower --zero-fill or --points");
}

const tp_method_entry tp_family_box_window[] = {
    {.about = {"box-window", "spectrum", "the signal whose DFT is zero outside a region",
               TP_TAKES_SIGNAL, OPTIONS},
     .options_size = sizeof(tp_box_window_options),
     .prepare = prepare,
     .kernel = TP_KERNEL_box_window},
    {.about = {0}},
};

tp_status tp_box_window(tp_context *ctx, const tp_signal *signal,
                        const tp_box_window_options *options, tp_result **result) {
    return tp_method_run(ctx, tp_family_box_window, TP_INPUT(.signal = signal), options, result);
}
