/* The peak is the vertex of the parabola through the tallest local maximum of the zero-filled
 * magnitude spectrum and its two neighbours. */
#include "core/methods/reference_peak.h"

#include "ref/branch.h"
#include "ref/input.h"
#include "ref/modulate.h"

/* The window in bins from 0 Hz, exactly, since its ends may fall on bins. */
typedef struct {
    fmpq *target, *low, *high, *bins_per_hz;
} window;

static tp_status find_window(tp_context *ctx, const tp_acquisition *acquisition,
                             const tp_reference_options *options, slong length, window *w) {
    fmpq *q = tp_ref_fmpqs(ctx, 4);
    TP_HAVE(q);
    *w = (window){q, q + 1, q + 2, q + 3};
    TP_FMPQ(bins_per_ppm);
    TP_FMPQ(x);
    tp_ref_exact_setting(w->bins_per_hz, acquisition, TP_DWELL_S);
    fmpq_mul_si(w->bins_per_hz, w->bins_per_hz, length);
    tp_ref_exact_setting(bins_per_ppm, acquisition, TP_FREQUENCY_MHZ);
    fmpq_mul(bins_per_ppm, bins_per_ppm, w->bins_per_hz);
    tp_ref_exact_setting(w->target, acquisition, TP_CENTRE_PPM);
    tp_ref_exact_option(x, options->reference_ppm);
    fmpq_sub(w->target, w->target, x);
    fmpq_mul(w->target, w->target, bins_per_ppm);
    tp_ref_exact_option(x, options->window_ppm);
    fmpq_mul(x, x, bins_per_ppm);
    fmpq_sub(w->low, w->target, x);
    fmpq_add(w->high, w->target, x);
    return TP_OK;
}

/* y[m] for -length/2 - 1 <= m <= length/2, as scratch. */
static tp_status magnitudes(tp_context *ctx, const tp_signal *signal, slong length, slong prec,
                            arb_ptr *y) {
    TP_ACBS(ctx, filled, length);
    TP_ACBS(ctx, spectrum, length);
    TP_ARBS(ctx, all, length + 2);
    tp_ref_load((arb_ptr)filled, &signal->samples, 0, 2 * signal->points, prec);
    acb_dft(spectrum, filled, length, prec);
    *y = all + length / 2 + 1;
    for (slong m = -length / 2 - 1; m <= length / 2; m++)
        acb_abs(*y + m, spectrum + (m + length) % length, prec);
    return TP_OK;
}

/* `best` is NULL if the window holds no local maximum. */
static tp_status tallest_peak(tp_context *ctx, arb_srcptr y, slong length, const window *w,
                              arb_srcptr *best) {
    static const char what[] = "which peak is the tallest";
    *best = NULL;
    for (slong m = -length / 2; m < length / 2; m++) {
        bool rises, rises_on, taller = true;
        if (fmpq_cmp_si(w->low, m) > 0 || fmpq_cmp_si(w->high, m) < 0)
            continue;
        TP_TRY(tp_ref_less(ctx, y + m - 1, y + m, what, &rises));
        TP_TRY(tp_ref_less(ctx, y + m, y + m + 1, what, &rises_on));
        if (!rises || rises_on)
            continue;
        if (*best)
            TP_TRY(tp_ref_less(ctx, *best, y + m, what, &taller));
        *best = taller ? y + m : *best;
    }
    return TP_OK;
}

/* m + (y[m - 1] - y[m + 1])/(2 (y[m - 1] - 2 y[m] + y[m + 1])) */
static void vertex(arb_t result, arb_srcptr y, slong m, slong prec) {
    TP_ARB(curvature);
    arb_add(curvature, y + m - 1, y + m + 1, prec);
    arb_submul_ui(curvature, y + m, 2, prec);
    arb_sub(result, y + m - 1, y + m + 1, prec);
    arb_div(result, result, curvature, prec);
    arb_mul_2exp_si(result, result, -1);
    arb_add_si(result, result, m, prec);
}

tp_status tp_ref_reference_peak(tp_context *ctx, const tp_input *input, const void *untyped,
                                tp_result *result) {
    const tp_signal *signal = input->signal;
    const slong prec = tp_ref_sample_precision(ctx);
    const slong length = TP_PEAK_FILLING * (slong)signal->points;
    window w;
    arb_ptr y;
    arb_srcptr best;
    TP_TRY(find_window(ctx, signal->acquisition, untyped, length, &w));
    TP_TRY(magnitudes(ctx, signal, length, prec, &y));
    TP_TRY(tallest_peak(ctx, y, length, &w, &best));
    if (!best)
        return tp_no_peak(ctx, untyped);

    TP_ARB(shift);
    TP_ARB(x);
    TP_MAG(bin_hz);
    vertex(x, y, best - y, prec);
    arb_set_fmpq(shift, w.target, prec);
    arb_sub(shift, shift, x, prec);
    arb_set_fmpq(x, w.bins_per_hz, prec);
    arb_inv(x, x, prec);
    arb_mul(shift, shift, x, prec);
    arb_get_mag(bin_hz, x);
    TP_TRY(TP_REF_PUT(ctx, result, "shift_hz", TP_SCALAR, .reals = shift, .scale = bin_hz));

    TP_ACB(rate);
    TP_ARB(no_curvature);
    arb_const_pi(x, prec);
    arb_mul_2exp_si(x, x, 1);
    arb_mul(acb_imagref(rate), x, shift, prec);
    return tp_ref_put_modulated(ctx, signal, rate, no_curvature, prec, result);
}
