#include "core/checks.h"
#include "ref/input.h"
#include "ref/poles.h"

#include <stdlib.h>

static int by_centre(const void *left, const void *right) {
    return arf_cmp(arb_midref((arb_srcptr)left), arb_midref((arb_srcptr)right));
}

/* The median rises with each value, so it lies between those of the lower and of the upper ends. */
static tp_status median(tp_context *ctx, arb_srcptr values, size_t count, slong prec,
                        arb_t result) {
    TP_ARBS(ctx, ends, count);
    TP_ARB(middle);
    for (int upper = 0; upper <= 1; upper++) {
        for (size_t i = 0; i < count; i++)
            (upper ? arb_get_ubound_arf : arb_get_lbound_arf)(arb_midref(ends + i), values + i,
                                                              prec);
        qsort(ends, count, sizeof *ends, by_centre);
        arb_add(middle, ends + (count - 1) / 2, ends + count / 2, prec);
        arb_mul_2exp_si(middle, middle, -1);
        arb_union(result, upper ? result : middle, middle, prec);
    }
    return TP_OK;
}

/* E|noise|^2 = median |DFT|^2/(M ln 2) of the last M acquired samples. */
static tp_status tail_power(tp_context *ctx, acb_srcptr c, size_t acquired, slong prec,
                            arb_t power) {
    const size_t M = tp_noise_tail_length(acquired);
    TP_ACBS(ctx, spectrum, M);
    TP_ARBS(ctx, bins, M);
    TP_ARB(divisor);
    acb_dft(spectrum, c + acquired - M, M, prec);
    for (size_t m = 0; m < M; m++)
        tp_ref_abs2(bins + m, spectrum + m, prec);
    TP_TRY(median(ctx, bins, M, prec, power));
    arb_const_log2(divisor, prec);
    arb_mul_ui(divisor, divisor, M, prec);
    arb_div(power, power, divisor, prec);
    return TP_OK;
}

tp_status tp_ref_estimate_noise(tp_context *ctx, const tp_signal *signal, const tp_ref_model *model,
                                slong prec, arb_t sigma, tp_noise_source *source) {
    static const char what[] = "which noise estimate applies";
    TP_SCOPE(ctx);
    acb_srcptr c = tp_ref_samples(ctx, signal, 0, prec);
    TP_HAVE(c);
    TP_ARB(power);
    TP_ARB(least);
    TP_ARB(other);
    for (size_t n = 0; n < signal->points; n++) {
        tp_ref_abs2(other, c + n, prec);
        arb_max(least, least, other, prec);
    }
    arb_mul_2exp_si(least, least, 2 * TP_NOISE_FLOOR_EXPONENT + 1);

    bool rounding, lower = false;
    TP_TRY(tail_power(ctx, c, tp_acquired_points(signal), prec, power));
    TP_TRY(tp_ref_less(ctx, power, least, what, &rounding));
    if (!rounding && model->freedom > 0) {
        arb_mul_ui(other, model->residual2, (ulong)tp_residual_margin(model->freedom), prec);
        arb_div_ui(other, other, model->freedom, prec);
        TP_TRY(tp_ref_less(ctx, other, power, what, &lower));
    }
    if (lower) {
        arb_div_ui(power, model->residual2, model->freedom, prec);
        TP_TRY(tp_ref_less(ctx, power, least, what, &rounding));
    }
    *source = rounding ? TP_NOISE_ROUNDING : lower ? TP_NOISE_RESIDUAL : TP_NOISE_TAIL;
    arb_mul_2exp_si(sigma, rounding ? least : power, -1);
    arb_sqrt(sigma, sigma, prec);
    return TP_OK;
}
