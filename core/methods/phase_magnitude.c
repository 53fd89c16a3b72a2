#include "core/bootstrap.h"
#include "core/column.h"

static const tp_option OPTIONS[] = {
    TP_FLAG_OPTION(tp_phase_magnitude_options, polar, "the two columns are magnitude and angle"),
    TP_BOOTSTRAP_OPTIONS(tp_phase_magnitude_options, "(default: if their options are given)"),
    {0},
};

static tp_status prepare(tp_context *ctx, const tp_input *input, void *untyped) {
    tp_phase_magnitude_options *options = untyped;
    if (options->bootstrap == TP_AUTO)
        options->bootstrap =
            options->resamples > 0 || options->confidence > 0 || options->seed > 0 ? TP_ON : TP_OFF;
    TP_TRY(tp_check_pairs(ctx, input->x, options->polar, 2));
    return tp_bootstrap_prepare(ctx, options->bootstrap, 4, &options->resamples,
                                &options->confidence);
}

const tp_method_entry tp_family_phase_magnitude[] = {
    {.about = {"phase-magnitude", "likelihood", "r, the phase and the noise from complex samples",
               TP_TAKES_ARRAYS, OPTIONS},
     .options_size = sizeof(tp_phase_magnitude_options),
     .prepare = prepare,
     .kernel = TP_KERNEL_phase_magnitude},
    {.about = {0}},
};

tp_status tp_phase_magnitude(tp_context *ctx, const tp_array *column,
                             const tp_phase_magnitude_options *options, tp_result **result) {
    return tp_method_run(ctx, tp_family_phase_magnitude, TP_INPUT(.x = column), options, result);
}
