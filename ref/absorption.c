#include "ref/absorption.h"

#include "ref/branch.h"
#include "ref/coils.h"
#include "ref/input.h"
#include "ref/modulate.h"

void tp_ref_hann(arb_t w, size_t n, size_t K, size_t shift, slong prec) {
    arb_zero(w);
    if (2 * n >= K)
        return;
    arb_set_ui(w, 2 * n + shift);
    arb_div_ui(w, w, K + shift, prec);
    arb_cos_pi(w, w, prec);
    arb_add_ui(w, w, 1, prec);
    arb_mul_2exp_si(w, w, -1);
}

static tp_status put_axes(tp_context *ctx, const tp_acquisition *acquisition, slong N, slong prec,
                          tp_result *result) {
    TP_ARBS(ctx, x, 2 * N);
    TP_ARB(divisor);
    TP_ARB(centre);
    tp_ref_setting(divisor, acquisition, TP_DWELL_S, prec);
    arb_mul_si(divisor, divisor, 2 * N, prec);
    for (slong k = 0; k < 2 * N; k++) {
        arb_set_si(x + k, k - N);
        arb_div(x + k, x + k, divisor, prec);
    }
    TP_TRY(tp_ref_put_real_array(ctx, result, "spectrum.frequency_hz", 2 * N, x));
    if (!tp_acquisition_is_set(acquisition, TP_FREQUENCY_MHZ))
        return TP_OK;
    tp_ref_setting(divisor, acquisition, TP_FREQUENCY_MHZ, prec);
    tp_ref_setting(centre, acquisition, TP_CENTRE_PPM, prec);
    for (slong k = 0; k < 2 * N; k++) {
        arb_div(x + k, x + k, divisor, prec);
        arb_sub(x + k, centre, x + k, prec);
    }
    return tp_ref_put_real_array(ctx, result, "spectrum.ppm", 2 * N, x);
}

tp_status tp_ref_absorption(tp_context *ctx, const tp_input *input, const void *untyped,
                            tp_result *result) {
    const tp_absorption_options *options = untyped;
    const slong prec = tp_ref_sample_precision(ctx), N = (slong)input->signal->points;
    TP_ACBS(ctx, c, 2 * N);
    TP_ACBS(ctx, spectrum, 2 * N);
    TP_ARB(w);
    TP_MAG(largest);
    tp_ref_load((arb_ptr)c, &input->signal->samples, 0, 2 * N, prec);
    for (slong n = 0; n < N; n++) {
        tp_ref_hann(w, n, 2 * N, tp_chain_rules_of(options->profile, N).shift, prec);
        acb_mul_arb(c + n, c + n, w, prec);
    }
    TP_TRY(tp_ref_put_processed(ctx, c, N, NULL, result));
    acb_dft(spectrum, c, 2 * N, prec);
    for (slong k = 0; k < N; k++)
        acb_swap(spectrum + k, spectrum + N + k);
    tp_ref_largest(largest, spectrum, 2 * N);
    TP_TRY(put_axes(ctx, input->signal->acquisition, N, prec, result));
    TP_TRY(TP_REF_PUT(ctx, result, "spectrum.absorption", TP_VECTOR(2 * N),
                      .reals = acb_realref(spectrum), .stride = 2, .scale = largest));
    return TP_REF_PUT(ctx, result, "spectrum.dispersion", TP_VECTOR(2 * N),
                      .reals = acb_imagref(spectrum), .stride = 2, .scale = largest);
}
