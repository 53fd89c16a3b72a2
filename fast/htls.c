#include "core/methods/htls.h"

#include "fast/branch.h"
#include "fast/poles.h"

tp_status tp_fast_htls(tp_context *ctx, const tp_input *input, const void *untyped,
                       tp_result *result) {
    const tp_htls_options *options = untyped;
    const size_t L = options->rows;
    tp_fast_samples samples;
    tp_fast_subspace U;
    tp_fast_model model;
    TP_TRY(tp_fast_load(ctx, input->signal, &samples));
    TP_TRY(tp_fast_dominant_subspace(ctx, samples.c, L, samples.points - L + 1, options->order,
                                     options->rcond, options->engine, &U));
    TP_TRY(tp_fast_total_shift_poles(ctx, &U, &model));
    TP_TRY(tp_fast_fit_amplitudes(ctx, &samples, &model));

    TP_TRY(tp_put_subspace_rank(ctx, options->order, U.rank, result));
    TP_TRY(tp_fast_put_engine(ctx, &U, samples.scale, result));
    TP_TRY(
        tp_fast_put_lines(ctx, &samples, &model, options->sigma, options->bounds == TP_ON, result));
    for (size_t k = 0; k < U.rank; k++)
        U.s[k] *= samples.scale;
    TP_TRY(tp_result_put(ctx, result, "singular_values", TP_REAL, TP_VECTOR(U.rank), U.s));
    return tp_result_put_number(ctx, result, "residual_norm", TP_REAL,
                                model.residual_norm * samples.scale);
}
