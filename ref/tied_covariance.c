/* The noise of a tied fit, and the covariance of its variables. */
#include "core/verdict.h"
#include "ref/input.h"
#include "ref/tied.h"

/* sigma^2 = |r|^2/(2 S |weights|^2 - P), unless it is given or that is below the floor. */
tp_status tp_ref_tied_sigma(tp_context *ctx, const tp_ref_tied *m, const arb_t square, slong prec,
                            arb_t sigma, bool *at_floor) {
    *at_floor = false;
    tp_ref_option(sigma, m->tied->options.sigma, prec);
    if (m->tied->options.sigma > 0)
        return TP_OK;
    TP_ARB(least);
    for (slong n = 0; n < m->N * m->S; n++) {
        tp_ref_abs2(sigma, m->data + n, prec);
        arb_max(least, least, sigma, prec);
    }
    arb_mul_2exp_si(least, least, 2 * (slong)TP_NOISE_FLOOR_EXPONENT);
    TP_ARB(freedom);
    arb_set_si(freedom, m->M);
    if (m->weights)
        arb_dot(freedom, NULL, 0, m->weights, 1, m->weights, 1, m->M, prec);
    arb_mul_si(freedom, freedom, 2 * m->S, prec);
    arb_sub_si(freedom, freedom, m->P, prec);
    arb_div(sigma, square, freedom, prec);
    TP_TRY(tp_ref_less(ctx, sigma, least, "which noise estimate applies", at_floor));
    arb_sqrt(sigma, *at_floor ? least : sigma, prec);
    return TP_OK;
}

/* X[i][j] *= 2^(e[i] + e[j]) */
static void rescale(arb_mat_t X, const slong *e) {
    for (slong i = 0; i < arb_mat_nrows(X); i++)
        for (slong j = 0; j < arb_mat_nrows(X); j++)
            arb_mul_2exp_si(arb_mat_entry(X, i, j), arb_mat_entry(X, i, j), e[i] + e[j]);
}

/* sigma^2 A^-1 for A = J^T J, and behind a filter F, sigma^2 A^-1 J^T F F^H J A^-1. */
tp_status tp_ref_tied_covariance(tp_context *ctx, const tp_ref_tied *m, const arb_t sigma,
                                 slong prec, arb_mat_t C) {
    const slong P = m->P;
    TP_ARB_MAT(A, P, P);
    TP_NEW(ctx, bool, idle, P);
    TP_NEW(ctx, slong, exponents, P);
    TP_TRY(tp_ref_tied_gram(ctx, m, false, prec, A));
    for (slong j = 0; j < P; j++) {
        arb_ptr diagonal = arb_mat_entry(A, j, j);
        idle[j] = arb_is_zero(diagonal);
        if (idle[j])
            arb_one(diagonal);
        if (!arb_is_finite(diagonal) || !arb_is_positive(diagonal))
            return TP_RETRY(ctx, "prove the Fisher matrix regular");
        exponents[j] = -arf_abs_bound_lt_2exp_si(arb_midref(diagonal)) / 2;
    }
    rescale(A, exponents);
    if (!arb_mat_inv(C, A, prec))
        return TP_RETRY(ctx, "prove the Fisher matrix regular");
    if (m->taps) {
        TP_TRY(tp_ref_tied_gram(ctx, m, true, prec, A));
        rescale(A, exponents);
        arb_mat_mul(A, A, C, prec);
        arb_mat_mul(C, C, A, prec);
    }
    rescale(C, exponents);
    for (slong j = 0; j < P; j++)
        if (idle[j])
            arb_zero(arb_mat_entry(C, j, j));
    arb_mat_scalar_mul_arb(C, C, sigma, prec);
    arb_mat_scalar_mul_arb(C, C, sigma, prec);
    return TP_OK;
}
