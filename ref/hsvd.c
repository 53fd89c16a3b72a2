#include "core/methods/hsvd.h"

#include "ref/branch.h"
#include "ref/hsvd.h"
#include "ref/output.h"
#include "ref/subspace.h"

tp_status tp_ref_shift_fit(tp_context *ctx, const tp_signal *signal, const tp_hsvd_options *options,
                           tp_ref_shift_solver *solve, slong prec, tp_result *result) {
    tp_ref_hankel H;
    tp_ref_subspace subspace;
    tp_ref_model model;
    TP_TRY(tp_ref_hankel_init(ctx, signal, 0, options->rows, signal->points - options->rows + 1,
                              prec, &H));
    TP_TRY(tp_ref_dominant_subspace(ctx, &H, options->order, options->rcond, prec, &subspace));
    TP_TRY(solve(ctx, subspace.U, prec, &model));
    TP_TRY(tp_ref_fit_amplitudes(ctx, signal, prec, &model));

    TP_TRY(tp_put_subspace_rank(ctx, options->order, subspace.rank, result));
    TP_TRY(tp_ref_put_lines(ctx, signal, &model, options->sigma, options->bounds == TP_ON, prec,
                            result));
    TP_ARBS(ctx, s, subspace.rank);
    for (size_t k = 0; k < subspace.rank; k++)
        arb_sqrt(s + k, subspace.squares + k, prec);
    TP_TRY(TP_REF_PUT(ctx, result, "singular_values", TP_VECTOR(subspace.rank), .reals = s));
    return tp_ref_put_residual(ctx, signal, &model, prec, result);
}

tp_status tp_ref_hsvd(tp_context *ctx, const tp_input *input, const void *untyped,
                      tp_result *result) {
    const tp_hsvd_options *options = untyped;
    /* Radii grow through three systems of this order in turn. */
    const slong prec = tp_ref_expect_loss(ctx, TP_MIN(4 * options->order, 128));
    return tp_ref_shift_fit(ctx, input->signal, options, tp_ref_shift_poles, prec, result);
}
