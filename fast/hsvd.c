#include "core/methods/hsvd.h"

#include "fast/branch.h"
#include "fast/hsvd.h"

tp_status tp_fast_shift_fit(tp_context *ctx, const tp_signal *signal,
                            const tp_hsvd_options *options, tp_fast_shift_solver *solve,
                            tp_result *result) {
    tp_fast_samples samples;
    tp_fast_subspace subspace;
    tp_fast_model model;
    TP_TRY(tp_fast_load(ctx, signal, &samples));
    TP_TRY(tp_fast_dominant_subspace(ctx, samples.c, options->rows,
                                     samples.points - options->rows + 1, options->order,
                                     options->rcond, options->engine, &subspace));
    TP_TRY(solve(ctx, &subspace, &model));
    TP_TRY(tp_fast_fit_amplitudes(ctx, &samples, &model));

    TP_TRY(tp_put_subspace_rank(ctx, options->order, subspace.rank, result));
    TP_TRY(tp_fast_put_engine(ctx, &subspace, samples.scale, result));
    TP_TRY(
        tp_fast_put_lines(ctx, &samples, &model, options->sigma, options->bounds == TP_ON, result));
    for (size_t k = 0; k < subspace.rank; k++)
        subspace.s[k] *= samples.scale;
    TP_TRY(tp_result_put(ctx, result, "singular_values", TP_REAL, TP_VECTOR(subspace.rank),
                         subspace.s));
    return tp_result_put_number(ctx, result, "residual_norm", TP_REAL,
                                model.residual_norm * samples.scale);
}

tp_status tp_fast_hsvd(tp_context *ctx, const tp_input *input, const void *options,
                       tp_result *result) {
    return tp_fast_shift_fit(ctx, input->signal, options, tp_fast_shift_poles, result);
}
