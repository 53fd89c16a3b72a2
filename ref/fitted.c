/* The table of a least-squares fit, whose noise comes from its residual. */
#include "ref/heights.h"
#include "ref/input.h"
#include "ref/lines.h"
#include "ref/lorentzians.h"
#include "ref/output.h"
#include "ref/poles.h"

typedef struct {
    arb_ptr lines, sd, energy;
    mag_ptr scales;
    acb_ptr z, g;
    tp_evidence *evidence;
} table;

/* sigma^2 = rss/(2N - 4K), but no less than the floor. With nothing left over, the tail says. */
static tp_status estimate_noise(tp_context *ctx, const tp_ref_lorentzians *fit, const arb_t norm,
                                slong prec, arb_t sigma, tp_noise_source *source) {
    const slong freedom = fit->points - 2 * fit->count;
    if (freedom == 0)
        return tp_ref_estimate_noise(ctx, fit->signal, &(tp_ref_model){0}, prec, sigma, source);
    TP_ARB(least);
    for (slong n = 0; n < fit->points; n++) {
        acb_abs(sigma, fit->c + n, prec);
        arb_max(least, least, sigma, prec);
    }
    arb_mul_2exp_si(least, least, TP_NOISE_FLOOR_EXPONENT);
    arb_rsqrt_ui(sigma, 2 * freedom, prec);
    arb_mul(sigma, sigma, norm, prec);
    bool rounding;
    TP_TRY(tp_ref_less(ctx, sigma, least, "whether the residual is only rounding", &rounding));
    if (rounding)
        arb_set(sigma, least);
    *source = rounding ? TP_NOISE_ROUNDING : TP_NOISE_RESIDUAL;
    return TP_OK;
}

/* d = -Re s/dt, f = Im s/(2 pi dt) within the spectrum, and a exp(i phi) is the line at t = 0. */
static void set_parameters(const tp_acquisition *acquisition, const acb_t s, const acb_t z,
                           const acb_t g, slong prec, arb_ptr line, mag_ptr scale) {
    TP_ARB(time);
    TP_ARB(pi);
    TP_ACB(at_zero);
    arb_const_pi(pi, prec);
    tp_ref_setting(time, acquisition, TP_DWELL_S, prec);
    arb_neg(line + TP_DAMPING, acb_realref(s));
    tp_ref_argument(line + TP_FREQUENCY, z, prec);
    arb_div(line + TP_FREQUENCY, line + TP_FREQUENCY, pi, prec);
    arb_mul_2exp_si(line + TP_FREQUENCY, line + TP_FREQUENCY, -1);
    arb_inv(time, time, prec);
    for (int p = TP_FREQUENCY; p <= TP_DAMPING; p++) {
        arb_mul(line + p, line + p, time, prec);
        arb_get_mag(scale + p, time);
    }
    tp_ref_setting(time, acquisition, TP_BEGIN_TIME_S, prec);
    tp_ref_evolution(at_zero, line, time, false, prec);
    acb_div(at_zero, g, at_zero, prec);
    acb_abs(line + TP_AMPLITUDE, at_zero, prec);
    tp_ref_argument(line + TP_PHASE, at_zero, prec);
    mag_one(scale + TP_PHASE);
}

static tp_status weigh(tp_context *ctx, const tp_ref_lorentzians *fit, size_t k, const arb_t sigma,
                       slong prec, arb_t energy, tp_evidence *evidence) {
    TP_ARB(x);
    TP_ARB(limit);
    tp_ref_norm2(energy, fit->V + k * fit->points, fit->points, prec);
    tp_ref_abs2(x, fit->g + k, prec);
    arb_mul(energy, energy, x, prec);
    arb_sqr(x, sigma, prec);
    arb_mul_2exp_si(x, x, 1);
    arb_div(energy, energy, x, prec);
    arb_set_ui(limit, TP_ENERGY_THRESHOLD);
    if (!evidence->strong)
        TP_TRY(tp_ref_less(ctx, limit, energy, "whether a line is weak", &evidence->strong));
    return tp_ref_side(ctx, acb_realref(fit->s + k), &evidence->side);
}

/* All lines by ascending frequency, as scratch. */
static tp_status fill(tp_context *ctx, const tp_ref_lorentzians *fit, const tp_ref_listing *listing,
                      const arb_t sigma, slong prec, table *t) {
    const size_t K = fit->count, P = TP_PARAMETERS * K;
    *t = (table){tp_ref_arbs(ctx, P), tp_ref_arbs(ctx, P), tp_ref_arbs(ctx, K),
                 tp_ref_mags(ctx, P), tp_ref_acbs(ctx, K), tp_ref_acbs(ctx, K)};
    TP_HAVE(t->lines && t->sd && t->energy && t->scales && t->z && t->g);
    TP_SCRATCH(ctx, t->evidence, K);
    TP_NEW(ctx, size_t, order, K);
    for (size_t k = 0; k < K; k++)
        acb_exp(t->z + k, fit->s + k, prec);
    TP_TRY(tp_ref_order_by_argument(ctx, t->z, K, prec, order));
    for (size_t i = 0; i < K; i++) {
        const size_t k = order[i];
        acb_exp(t->z + i, fit->s + k, prec);
        acb_set(t->g + i, fit->g + k);
        set_parameters(fit->signal->acquisition, fit->s + k, t->z + i, fit->g + k, prec,
                       t->lines + TP_PARAMETERS * i, t->scales + TP_PARAMETERS * i);
        t->evidence[i].strong = listing->supported;
        TP_TRY(weigh(ctx, fit, k, sigma, prec, t->energy + i, &t->evidence[i]));
    }
    const tp_ref_fisher problem = {t->lines, K, fit->signal->acquisition, fit->points, sigma};
    return listing->bounds && K > 0 ? tp_ref_cramer_rao(ctx, &problem, prec, t->sd, NULL) : TP_OK;
}

static tp_status put_rows(tp_context *ctx, const tp_signal *signal, const table *t, size_t first,
                          size_t count, tp_noise_source source, slong prec, tp_result *result) {
    const size_t offset = TP_PARAMETERS * first;
    TP_MAG(one);
    mag_one(one);
    TP_TRY(tp_ref_put_parameters(ctx, signal->acquisition, t->lines + offset,
                                 count ? t->scales + offset : NULL, count, prec, result));
    TP_TRY(tp_put_verdicts(ctx, signal, t->evidence + first, count, source, result));
    TP_TRY(TP_REF_PUT(ctx, result, "lines.pole", TP_VECTOR(count), .complexes = t->z + first,
                      .scale = one));
    return TP_REF_PUT(ctx, result, "lines.energy_over_noise", TP_VECTOR(count),
                      .reals = t->energy + first);
}

tp_status tp_ref_put_fitted(tp_context *ctx, const tp_ref_lorentzians *fit,
                            const tp_ref_listing *listing, slong prec, tp_result *result) {
    TP_SCOPE(ctx);
    TP_ARB(norm);
    TP_ARB(sigma);
    TP_MAG(largest);
    tp_noise_source source = TP_NOISE_GIVEN;
    table t;
    tp_ref_largest(largest, fit->c, fit->points);
    tp_ref_norm2(norm, fit->r, fit->points, prec);
    arb_sqrtpos(norm, norm, prec);
    tp_ref_option(sigma, listing->sigma, prec);
    if (listing->sigma == 0)
        TP_TRY(estimate_noise(ctx, fit, norm, prec, sigma, &source));
    TP_TRY(fill(ctx, fit, listing, sigma, prec, &t));

    size_t first = 0, count = 0;
    for (slong k = 0; k < fit->count; k++) {
        const double f = arf_get_d(arb_midref(t.lines + TP_PARAMETERS * k), ARF_RND_NEAR);
        if (tp_in_range(listing->range, f) && count++ == 0)
            first = k;
    }
    TP_TRY(put_rows(ctx, fit->signal, &t, first, count, source, prec, result));
    if (listing->bounds)
        TP_TRY(tp_ref_put_table(ctx, "lines.sd", t.sd + TP_PARAMETERS * first, NULL, NULL, count,
                                result));
    if (listing->heights_of)
        TP_TRY(tp_ref_put_heights(ctx, listing->heights_of,
                                  &(tp_ref_model){count, t.z + first, t.g + first}, prec, result));
    TP_TRY(TP_REF_PUT(ctx, result, "sigma", TP_SCALAR, .reals = sigma));
    return TP_REF_PUT(ctx, result, "residual_norm", TP_SCALAR, .reals = norm, .scale = largest);
}
