/* Upper bounds on the singular values beyond the first r: the proof that none was missed. */
#include "ref/guess.h"
#include "ref/linear.h"
#include "ref/subspace.h"

/* All of them together are at most tr G - tr(Q^H G Q) for any orthonormal Q (Ky Fan), and the basis
 * of X has tr(Q^H G Q) >= tr(X^H G X)/(1 + |X^H X - I|). This suffices when there is little noise.
 */
static void bound_by_trace(arb_t bound, const tp_ref_hankel *H, const acb_mat_t X,
                           const acb_mat_t Y, slong prec) {
    const slong parts = 2 * acb_mat_nrows(X) * acb_mat_ncols(X);
    TP_ARB(captured);
    TP_ARB(stretch);
    arb_one(stretch);
    tp_ref_skew(arb_radref(stretch), X, prec);
    arb_dot(captured, NULL, 0, (arb_srcptr)acb_mat_entry(X, 0, 0), 1,
            (arb_srcptr)acb_mat_entry(Y, 0, 0), 1, parts, prec);
    arb_div(captured, captured, stretch, prec);
    tp_ref_hankel_norm2(bound, H, prec);
    arb_sub(bound, bound, captured, prec);
}

/* D = Z Z^H - G, for the smaller Gram matrix and the Z of r columns that nearly cancels its largest
 * eigenvalues: H^H X on the right, and on the left X scaled by the singular values. */
static tp_status deflate(tp_context *ctx, const tp_ref_hankel *H, const acb_mat_t X, slong prec,
                         acb_mat_t D) {
    const slong n = acb_mat_nrows(D), r = acb_mat_ncols(X);
    const bool right = H->rows > H->columns;
    TP_ACB_MAT(W, H->columns, r);
    TP_ACB_MAT(Zh, r, n);
    TP_ACB_MAT(G, n, n);
    TP_ARB(s);
    TP_TRY(tp_ref_hankel_apply(ctx, H, true, X, prec, W));
    acb_mat_conjugate_transpose(Zh, right ? W : X);
    for (slong k = 0; !right && k < r; k++) {
        TP_ARB(square);
        arb_zero(s);
        for (size_t j = 0; j < H->columns; j++) {
            tp_ref_abs2(square, acb_mat_entry(W, j, k), prec);
            arb_add(s, s, square, prec);
        }
        arb_sqrtpos(s, s, prec);
        _acb_vec_scalar_mul_arb(acb_mat_entry(Zh, k, 0), acb_mat_entry(Zh, k, 0), n, s, prec);
    }
    acb_mat_get_mid(Zh, Zh);
    tp_ref_adjoint_mul(D, Zh, Zh, prec);
    tp_ref_hankel_gram(G, H, right, prec);
    acb_mat_sub(D, D, G, prec);
    return TP_OK;
}

/* Removing a matrix of rank r leaves an eigenvalue of at least the (r + 1)th (Weyl). And if
 * mu I - (G - Z Z^H) = C C^H + E for any C at all, no eigenvalue of G - Z Z^H exceeds mu + |E|. */
static tp_status bound_by_cholesky(tp_context *ctx, const tp_ref_hankel *H, const acb_mat_t X,
                                   const arb_t mu, slong prec, arb_t bound) {
    enum { EXACT_PRODUCT_BITS = 128 };
    const slong n = TP_MIN(H->rows, H->columns);
    TP_ACB_MAT(D, n, n);
    TP_TRY(deflate(ctx, H, X, prec, D));
    for (slong i = 0; i < n; i++)
        acb_add_arb(acb_mat_entry(D, i, i), acb_mat_entry(D, i, i), mu, prec);
    TP_TRY(tp_progress(ctx, "proving the gap", 0.5));
    TP_ACB_MAT(C, n, n);
    TP_ACB_MAT(Ch, n, n);
    TP_MAG(error);
    TP_TRY(tp_ref_guess_cholesky(ctx, D, C));
    acb_mat_conjugate_transpose(Ch, C);
    acb_mat_mul(C, C, Ch, EXACT_PRODUCT_BITS);
    acb_mat_sub(D, D, C, MAG_BITS);
    acb_mat_bound_frobenius_norm(error, D);
    arb_set(bound, mu);
    arb_add_error_mag(bound, error);
    return TP_OK;
}

tp_status tp_ref_bound_remainder(tp_context *ctx, const tp_ref_hankel *H, const acb_mat_t X,
                                 const acb_mat_t Y, const arb_t guess, const arb_t ceiling,
                                 slong prec, arb_t bound) {
    TP_ARB(mu);
    bound_by_trace(bound, H, X, Y, prec);
    if (!arb_lt(bound, ceiling)) {
        /* Halfway up to the ceiling, or just under it if the guess is too rough to be below. */
        arb_add(mu, guess, ceiling, prec);
        arb_mul_2exp_si(mu, mu, -1);
        if (!arb_lt(guess, ceiling)) {
            arb_mul_2exp_si(mu, ceiling, -20);
            arb_sub(mu, ceiling, mu, prec);
        }
        arb_get_mid_arb(mu, mu);
        TP_ARB(spread);
        tp_ref_hankel whole = *H;
        whole.P = NULL;
        tp_ref_hankel_norm2(spread, &whole, MAG_BITS);
        arb_div(spread, spread, mu, MAG_BITS);
        const slong cancelled = TP_MIN(arf_abs_bound_lt_2exp_si(arb_midref(spread)), prec);
        TP_TRY(tp_progress(ctx, "proving the gap", 0));
        TP_TRY(bound_by_cholesky(ctx, H, X, mu, TP_MAX(cancelled, 0) + 80, bound));
    }
    arb_get_ubound_arf(arb_midref(bound), bound, prec);
    mag_zero(arb_radref(bound));
    return arb_lt(bound, ceiling) ? TP_OK : TP_RETRY(ctx, "prove a gap in the singular values");
}
