#include "core/column.h"
#include "core/method.h"
#include "core/methods/rice.h"

#include <math.h>

static const tp_option OPTIONS[] = {
    TP_REAL_OPTION(tp_rice_ecm_options, mu1, "M", -1e300, 1e300,
                   "start of the real mean (default, if both are 0: the mean magnitude)"),
    TP_REAL_OPTION(tp_rice_ecm_options, mu2, "M", -1e300, 1e300, "start of the imaginary mean"),
    TP_REAL_OPTION(tp_rice_ecm_options, start_sigma2, "V", 1e-300, 1e300,
                   "start of the variance (default: that of the magnitudes)"),
    TP_COUNT_OPTION(tp_rice_ecm_options, iterations, "I", 1, 1e6, "how many to make (default 200)"),
    {0},
};

tp_status tp_warn_of_ecm(tp_context *ctx, double last_change, tp_result *result) {
    const double settled = 1e-8;
    if (last_change > settled)
        TP_TRY(tp_result_warn(
            ctx, result,
            "the last step still changed r by a part of %.1e: raise --iterations, or "
            "take the maximum from --model rice",
            last_change));
    return tp_result_warn(ctx, result,
                          "magnitudes determine only r: the direction of (mu1, mu2) is that of the "
                          "start");
}

static tp_status prepare(tp_context *ctx, const tp_input *input, void *untyped) {
    tp_rice_ecm_options *options = untyped;
    if (options->iterations == 0)
        options->iterations = 200;
    TP_TRY(tp_check_magnitudes(ctx, input->x, 2));
    if (options->start_sigma2 == 0)
        return TP_OK;
    return tp_check_noise_span(ctx, input->x, hypot(options->mu1, options->mu2),
                               sqrt(options->start_sigma2));
}

const tp_method_entry tp_family_rice_ecm[] = {
    {.about = {"rice-ecm", "likelihood", "three-parameter Rice by ECM", TP_TAKES_ARRAYS, OPTIONS},
     .options_size = sizeof(tp_rice_ecm_options),
     .prepare = prepare,
     .kernel = TP_KERNEL_rice_ecm},
    {.about = {0}},
};

tp_status tp_rice_ecm(tp_context *ctx, const tp_array *column, const tp_rice_ecm_options *options,
                      tp_result **result) {
    return tp_method_run(ctx, tp_family_rice_ecm, TP_INPUT(.x = column), options, result);
}
