/* Bin m of the transform, -N/2 <= m < N/2, turns by phase0 + phase1 (m/N - pivot dt) degrees. */
#include "ref/branch.h"
#include "ref/input.h"
#include "ref/modulate.h"

#include <truepole/process.h>

static void rotation(acb_t result, const arb_t degrees, slong prec) {
    acb_set_arb(result, degrees);
    acb_div_ui(result, result, 180, prec);
    acb_exp_pi_i(result, result, prec);
}

static tp_status add_slope(tp_context *ctx, const arb_t slope, slong N, slong prec, acb_ptr c) {
    TP_ACBS(ctx, spectrum, N);
    TP_ARB(degrees);
    TP_ACB(turn);
    acb_dft(spectrum, c, N, prec);
    for (slong m = 0; m < N; m++) {
        arb_mul_si(degrees, slope, 2 * m < N ? m : m - N, prec);
        arb_div_si(degrees, degrees, N, prec);
        rotation(turn, degrees, prec);
        acb_mul(spectrum + m, spectrum + m, turn, prec);
    }
    acb_dft_inverse(c, spectrum, N, prec);
    return TP_OK;
}

tp_status tp_ref_phase(tp_context *ctx, const tp_input *input, const void *untyped,
                       tp_result *result) {
    const tp_phase_options *options = untyped;
    const slong prec = tp_ref_sample_precision(ctx), N = (slong)input->signal->points;
    acb_ptr c = tp_ref_samples(ctx, input->signal, 0, prec);
    TP_HAVE(c);
    TP_ARB(degrees);
    TP_ARB(slope);
    TP_ARB(pivot);
    TP_ARB(dt);
    TP_ACB(turn);
    tp_ref_option(degrees, options->phase0_deg, prec);
    tp_ref_option(slope, options->phase1_deg, prec);
    if (options->pivot_hz != 0) {
        tp_ref_option(pivot, options->pivot_hz, prec);
        tp_ref_setting(dt, input->signal->acquisition, TP_DWELL_S, prec);
        arb_mul(pivot, pivot, dt, prec);
        arb_submul(degrees, slope, pivot, prec);
    }
    if (options->phase1_deg != 0)
        TP_TRY(add_slope(ctx, slope, N, prec, c));
    rotation(turn, degrees, prec);
    _acb_vec_scalar_mul(c, c, N, turn, prec);
    return tp_ref_put_processed(ctx, c, N, NULL, result);
}
