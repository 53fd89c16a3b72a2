#include "core/checks.h"
#include "core/method.h"

#include <truepole/synth.h>

/* Results hold integers as doubles. */
#define LARGEST_SEED 9007199254740991.0

static const tp_option OPTIONS[] = {
    TP_COUNT_OPTION(tp_synth_options, points, "N", 1, TP_MAX_POINTS, "number of samples"),
    TP_REAL_OPTION(tp_synth_options, sigma, "S", 0, 1e300,
                   "noise of the real and of the imaginary part, each (default 0)"),
    TP_COUNT_OPTION(tp_synth_options, seed, "SEED", 0, LARGEST_SEED,
                    "seed of the noise (default 0)"),
    TP_COUNT_OPTION(tp_synth_options, stream, "I", 0, LARGEST_SEED,
                    "which of the seed's independent noise sequences (default 0)"),
    {0},
};

static tp_status prepare(tp_context *ctx, const tp_input *input, void *untyped) {
    const tp_synth_options *options = untyped;
    TP_TRY(tp_check_planned(ctx, options->points, NULL));
    return tp_check_dwell(ctx, input->lines->acquisition);
}

const tp_method_entry tp_family_synth[] = {
    {.about = {"synth", "synth", "a signal from a table of lines", TP_TAKES_LINES, OPTIONS},
     .options_size = sizeof(tp_synth_options),
     .prepare = prepare,
     .kernel = TP_KERNEL_synth},
    {.about = {0}},
};

tp_status tp_synth(tp_context *ctx, const tp_lines *lines, const tp_synth_options *options,
                   tp_signal **signal) {
    *signal = NULL;
    tp_result *result;
    TP_TRY(tp_method_run(ctx, tp_family_synth, TP_INPUT(.lines = lines), options, &result));
    const tp_status status = tp_result_signal(ctx, result, "samples", signal);
    tp_result_free(result);
    return status;
}
