#include "core/methods/rice.h"

#include "core/column.h"
#include "core/method.h"

#include <math.h>

static const tp_option OPTIONS[] = {
    TP_REAL_OPTION(tp_rice_options, sigma, "S", 1e-150, 1e150,
                   "the known noise of one channel (default: estimated)"),
    TP_REAL_OPTION(tp_rice_options, sigma2, "V", 1e-300, 1e300, "the same, as a variance"),
    {0},
};

static const tp_option NO_OPTIONS[] = {{0}};

tp_status tp_put_rice_status(tp_context *ctx, const tp_rice_options *options, size_t count,
                             bool boundary, tp_result *result) {
    TP_TRY(tp_result_put_number(ctx, result, "count", TP_INTEGER, (double)count));
    if (options->rayleigh)
        return TP_OK;
    TP_TRY(tp_result_put_number(ctx, result, "boundary", TP_BOOLEAN, boundary));
    if (!boundary)
        return TP_OK;
    return tp_result_warn(ctx, result,
                          "the likelihood is largest at r = 0: noise alone explains these "
                          "magnitudes best, and there are no standard errors");
}

static tp_status prepare(tp_context *ctx, const tp_input *input, void *untyped) {
    const tp_rice_options *options = untyped;
    const double sigma = fmax(options->sigma, sqrt(options->sigma2));
    if (options->sigma > 0 && options->sigma2 > 0)
        return TP_FAIL(ctx, TP_INVALID, "choose one of --sigma and --sigma2");
    if (sigma > 0 && options->rayleigh)
        return TP_FAIL(ctx, TP_INVALID, "with r and the noise known, nothing is left to estimate");
    TP_TRY(tp_check_magnitudes(ctx, input->x, sigma > 0 || options->rayleigh ? 1 : 2));
    const tp_numbers *entries = &input->x->entries;
    size_t zeros = 0;
    while (zeros < entries->count && entries->values[zeros] == 0)
        zeros++;
    if (zeros == entries->count)
        return TP_FAIL(ctx, TP_INVALID, "the magnitudes are all zero");
    return sigma > 0 ? tp_check_noise_span(ctx, input->x, 0, sigma) : TP_OK;
}

const tp_method_entry tp_family_rice[] = {
    {.about = {"rice", "likelihood", "r and the noise from magnitudes", TP_TAKES_ARRAYS, OPTIONS},
     .options_size = sizeof(tp_rice_options),
     .prepare = prepare,
     .kernel = TP_KERNEL_rice},
    {.about = {"rayleigh", "likelihood", "the noise from magnitudes that hold no signal",
               TP_TAKES_ARRAYS, NO_OPTIONS},
     .options_size = sizeof(tp_rice_options),
     .defaults = &(const tp_rice_options){.rayleigh = true},
     .prepare = prepare,
     .kernel = TP_KERNEL_rice},
    {.about = {0}},
};

tp_status tp_rice(tp_context *ctx, const tp_array *column, const tp_rice_options *options,
                  tp_result **result) {
    return tp_method_run(ctx, &tp_family_rice[options && options->rayleigh], TP_INPUT(.x = column),
                         options, result);
}
