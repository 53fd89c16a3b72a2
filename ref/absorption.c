#include "ref/absorption.h"

#include "ref/branch.h"
#include "ref/input.h"
#include "ref/modulate.h"
#include "ref/spectrum.h"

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
    TP_ARBS(ctx, cycles, 2 * N);
    for (slong k = 0; k < 2 * N; k++) {
        arb_set_si(cycles + k, k - N);
        arb_div_si(cycles + k, cycles + k, 2 * N, prec);
    }
    TP_TRY(tp_ref_put_frequencies(ctx, "spectrum", cycles, 2 * N, prec, result));
    TP_TRY(TP_REF_PUT(ctx, result, "spectrum.absorption", TP_VECTOR(2 * N),
                      .reals = acb_realref(spectrum), .stride = 2, .scale = largest));
    return TP_REF_PUT(ctx, result, "spectrum.dispersion", TP_VECTOR(2 * N),
                      .reals = acb_imagref(spectrum), .stride = 2, .scale = largest);
}
