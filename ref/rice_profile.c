#include "ref/rice_profile.h"

void tp_ref_profile_mean(arb_t A, arb_t slope, const tp_ref_profile *p, const arb_t beta,
                         slong prec) {
    TP_ARB(x);
    arb_div(x, beta, p->unit, prec);
    tp_ref_rice_mean(A, slope, p->m, x, prec);
    arb_div(A, A, p->unit, prec);
    arb_div(slope, slope, p->m->m2, prec);
}

void tp_ref_profile_variance(arb_t sigma2, arb_t slope, const tp_ref_profile *p, const arb_t beta,
                             slong prec) {
    if (p->sigma2) {
        arb_div(sigma2, p->sigma2, p->m->m2, prec);
        arb_set(slope, sigma2);
        return;
    }
    arb_sqr(slope, beta, prec);
    arb_add_ui(slope, slope, 1, prec);
    arb_sqrt(slope, slope, prec);
    arb_add_ui(sigma2, slope, 1, prec);
    arb_inv(sigma2, sigma2, prec);
    arb_div(slope, sigma2, slope, prec);
}

static void profile_slope(arb_t h, arb_t h_slope, const tp_ref_profile *p, const arb_t beta) {
    TP_ARB(sigma2);
    TP_ARB(slope);
    tp_ref_profile_mean(h, h_slope, p, beta, p->prec);
    tp_ref_profile_variance(sigma2, slope, p, beta, p->prec);
    arb_submul(h, beta, sigma2, p->prec);
    arb_sub(h_slope, h_slope, slope, p->prec);
}

tp_status tp_ref_profile_root(const tp_ref_profile *p, const arb_t low, const arb_t high,
                              arb_t beta) {
    const slong prec = p->prec;
    TP_ARB(a);
    TP_ARB(b);
    TP_ARB(h);
    TP_ARB(slope);
    TP_ARB(step);
    arb_get_mid_arb(a, low);
    arb_get_mid_arb(b, high);
    arb_zero(beta);
    for (slong i = 0; i < prec; i++) {
        TP_TRY(tp_progress(p->ctx, "refining a maximum", (double)i / (double)prec));
        if (!arb_lt(a, beta) || !arb_lt(beta, b)) {
            arb_add(beta, a, b, prec);
            arb_mul_2exp_si(beta, beta, -1);
        }
        arb_get_mid_arb(beta, beta);
        profile_slope(h, slope, p, beta);
        arb_div(step, h, slope, prec);
        if (arb_contains_zero(h))
            break;
        arb_set(arb_is_positive(h) ? a : b, beta);
        arb_sub(beta, beta, step, prec);
    }
    arb_get_abs_ubound_arf(arb_midref(step), step, prec);
    mag_zero(arb_radref(step));
    arb_mul_2exp_si(step, step, 3);
    arb_sub(a, beta, step, prec);
    arb_add(b, beta, step, prec);
    arb_get_mid_arb(a, a);
    arb_get_mid_arb(b, b);
    if (!arb_lt(low, a) || !arb_lt(b, high))
        return TP_RETRY(p->ctx, "isolate a maximum of the likelihood");
    profile_slope(h, slope, p, a);
    profile_slope(step, slope, p, b);
    if (!arb_is_positive(h) || !arb_is_negative(step))
        return TP_RETRY(p->ctx, "enclose a maximum of the likelihood");
    arb_union(beta, a, b, prec);
    return TP_OK;
}

/* h = A - beta sigma2 is concave and 0 at 0, so it has one positive root, with r below m1. */
tp_status tp_ref_rice_solve(tp_context *ctx, const tp_ref_magnitudes *m, const arb_t sigma2,
                            slong prec, arb_t r) {
    TP_ARB(unit);
    TP_ARB(zero);
    TP_ARB(end);
    arb_sqrt(unit, m->m2, prec);
    arb_div(end, m->m2, sigma2, prec);
    arb_mul_2exp_si(end, end, 1);
    const tp_ref_profile p = {.ctx = ctx, .m = m, .sigma2 = sigma2, .unit = unit, .prec = prec};
    TP_TRY(tp_ref_profile_root(&p, zero, end, r));
    arb_mul(r, r, sigma2, prec);
    arb_div(r, r, unit, prec);
    return TP_OK;
}
