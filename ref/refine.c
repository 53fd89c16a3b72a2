#include "ref/branch.h"
#include "ref/lorentzians.h"

#include <math.h>

tp_status tp_ref_refine(tp_context *ctx, const tp_input *input, const void *untyped,
                        tp_result *result) {
    const tp_refine_options *options = untyped;
    const slong prec = tp_ref_precision(ctx);
    const tp_signal signal = tp_without_zero_filling(input->signal);
    tp_line *lines;
    size_t count;
    tp_ref_lorentzians fit;
    TP_TRY(tp_starting_lines(ctx, input, options, &lines, &count));
    TP_TRY(tp_ref_lorentzians_init(ctx, &signal, lines, count, prec, &fit));
    fit.allow_growth = options->allow_growth;
    TP_TRY(tp_is_varpro(result) ? tp_ref_project_lorentzians(ctx, &fit, prec, result)
                                : tp_ref_refine_lorentzians(ctx, &fit, prec, result));

    const tp_ref_listing listing = {
        options->sigma, options->bounds == TP_ON, false, {-INFINITY, INFINITY}};
    TP_TRY(tp_warn_of_zero_filling(ctx, input->signal, result));
    TP_TRY(tp_warn_of_undamped(ctx, fit.undamped, result));
    return tp_ref_put_fitted(ctx, &fit, &listing, prec, result);
}
