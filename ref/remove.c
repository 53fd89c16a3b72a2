/* c[n] less the sum of g z^n over the HSVD lines whose frequency lies in a band */
#include "core/methods/remove.h"

#include "ref/branch.h"
#include "ref/input.h"
#include "ref/modulate.h"
#include "ref/poles.h"
#include "ref/subspace.h"

/* Sets `inside` if x is in a band for certain, and `unsure` if it may be. */
static void locate(const tp_bands *bands, const arb_t x, slong prec, bool *inside, bool *unsure) {
    TP_ARB(low);
    TP_ARB(high);
    for (size_t i = 0; i < bands->count; i++) {
        tp_ref_option(low, bands->bands[i].low, prec);
        tp_ref_option(high, bands->bands[i].high, prec);
        *inside |= arb_le(low, x) && arb_le(x, high);
        *unsure |= !arb_lt(x, low) && !arb_lt(high, x);
    }
}

static tp_status in_a_band(tp_context *ctx, const tp_removal *removal, const acb_t z, slong prec,
                           bool *inside) {
    const tp_acquisition *acquisition = removal->acquired.acquisition;
    bool unsure = *inside = false;
    TP_ARB(f);
    TP_ARB(x);
    tp_ref_argument(f, z, prec);
    arb_const_pi(x, prec);
    arb_div(f, f, x, prec);
    arb_mul_2exp_si(f, f, -1);
    tp_ref_setting(x, acquisition, TP_DWELL_S, prec);
    arb_div(f, f, x, prec);
    locate(&removal->hz, f, prec, inside, &unsure);
    if (removal->ppm.count > 0) {
        tp_ref_setting(x, acquisition, TP_FREQUENCY_MHZ, prec);
        arb_div(f, f, x, prec);
        tp_ref_setting(x, acquisition, TP_CENTRE_PPM, prec);
        arb_sub(x, x, f, prec);
        locate(&removal->ppm, x, prec, inside, &unsure);
    }
    if (unsure && !*inside)
        return TP_RETRY(ctx, "decide on which side of a band's end a line lies");
    return TP_OK;
}

static void subtract_line(acb_ptr c, size_t points, const acb_t g, const acb_t z, slong prec) {
    enum { RUN = 32 }; /* steps from a fresh power; each widens the ball by half a bit */
    TP_ACB(term);
    for (size_t n = 0; n < points; n++) {
        if (n % RUN == 0) {
            acb_pow_ui(term, z, n, prec);
            acb_mul(term, term, g, prec);
        }
        acb_sub(c + n, c + n, term, prec);
        acb_mul(term, term, z, prec);
    }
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
            subtract_line(c, removal.acquired.points, model.g + k, model.z + k, prec);
        removed += inside;
    }
    TP_TRY(tp_put_removed(ctx, removed, model.count, result));
    return tp_ref_put_processed(ctx, c, signal->points, scale, result);
}
