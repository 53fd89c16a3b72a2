/* For any T with T G T^H = I + E and |E| <= e <= 1/2, the inverse is T^H (I + E)^-1 T, and so its
 * diagonal is that of T^H T times 1 +- 2e. A triangular T, the inverse of a Cholesky factor, makes
 * this a quarter of the work of inverting G. */
#include "ref/linear.h"

/* G = L L^H and T = L^-1, approximately. False if G does not look positive definite. */
static bool approximate_whitener(acb_mat_t T, const acb_mat_t G, slong prec) {
    const slong n = acb_mat_nrows(G);
    TP_ACB_MAT(L, n, n);
    TP_ACB_MAT(conjugate, n, n);
    TP_ACB(sum);
    TP_ARB(inverse);
    for (slong j = 0; j < n; j++) {
        for (slong i = j; i < n; i++) {
            acb_approx_dot(sum, acb_mat_entry(G, i, j), 1, acb_mat_entry(L, i, 0), 1,
                           acb_mat_entry(conjugate, j, 0), 1, j, prec);
            acb_get_mid(sum, sum);
            if (i == j && !arb_is_positive(acb_realref(sum)))
                return false;
            if (i == j)
                arb_rsqrt(inverse, acb_realref(sum), prec);
            acb_mul_arb(acb_mat_entry(L, i, j), sum, inverse, prec);
            acb_conj(acb_mat_entry(conjugate, i, j), acb_mat_entry(L, i, j));
        }
        acb_set_arb(acb_mat_entry(T, j, j), inverse);
        for (slong k = 0; k < j; k++) {
            acb_approx_dot(sum, NULL, 1, acb_mat_entry(L, j, k), 1, acb_mat_entry(T, k, k), n,
                           j - k, prec);
            acb_mul_arb(acb_mat_entry(T, j, k), sum, inverse, prec);
        }
    }
    acb_mat_get_mid(T, T);
    return true;
}

/* A bound on the Frobenius norm of E, from its lower triangle. */
static tp_status bound_defect(tp_context *ctx, const acb_mat_t T, const acb_mat_t G, slong prec,
                              mag_t bound) {
    const slong n = acb_mat_nrows(G);
    TP_ACBS(ctx, row, n);
    TP_ACB(entry);
    TP_MAG(size);
    mag_zero(bound);
    for (slong i = 0; i < n; i++) {
        TP_TRY(tp_progress(ctx, "bounds", (double)i / (double)n));
        for (slong k = 0; k <= i; k++)
            acb_dot(row + k, NULL, 0, acb_mat_entry(T, i, 0), 1, acb_mat_entry(G, 0, k), n, i + 1,
                    prec);
        tp_ref_conjugate(row, row, i + 1);
        for (slong j = 0; j <= i; j++) {
            acb_dot(entry, NULL, 0, row, 1, acb_mat_entry(T, j, 0), 1, j + 1, prec);
            acb_sub_ui(entry, entry, i == j, prec);
            acb_get_mag(size, entry);
            mag_addmul(bound, size, size);
        }
    }
    mag_mul_2exp_si(bound, bound, 1);
    mag_sqrt(bound, bound);
    return TP_OK;
}

tp_status tp_ref_inverse_diagonal(tp_context *ctx, const acb_mat_t G, slong prec, const char *what,
                                  arb_ptr diagonal) {
    TP_SCOPE(ctx);
    const slong n = acb_mat_nrows(G);
    TP_ACB_MAT(T, n, n);
    TP_ARB(stretch);
    mag_ptr e = arb_radref(stretch);
    arb_one(stretch);
    mag_inf(e);
    if (acb_mat_is_finite(G) && approximate_whitener(T, G, prec))
        TP_TRY(bound_defect(ctx, T, G, prec, e));
    if (mag_cmp_2exp_si(e, -1) > 0)
        return TP_RETRY(ctx, "prove %s regular", what);
    mag_mul_2exp_si(e, e, 1);
    acb_mat_transpose(T, T);
    for (slong i = 0; i < n; i++) {
        tp_ref_norm2(diagonal + i, acb_mat_entry(T, i, i), n - i, prec);
        arb_mul(diagonal + i, diagonal + i, stretch, prec);
    }
    return TP_OK;
}
