#include "core/checks.h"
#include "core/method.h"

#include <truepole/bound.h>

static const tp_option OPTIONS[] = {
    TP_COUNT_OPTION(tp_bound_options, points, "N", 1, TP_MAX_POINTS, "number of samples"),
    TP_REAL_OPTION(tp_bound_options, sigma, "S", 1e-300, 1e300,
                   "noise of the real and of the imaginary part, each (required)"),
    TP_TEXT_OPTION(tp_bound_options, constraint, "EQUATION",
                   "prior knowledge such as 'a2 = 2*a1' or 'f2 - f1 = 16', in f, d, a and phi "
                   "with the line's number; may be repeated"),
    TP_FLAG_OPTION(tp_bound_options, covariance, "also give the whole covariance matrix"),
    {0},
};

static tp_status prepare(tp_context *ctx, const tp_input *input, void *untyped) {
    const tp_bound_options *options = untyped;
    const size_t parameters = TP_PARAMETERS * input->lines->count;
    if (parameters == 0)
        return TP_FAIL(ctx, TP_INVALID, "the table has no lines");
    TP_TRY(tp_check_planned(ctx, options->points, &options->sigma));
    TP_TRY(tp_check_dwell(ctx, input->lines->acquisition));
    return tp_check_entries(ctx, parameters, parameters, "use fewer lines");
}

const tp_method_entry tp_family_bound[] = {
    {.about = {"bound", "bound", "Cramer-Rao bounds of a table of lines", TP_TAKES_LINES, OPTIONS},
     .options_size = sizeof(tp_bound_options),
     .prepare = prepare,
     .kernel = TP_KERNEL_bound},
    {.about = {0}},
};

tp_status tp_bound(tp_context *ctx, const tp_lines *lines, const tp_bound_options *options,
                   tp_fit **fit) {
    return tp_method_run(ctx, tp_family_bound, TP_INPUT(.lines = lines), options, fit);
}
