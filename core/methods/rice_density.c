#include "core/column.h"
#include "core/method.h"

#include <math.h>
#include <truepole/likelihood.h>

static const tp_option OPTIONS[] = {
    TP_REAL_OPTION(tp_density_options, r, "R", 0, 1e300, "the true magnitude (default 0)"),
    TP_REAL_OPTION(tp_density_options, sigma2, "V", 1e-300, 1e300,
                   "the variance of one channel (default 1)"),
    {0},
};

static tp_status prepare(tp_context *ctx, const tp_input *input, void *untyped) {
    tp_density_options *options = untyped;
    if (options->sigma2 == 0)
        options->sigma2 = 1;
    TP_TRY(tp_check_magnitudes(ctx, input->x, 1));
    return tp_check_noise_span(ctx, input->x, options->r, sqrt(options->sigma2));
}

const tp_method_entry tp_family_rice_density[] = {
    {.about = {"rice-density", "likelihood", "the Rice density, moments and information",
               TP_TAKES_ARRAYS, OPTIONS},
     .options_size = sizeof(tp_density_options),
     .prepare = prepare,
     .kernel = TP_KERNEL_rice_density},
    {.about = {0}},
};

tp_status tp_rice_density(tp_context *ctx, const tp_array *column,
                          const tp_density_options *options, tp_result **result) {
    return tp_method_run(ctx, tp_family_rice_density, TP_INPUT(.x = column), options, result);
}
