#include "ref/covariance.h"

#include "core/methods/surface.h"
#include "ref/input.h"

slong tp_ref_whitening_precision(size_t order, slong prec) { return 2 * prec + 3 * (slong)order; }

void tp_ref_exponentials(acb_ptr powers, const acb_t u, size_t count, slong prec) {
    TP_ACB(z);
    acb_exp(z, u, prec);
    _acb_vec_set_powers(powers, z, (slong)count, prec);
}

/* R[i][j] = the sum over n < N of y[i][n] conj(y[j][n]) exp(-2 beta n), for j <= i. */
static tp_status form_covariance(tp_context *ctx, const tp_ref_snapshots *s, const arb_t beta,
                                 slong prec, acb_mat_t R) {
    const size_t M = s->M, D = s->coils * M;
    TP_ACBS(ctx, weights, s->N);
    TP_ACBS(ctx, weighted, s->N);
    TP_ACB(rate);
    acb_set_arb(rate, beta);
    acb_mul_si(rate, rate, -2, prec);
    tp_ref_exponentials(weights, rate, s->N, prec);
    for (size_t j = 0; j < D; j++) {
        TP_TRY(tp_progress(ctx, "covariance", (double)j / (double)D));
        tp_ref_conjugate(weighted, s->x + j / M * s->stride + j % M, s->N);
        for (size_t n = 0; n < s->N; n++)
            acb_mul(weighted + n, weighted + n, weights + n, prec);
        for (size_t i = j; i < D; i++)
            acb_dot(acb_mat_entry(R, i, j), NULL, 0, s->x + i / M * s->stride + i % M, 1, weighted,
                    1, s->N, prec);
    }
    return TP_OK;
}

/* Adds the loading, and gives the pivot at or below which R is singular. */
static void load_diagonal(const tp_ref_snapshots *s, slong prec, acb_mat_t R, arb_t least) {
    const slong D = acb_mat_nrows(R);
    TP_ACB(trace);
    TP_ARB(load);
    acb_mat_trace(trace, R, prec);
    tp_ref_option(load, s->loading, prec);
    arb_mul(load, load, acb_realref(trace), prec);
    arb_div_si(load, load, D, prec);
    for (slong j = 0; j < D; j++)
        acb_add_arb(acb_mat_entry(R, j, j), acb_mat_entry(R, j, j), load, prec);
    acb_mat_trace(trace, R, prec);
    tp_ref_option(least, s->rcond, prec);
    arb_sqr(least, least, prec);
    arb_mul(least, least, acb_realref(trace), prec);
}

/* R = C C^H, in place. */
static tp_status cholesky(tp_context *ctx, const arb_t least, slong prec, acb_mat_t C) {
    const slong D = acb_mat_nrows(C);
    TP_ACBS(ctx, conjugate, D);
    TP_ACB(entry);
    TP_ARB(root);
    for (slong j = 0; j < D; j++) {
        TP_TRY(tp_progress(ctx, "Cholesky factor", (double)j / (double)D));
        tp_ref_conjugate(conjugate, acb_mat_entry(C, j, 0), j);
        for (slong i = j; i < D; i++) {
            acb_dot(entry, acb_mat_entry(C, i, j), 1, acb_mat_entry(C, i, 0), 1, conjugate, 1, j,
                    prec);
            if (i == j && arb_le(acb_realref(entry), least))
                return tp_singular_covariance(ctx);
            if (i == j && !arb_gt(acb_realref(entry), least))
                return TP_RETRY(ctx, "decide whether the covariance is singular");
            if (i == j) {
                arb_sqrt(root, acb_realref(entry), prec);
                arb_zero(acb_imagref(entry));
            }
            acb_div_arb(acb_mat_entry(C, i, j), entry, root, prec);
        }
    }
    return TP_OK;
}

tp_status tp_ref_whiten(tp_context *ctx, const tp_ref_snapshots *s, const arb_t beta, slong prec,
                        acb_mat_t W) {
    const slong D = acb_mat_nrows(W), inner = tp_ref_whitening_precision(D, prec);
    TP_SCOPE(ctx);
    TP_ACB_MAT(C, D, D);
    TP_ACBS(ctx, column, D);
    TP_ARB(least);
    TP_TRY(form_covariance(ctx, s, beta, inner, C));
    load_diagonal(s, inner, C, least);
    TP_TRY(cholesky(ctx, least, inner, C));
    for (slong j = 0; j < D; j++) {
        TP_TRY(tp_progress(ctx, "inverse factor", (double)j / (double)D));
        for (slong i = j; i < D; i++) {
            acb_dot(column + i, NULL, 1, acb_mat_entry(C, i, j), 1, column + j, 1, i - j, inner);
            acb_add_ui(column + i, column + i, i == j, inner);
            acb_div(column + i, column + i, acb_mat_entry(C, i, i), inner);
            acb_set_round(acb_mat_entry(W, i, j), column + i, prec);
        }
    }
    return TP_OK;
}

void tp_ref_apply_whitening(acb_ptr y, const acb_mat_t W, acb_srcptr v, slong prec) {
    for (slong i = 0; i < acb_mat_nrows(W); i++)
        acb_dot(y + i, NULL, 0, acb_mat_entry(W, i, 0), 1, v, 1, i + 1, prec);
}

void tp_ref_filter_amplitude(acb_t S, const arb_t a, const acb_t b, const arb_t c, const arb_t L,
                             const arb_t gamma, slong prec) {
    TP_ARB(divisor);
    tp_ref_abs2(divisor, b, prec);
    arb_submul(divisor, a, c, prec);
    arb_mul(divisor, divisor, gamma, prec);
    arb_addmul(divisor, a, L, prec);
    acb_div_arb(S, b, divisor, prec);
}
