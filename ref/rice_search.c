/* The global maximum of the Rice likelihood, with proof.
 *
 * The profile's slope h = A - beta/(1 + s) is negative from 2 m1/(1 - m1^2) on. Both terms are
 * concave. Near 0 they cancel, but
 *
 *     h/beta^3 = 1/(2 (1 + s)^2) - (1/2 - A/beta)/beta^2,
 *
 * and both of these terms are convex in beta^2: the second is <sum of 2 z^4/(j^2 (j^2 + beta^2
 * z^2))> over the zeros j of J0. So in either form the sign is that of P - M with P and M convex,
 * and their derivatives at the ends of an interval show that it has no root, or that P - M is
 * monotone there. Bisection covers the whole range with such intervals. */
#include "ref/rice_profile.h"

enum { SPLIT = 2, MOST_POINTS_PER_BIT = 16 };

typedef struct {
    arb_ptr v; /* exact: beta^2 in the low form, beta in the high */
    arb_ptr value, P_slope, M_slope;
} point;

typedef struct {
    tp_context *ctx;
    const tp_ref_magnitudes *m;
    const tp_ref_profile *profile;
    slong prec, coarse;
    bool low;
    slong points, rivals;
    arb_ptr r, variance, height, runner_up; /* the best maximum, and log-likelihoods */
} search;

static void consider(search *s, const arb_t beta) {
    TP_ARB(r);
    TP_ARB(sigma2);
    TP_ARB(height);
    tp_ref_profile_variance(sigma2, r, s->profile, beta, s->prec);
    arb_mul(r, beta, sigma2, s->prec);
    arb_mul(r, r, s->profile->unit, s->prec);
    arb_mul(sigma2, sigma2, s->m->m2, s->prec);
    tp_ref_rice_log_likelihood(height, s->m, r, sigma2, s->prec);
    const bool first = arb_is_zero(s->variance);
    if (first || arf_cmp(arb_midref(height), arb_midref(s->height)) > 0) {
        arb_swap(s->height, height);
        arb_swap(s->r, r);
        arb_swap(s->variance, sigma2);
    }
    if (!first && s->rivals++ == 0)
        arb_set(s->runner_up, height);
    else if (!first)
        arb_max(s->runner_up, s->runner_up, height, s->prec);
}

/* As scratch. */
static tp_status new_point(search *s, point *p) {
    TP_ARBS(s->ctx, all, 4);
    *p = (point){all, all + 1, all + 2, all + 3};
    s->points++;
    return TP_OK;
}

/* With u = beta^2 and a = A/beta: M = (1/2 - a)/u and M' = ((a - A')/(2u) - M)/u. */
static void evaluate(const search *s, point p) {
    const slong prec = s->coarse;
    TP_ARB(beta);
    TP_ARB(A);
    TP_ARB(M);
    TP_ARB(sigma2);
    arb_set(beta, p.v);
    if (s->low)
        arb_sqrt(beta, beta, prec);
    tp_ref_profile_mean(A, p.M_slope, s->profile, beta, prec);
    tp_ref_profile_variance(sigma2, p.P_slope, s->profile, beta, prec);
    arb_neg(p.P_slope, p.P_slope);
    arb_neg(p.M_slope, p.M_slope);
    if (!s->low) {
        arb_submul(A, beta, sigma2, prec);
        arb_swap(p.value, A);
        return;
    }
    arb_div(A, A, beta, prec);
    arb_set_d(M, 0.5);
    arb_sub(M, M, A, prec);
    arb_div(M, M, p.v, prec);
    arb_add(p.M_slope, p.M_slope, A, prec);
    arb_div(p.M_slope, p.M_slope, p.v, prec);
    arb_mul_2exp_si(p.M_slope, p.M_slope, -1);
    arb_sub(p.M_slope, p.M_slope, M, prec);
    arb_div(p.M_slope, p.M_slope, p.v, prec);
    arb_sqr(sigma2, sigma2, prec);
    arb_mul_2exp_si(sigma2, sigma2, -1); /* P */
    arb_mul(p.P_slope, p.P_slope, sigma2, prec);
    arb_sub(p.value, sigma2, M, prec);
}

/* P - M = (2 - m4)/16, whose sign is exact, P' = -1/16 and M' = -m6/96. */
static void evaluate_origin(const search *s, point p) {
    TP_FMPQ(q);
    TP_ARB(x);
    fmpq_div(q, s->m->exact_m4, s->m->exact_m2);
    fmpq_div(q, q, s->m->exact_m2);
    fmpq_sub_si(q, q, 2);
    arb_set_fmpq(p.value, q, s->prec);
    arb_div_si(p.value, p.value, -16, s->prec);
    arb_set_d(p.P_slope, -1.0 / 16);
    for (size_t i = 0; i < s->m->count; i++) {
        arb_div(x, s->m->z + i, s->profile->unit, s->prec);
        arb_pow_ui(x, x, 6, s->prec);
        arb_sub(p.M_slope, p.M_slope, x, s->prec);
    }
    arb_div_ui(p.M_slope, p.M_slope, 96 * s->m->count, s->prec);
}

/* A convex function lies below its chord by at most a quarter of the width times its change of
 * slope. */
static bool has_no_root(point a, point b, slong prec) {
    const bool positive = arb_is_positive(a.value);
    TP_ARB(sag);
    TP_ARB(width);
    arb_sub(width, b.v, a.v, prec);
    arb_sub(sag, positive ? b.P_slope : a.M_slope, positive ? a.P_slope : b.M_slope, prec);
    arb_mul(sag, sag, width, prec);
    arb_mul_2exp_si(sag, sag, -2);
    return positive ? arb_gt(a.value, sag) && arb_gt(b.value, sag)
                    : arb_lt(a.value, sag) && arb_lt(b.value, sag);
}

/* For an interval on which P - M falls. */
static tp_status take_maximum(search *s, point a, point b) {
    if (arb_is_nonpositive(a.value) && arb_is_zero(a.v))
        return TP_OK;
    if (arb_is_negative(a.value) || arb_is_positive(b.value))
        return TP_OK;
    if (!arb_is_positive(a.value) || !arb_is_negative(b.value))
        return TP_RETRY(s->ctx, "decide the sign of the likelihood's slope");
    TP_ARB(low);
    TP_ARB(high);
    TP_ARB(beta);
    arb_set(low, a.v);
    arb_set(high, b.v);
    if (s->low) {
        arb_sqrt(low, low, s->prec);
        arb_sqrt(high, high, s->prec);
    }
    TP_TRY(tp_ref_profile_root(s->profile, low, high, beta));
    consider(s, beta);
    return TP_OK;
}

static tp_status explore(search *s, point a, point b, slong depth) {
    TP_SCOPE(s->ctx);
    if (has_no_root(a, b, s->coarse) || arb_gt(a.P_slope, b.M_slope))
        return TP_OK; /* nor has the profile a maximum where its slope rises through 0 */
    if (arb_lt(b.P_slope, a.M_slope))
        return take_maximum(s, a, b);
    const slong budget = MOST_POINTS_PER_BIT * s->coarse;
    if (depth > TP_MIN(s->coarse / 3, 1000) || s->points > budget)
        return TP_RETRY(s->ctx, "separate the stationary points of the likelihood");
    TP_TRY(tp_progress(s->ctx, "searching the likelihood", (double)s->points / (double)budget));
    point middle;
    TP_TRY(new_point(s, &middle));
    if (s->low) {
        arb_add(middle.v, a.v, b.v, s->prec);
        arb_mul_2exp_si(middle.v, middle.v, -1);
    } else {
        arb_mul(middle.v, a.v, b.v, s->prec);
        arb_sqrt(middle.v, middle.v, s->prec);
    }
    arb_get_mid_arb(middle.v, middle.v);
    evaluate(s, middle);
    TP_TRY(explore(s, a, middle, depth + 1));
    return explore(s, middle, b, depth + 1);
}

static tp_status explore_low(search *s) {
    point origin, split;
    TP_TRY(new_point(s, &origin));
    TP_TRY(new_point(s, &split));
    s->low = true;
    arb_set_ui(split.v, SPLIT * SPLIT);
    evaluate_origin(s, origin);
    evaluate(s, split);
    if (!arb_is_positive(origin.value))
        consider(s, origin.v);
    return explore(s, origin, split, 0);
}

static tp_status explore_high(search *s) {
    point split, end;
    TP_TRY(new_point(s, &split));
    TP_TRY(new_point(s, &end));
    s->low = false;
    arb_set_ui(split.v, SPLIT);
    arb_set(end.v, s->m->m2);
    arb_submul(end.v, s->m->m1, s->m->m1, s->prec);
    if (!arb_is_positive(end.v))
        return TP_RETRY(s->ctx, "resolve the scatter of the magnitudes");
    arb_div(end.v, s->profile->unit, end.v, s->prec);
    arb_mul(end.v, end.v, s->m->m1, s->prec);
    arb_mul_2exp_si(end.v, end.v, 1);
    arb_add_ui(end.v, end.v, SPLIT, s->prec);
    arb_get_ubound_arf(arb_midref(end.v), end.v, s->coarse);
    mag_zero(arb_radref(end.v));
    /* A' is near 1/beta^2, and is a difference of numbers near 1. */
    s->coarse = TP_MIN(s->prec, s->coarse + 2 * arf_abs_bound_lt_2exp_si(arb_midref(end.v)));
    evaluate(s, split);
    evaluate(s, end);
    return explore(s, split, end, 0);
}

tp_status tp_ref_rice_search(tp_context *ctx, const tp_ref_magnitudes *m, slong prec, arb_t r,
                             arb_t sigma2) {
    TP_SCOPE(ctx);
    TP_ARBS(ctx, own, 3);
    const tp_ref_profile profile = {.ctx = ctx, .m = m, .unit = own, .prec = prec};
    search s = {.ctx = ctx,
                .m = m,
                .profile = &profile,
                .prec = prec,
                .coarse = prec / 4 + 2,
                .r = r,
                .variance = sigma2,
                .height = own + 1,
                .runner_up = own + 2};
    arb_sqrt(profile.unit, m->m2, prec);
    arb_zero(sigma2);
    TP_TRY(explore_low(&s));
    TP_TRY(explore_high(&s));
    if (arb_is_zero(sigma2) || (s.rivals > 0 && !arb_gt(s.height, s.runner_up)))
        return TP_RETRY(ctx, "decide which maximum of the likelihood is the highest");
    return TP_OK;
}
