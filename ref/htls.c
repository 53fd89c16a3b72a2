#include "core/methods/htls.h"

#include "ref/branch.h"
#include "ref/output.h"
#include "ref/poles.h"
#include "ref/subspace.h"

tp_status tp_ref_htls(tp_context *ctx, const tp_input *input, const void *untyped,
                      tp_result *result) {
    const tp_htls_options *options = untyped;
    const tp_signal *signal = input->signal;
    const slong prec = tp_ref_precision(ctx);
    const size_t L = options->rows;
    tp_ref_hankel H;
    tp_ref_subspace dominant;
    tp_ref_model model;
    TP_TRY(tp_ref_hankel_init(ctx, signal, 0, L, signal->points - L + 1, prec, &H));
    TP_TRY(tp_ref_dominant_subspace(ctx, &H, options->order, options->rcond, prec, &dominant));
    TP_TRY(tp_ref_total_shift_poles(ctx, dominant.U, prec, &model));
    TP_TRY(tp_ref_fit_amplitudes(ctx, signal, prec, &model));

    TP_TRY(tp_put_subspace_rank(ctx, options->order, dominant.rank, result));
    TP_TRY(tp_ref_put_lines(ctx, signal, &model, options->sigma, options->bounds == TP_ON, prec,
                            result));
    arb_ptr s = dominant.squares;
    for (size_t k = 0; k < dominant.rank; k++)
        arb_sqrt(s + k, s + k, prec);
    TP_TRY(TP_REF_PUT(ctx, result, "singular_values", TP_VECTOR(dominant.rank), .reals = s));
    return tp_ref_put_residual(ctx, signal, &model, prec, result);
}
