/* c[n] less the sum of g z^n over the HSVD lines whose frequency lies in a band */
#include "core/methods/remove.h"

#include "ref/branch.h"
#include "ref/input.h"
#include "ref/lines.h"
#include "ref/modulate.h"
#include "ref/spectrum.h"
#include "ref/subspace.h"

/* Unlike a region, a band has no margin. */
static tp_status in_a_band(tp_context *ctx, const tp_removal *removal, const acb_t z, slong prec,
                           bool *inside) {
    const tp_region bands = {removal->acquired.acquisition, removal->ppm, removal->hz};
    TP_ARB(cycles);
    TP_ARB(depth);
    tp_ref_cycles(cycles, z, prec);
    tp_ref_region_depth(depth, &bands, cycles, prec);
    *inside = arb_is_nonnegative(depth);
    if (!*inside && !arb_is_negative(depth))
        return TP_RETRY(ctx, "decide on which side of a band's end a line lies");
    return TP_OK;
}

static tp_status fit_lines(tp_context *ctx, const tp_removal *removal,
                           const tp_remove_options *options, slong prec, tp_ref_model *model) {
    tp_ref_hankel H;
    tp_ref_subspace subspace;
    TP_TRY(
        tp_ref_hankel_init(ctx, &removal->acquired, 0, options->rows, removal->columns, prec, &H));
    TP_TRY(tp_ref_dominant_subspace(ctx, &H, options->order, removal->rcond, prec, &subspace));
    TP_TRY(tp_ref_shift_poles(ctx, subspace.U, prec, model));
    return tp_ref_fit_amplitudes(ctx, &removal->acquired, prec, model);
}

tp_status tp_ref_remove(tp_context *ctx, const tp_input *input, const void *untyped,
                        tp_result *result) {
    const tp_signal *signal = input->signal;
    const slong prec = tp_ref_sample_precision(ctx);
    tp_removal removal;
    tp_ref_model model = {0};
    TP_TRY(tp_removal_init(ctx, signal, untyped, &removal));
    if (removal.acquired.points > 0)
        TP_TRY(fit_lines(ctx, &removal, untyped, prec, &model));
    acb_ptr c = tp_ref_samples(ctx, signal, 0, prec);
    TP_HAVE(c);
    TP_MAG(scale);
    tp_ref_largest(scale, c, (slong)signal->points);
    size_t removed = 0;
    for (size_t k = 0; k < model.count; k++) {
        bool inside;
        TP_TRY(in_a_band(ctx, &removal, model.z + k, prec, &inside));
        if (inside)
            tp_ref_subtract_line(c, removal.acquired.points, model.g + k, model.z + k, prec);
        removed += inside;
    }
    TP_TRY(tp_put_removed(ctx, removed, model.count, result));
    return tp_ref_put_processed(ctx, c, signal->points, scale, result);
}
