#include "ref/capon_cost.h"

enum { ORDERS = 3 }; /* a vector that is analytic in u is followed by two derivatives */

/* f = |v|^2 */
static void squared_norm(acb_ptr f, acb_srcptr v, size_t count, acb_ptr work, slong prec) {
    tp_ref_conjugate(work, v, count);
    acb_dot(f + TP_JET_SLOPE, NULL, 0, work, 1, v + count, 1, count, prec);
    acb_dot(f + TP_JET_TWIST, NULL, 0, work, 1, v + 2 * count, 1, count, prec);
    tp_ref_norm2(acb_realref(f + TP_JET_VALUE), v, count, prec);
    tp_ref_norm2(acb_realref(f + TP_JET_BEND), v + count, count, prec);
}

/* The terms of the derivative `part` of f g that do not hold that derivative of f. */
static void lower_terms(acb_t sum, acb_srcptr f, acb_srcptr g, int part, slong prec) {
    TP_ACB(cross);
    if (part == TP_JET_TWIST)
        acb_mul(cross, f + TP_JET_SLOPE, g + TP_JET_SLOPE, prec);
    if (part == TP_JET_BEND) {
        acb_conj(cross, g + TP_JET_SLOPE);
        acb_mul(cross, cross, f + TP_JET_SLOPE, prec);
        arb_zero(acb_imagref(cross));
    }
    acb_mul_2exp_si(sum, cross, 1);
    if (part != TP_JET_VALUE)
        acb_addmul(sum, f + TP_JET_VALUE, g + part, prec);
}

/* f = f/g, by solving the product rule upwards. */
static void divide(acb_ptr f, acb_srcptr g, slong prec) {
    TP_ACB(sum);
    for (int part = 0; part < TP_JET; part++) {
        lower_terms(sum, f, g, part, prec);
        acb_sub(f + part, f + part, sum, prec);
        acb_div(f + part, f + part, g + TP_JET_VALUE, prec);
    }
}

/* n^j exp(u n) */
static void set_powers(acb_ptr powers, const acb_t u, size_t count, slong prec) {
    tp_ref_exponentials(powers, u, count, prec);
    for (size_t i = count; i < ORDERS * count; i++)
        acb_mul_ui(powers + i, powers + i - count, i % count, prec);
}

/* conj(W X), which is analytic, as X is in conj u. `powers` is spoilt. */
static void whiten_data(const tp_ref_filter *filter, acb_ptr powers, acb_ptr work, acb_ptr X) {
    const size_t M = filter->snapshots.M, N = filter->snapshots.N;
    tp_ref_conjugate(powers, powers, ORDERS * N);
    for (size_t j = 0; j < ORDERS; j++) {
        for (size_t m = 0; m < M; m++)
            acb_dot(work + m, NULL, 0, filter->snapshots.x + m, 1, powers + j * N, 1, N,
                    filter->prec);
        tp_ref_apply_whitening(X + j * M, filter->W, work, filter->prec);
    }
    tp_ref_conjugate(X, X, ORDERS * M);
}

tp_status tp_ref_filter_cost(tp_context *ctx, const tp_ref_filter *filter, const acb_t u, bool apes,
                             acb_ptr cost, acb_ptr S) {
    const size_t M = filter->snapshots.M, N = apes ? filter->snapshots.N : M;
    const slong prec = filter->prec;
    TP_SCOPE(ctx);
    TP_ACBS(ctx, powers, (ORDERS * TP_MAX(M, N)));
    TP_ACBS(ctx, work, TP_MAX(M, N));
    TP_ACBS(ctx, s, (ORDERS * M));
    TP_ACBS(ctx, a, TP_JET);
    TP_ACBS(ctx, L, TP_JET);
    set_powers(powers, u, M, prec);
    for (size_t j = 0; j < ORDERS; j++)
        tp_ref_apply_whitening(s + j * M, filter->W, powers + j * M, prec);
    squared_norm(a, s, M, work, prec);
    set_powers(powers, u, N, prec);
    squared_norm(L, powers, N, work, prec);
    if (!apes) {
        _acb_vec_set(cost, a, TP_JET);
        divide(cost, L, prec);
        return TP_OK;
    }
    TP_ACBS(ctx, X, (ORDERS * M));
    TP_ACBS(ctx, c, TP_JET);
    whiten_data(filter, powers, work, X);
    squared_norm(c, X, M, work, prec);
    _acb_vec_sub(cost, L, c, TP_JET, prec);
    divide(cost, L, prec);
    if (S) {
        TP_ARB(one);
        arb_one(one);
        acb_dot(S, NULL, 0, s, 1, X, 1, M, prec);
        acb_conj(S, S);
        tp_ref_filter_amplitude(S, acb_realref(a), S, acb_realref(c), acb_realref(L), one, prec);
    }
    return TP_OK;
}
