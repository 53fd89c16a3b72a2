/* W of a tied fit: the FIR filter, and the weights that eliminate the baseline. */
#include "ref/input.h"
#include "ref/linear.h"
#include "ref/tied.h"

/* An end of a band, in cycles a sample. */
static void band_end(const tp_ref_tied *m, double end, bool in_ppm, slong prec, arb_t cycles) {
    TP_ARB(setting);
    tp_ref_option(cycles, end, prec);
    if (in_ppm) {
        tp_ref_setting(setting, m->tied->acquisition, TP_CENTRE_PPM, prec);
        arb_sub(cycles, setting, cycles, prec);
        tp_ref_setting(setting, m->tied->acquisition, TP_FREQUENCY_MHZ, prec);
        arb_mul(cycles, cycles, setting, prec);
    }
    arb_mul(cycles, cycles, m->dt, prec);
}

/* R[j] += 10^(dB/10) times the integral of exp(2 pi i v j) over the band, by the midpoint rule on
 * L pieces. */
static void add_band(const tp_ref_tied *m, tp_band band, bool in_ppm, slong prec, acb_ptr R) {
    const slong L = m->tied->taps;
    TP_ARB(low);
    TP_ARB(step);
    TP_ARB(weight);
    TP_ARB(x);
    TP_ACB(wave);
    band_end(m, in_ppm ? band.high : band.low, in_ppm, prec, low);
    band_end(m, in_ppm ? band.low : band.high, in_ppm, prec, step);
    arb_sub(step, step, low, prec);
    arb_div_si(step, step, L, prec);
    tp_ref_option(x, m->tied->options.filter_db, prec);
    arb_div_si(x, x, 10, prec);
    arb_set_si(weight, 10);
    arb_pow(weight, weight, x, prec);
    arb_mul(weight, weight, step, prec);
    for (slong piece = 0; piece < L; piece++) {
        arb_mul_2exp_si(x, low, 1);
        arb_addmul_si(x, step, 2 * piece + 1, prec);
        for (slong j = 0; j < L; j++) {
            acb_set_arb(wave, x);
            acb_mul_si(wave, wave, j, prec);
            acb_exp_pi_i(wave, wave, prec);
            acb_addmul_arb(R + j, wave, weight, prec);
        }
    }
}

/* The least of h^H T h with h[0] fixed has T h = (1, 0, .., 0) times a constant, where T is the
 * Toeplitz matrix of R. The taps are then brought to norm 1. */
static tp_status design_filter(tp_context *ctx, tp_ref_tied *m, slong prec) {
    const tp_tied *tied = m->tied;
    const slong L = tied->taps;
    TP_HAVE(m->taps = tp_ref_acbs(ctx, L));
    TP_ACBS(ctx, R, L);
    TP_ACBS(ctx, first, L);
    TP_ACB_MAT(T, L, L);
    TP_ARB(norm);
    acb_one(R);
    acb_one(first);
    for (size_t i = 0; i < tied->stop_hz.count; i++)
        add_band(m, tied->stop_hz.bands[i], false, prec, R);
    for (size_t i = 0; i < tied->stop_ppm.count; i++)
        add_band(m, tied->stop_ppm.bands[i], true, prec, R);
    for (slong i = 0; i < L; i++)
        for (slong j = i; j < L; j++) {
            acb_conj(acb_mat_entry(T, j, i), R + j - i);
            acb_set(acb_mat_entry(T, i, j), R + j - i);
        }
    TP_TRY(tp_ref_solve(ctx, T, first, prec, "the filter's equations", m->taps));
    tp_ref_norm2(norm, m->taps, L, prec);
    arb_sqrt(norm, norm, prec);
    _acb_vec_scalar_div_arb(m->taps, m->taps, L, norm, prec);
    return TP_OK;
}

/* weight^2 = u^4/(1 + u^4), for u = n dt baseline_hz. */
static tp_status eliminate_baseline(tp_context *ctx, tp_ref_tied *m, slong prec) {
    TP_HAVE(m->weights = tp_ref_arbs(ctx, m->M));
    TP_ARB(step);
    TP_ARB(power);
    tp_ref_option(step, m->tied->guess->baseline_hz, prec);
    arb_mul(step, step, m->dt, prec);
    for (slong n = 1; n < m->M; n++) {
        arb_mul_si(power, step, n, prec);
        arb_pow_ui(power, power, 4, prec);
        arb_add_si(m->weights + n, power, 1, prec);
        arb_div(m->weights + n, power, m->weights + n, prec);
        arb_sqrt(m->weights + n, m->weights + n, prec);
    }
    return TP_OK;
}

tp_status tp_ref_tied_set_weights(tp_context *ctx, tp_ref_tied *m, slong prec) {
    if (m->tied->taps > 1)
        TP_TRY(design_filter(ctx, m, prec));
    return m->tied->options.baseline == TP_ON ? eliminate_baseline(ctx, m, prec) : TP_OK;
}

void tp_ref_tied_weigh(const tp_ref_tied *m, acb_ptr v, slong prec) {
    for (slong n = 0; m->weights && n < m->M; n++)
        acb_mul_arb(v + n, v + n, m->weights + n, prec);
}

/* y[n] = sum of h[j] v[n + j] */
void tp_ref_tied_apply(const tp_ref_tied *m, acb_ptr v, slong prec) {
    TP_ACB(sum);
    for (slong n = 0; m->taps && n < m->M; n++) {
        acb_dot(sum, NULL, 0, m->taps, 1, v + n, 1, m->tied->taps, prec);
        acb_swap(v + n, sum);
    }
    tp_ref_tied_weigh(m, v, prec);
}

/* y[n] = sum of conj(h[j]) v[n - j], over 0 <= n - j < M */
void tp_ref_tied_unfilter(const tp_ref_tied *m, acb_ptr v, slong prec) {
    if (!m->taps)
        return;
    TP_ACB(sum);
    tp_ref_conjugate(v, v, m->M);
    for (slong n = m->N - 1; n >= 0; n--) {
        const slong first = TP_MAX(n - m->M + 1, 0), last = TP_MIN(n, (slong)m->tied->taps - 1);
        acb_dot(sum, NULL, 0, m->taps + first, 1, v + n - first, -1, last - first + 1, prec);
        acb_conj(v + n, sum);
    }
}
