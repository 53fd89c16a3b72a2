#include "core/checks.h"
#include "core/methods/lpsvd.h"

static const tp_option OPTIONS[] = {
    TP_COUNT_OPTION(tp_lpsvd_variance_options, points, "N", 1, TP_MAX_POINTS, "number of samples"),
    TP_REAL_OPTION(tp_lpsvd_variance_options, sigma, "S", 1e-300, 1e300,
                   "noise of the real and of the imaginary part, each (required)"),
    TP_COUNT_OPTION(tp_lpsvd_variance_options, prediction_order, "L", 1, TP_MAX_ORDER,
                    "prediction coefficients (default N/2, at most 8192)"),
    {0},
};

static tp_status prepare(tp_context *ctx, const tp_input *input, void *untyped) {
    tp_lpsvd_variance_options *options = untyped;
    const size_t K = input->lines->count, N = options->points;
    if (K == 0)
        return TP_FAIL(ctx, TP_INVALID, "the table has no lines");
    TP_TRY(tp_check_planned(ctx, N, &options->sigma));
    TP_TRY(tp_check_dwell(ctx, input->lines->acquisition));
    if (options->prediction_order == 0)
        options->prediction_order = tp_lp_default_prediction_order(N, TP_CORRECTION_NONE);
    if (options->prediction_order < K || options->prediction_order + K > N)
        return TP_FAIL(
            ctx, TP_INVALID,
            "%zu lines need a --prediction-order of at least %zu, and as many points beyond it", K,
            K);
    for (size_t k = 0; k < K; k++)
        if (tp_lines_get(input->lines, k).amplitude == 0)
            return TP_FAIL(ctx, TP_SINGULAR, "line %zu has amplitude 0, so it cannot be estimated",
                           k + 1);
    return tp_check_entries(ctx, N, K, "use fewer lines or points");
}

const tp_method_entry tp_family_lpsvd_variance[] = {
    {.about = {"lpsvd-variance", "variance", "first-order scatter of backward LPSVD",
               TP_TAKES_LINES, OPTIONS},
     .options_size = sizeof(tp_lpsvd_variance_options),
     .prepare = prepare,
     .kernel = TP_KERNEL_lpsvd_variance},
    {.about = {0}},
};

tp_status tp_lpsvd_variance(tp_context *ctx, const tp_lines *lines,
                            const tp_lpsvd_variance_options *options, tp_fit **fit) {
    return tp_method_run(ctx, tp_family_lpsvd_variance, TP_INPUT(.lines = lines), options, fit);
}
