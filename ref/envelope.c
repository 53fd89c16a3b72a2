/* A usual component is g z/(z - z_k), and an ersatz one |g| z/(z - z_k). The parametric envelopes
 * are their sums over the kept poles, and the non-parametric one is P/Q. */
#include "core/methods/envelope.h"

#include "ref/branch.h"
#include "ref/pade.h"
#include "ref/spectrum.h"

/* `rows` points at the number of components, if they are wanted. The usual sum adds `constant`. */
static tp_status put_sum(tp_context *ctx, const tp_ref_model *model, const bool *kept, bool ersatz,
                         const acb_t constant, const tp_ref_grid *grid, const size_t *rows,
                         slong prec, tp_result *result) {
    TP_SCOPE(ctx);
    const size_t M = grid->bins;
    TP_ACBS(ctx, components, (rows ? *rows : 1) * M);
    TP_ACBS(ctx, sum, M);
    TP_ACB(amplitude);
    for (size_t m = 0; !ersatz && m < M; m++)
        acb_set(sum + m, constant);
    acb_ptr component = components;
    for (size_t k = 0; k < model->count; k++) {
        if (!kept[k])
            continue;
        TP_TRY(tp_progress(ctx, "envelope", (double)k / (double)model->count));
        if (ersatz)
            acb_abs(acb_realref(amplitude), model->g + k, prec);
        tp_ref_line_shape(component, grid, model->z + k, prec);
        _acb_vec_scalar_mul(component, component, (slong)M, ersatz ? amplitude : model->g + k,
                            prec);
        _acb_vec_add(sum, sum, component, (slong)M, prec);
        component += rows ? M : 0;
    }
    if (rows)
        TP_TRY(tp_ref_put_spectrum(ctx, ersatz ? "ersatz_components" : "usual_components",
                                   TP_MATRIX(*rows, M), components, result));
    return tp_ref_put_spectrum(ctx, ersatz ? "spectrum.ersatz" : "spectrum.parametric",
                               TP_VECTOR(M), sum, result);
}

tp_status tp_ref_envelope(tp_context *ctx, const tp_input *input, const void *untyped,
                          tp_result *result) {
    const tp_envelope_options *options = untyped;
    const slong prec = tp_ref_pade_precision(ctx, options->order);
    tp_envelope_plan plan;
    tp_ref_pade_fit fit;
    TP_TRY(tp_envelope_plan_init(ctx, input->signal, options, &plan));
    TP_TRY(tp_ref_pade_report(ctx, plan.signal, &plan.pade, prec, &fit, result));
    TP_NEW(ctx, bool, kept, fit.model.count);
    size_t count;
    for (size_t k = 0; k < fit.model.count; k++)
        TP_TRY(tp_ref_pole_in_region(ctx, &plan.region, fit.model.z + k, prec, &kept[k]));
    TP_TRY(tp_envelope_choose(ctx, options, kept, &count, result));

    tp_ref_grid grid;
    TP_ACB(b0);
    if (plan.with_constant && !acb_is_zero(fit.f.Q))
        acb_div(b0, fit.f.P, fit.f.Q, prec);
    TP_TRY(tp_ref_grid_init(ctx, options->bins, prec, &grid));
    TP_TRY(tp_ref_put_grid(ctx, plan.signal, grid.bins, prec, result));
    TP_TRY(tp_ref_put_quotient(ctx, &fit.f, &grid, prec, result));
    for (int ersatz = 0; ersatz <= 1; ersatz++)
        TP_TRY(put_sum(ctx, &fit.model, kept, ersatz, b0, &grid,
                       options->components ? &count : NULL, prec, result));
    return TP_OK;
}
