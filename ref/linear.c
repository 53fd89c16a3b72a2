#include "ref/linear.h"

#include "ref/guess.h"

/* From this order on, a guessed inverse saves most of the work. */
enum { LARGE = 24, CHECK_BITS = 80 };

void tp_ref_apply(acb_ptr y, const acb_mat_t A, acb_srcptr x, slong prec) {
    for (slong i = 0; i < acb_mat_nrows(A); i++)
        acb_dot(y + i, NULL, 0, acb_mat_entry(A, i, 0), 1, x, 1, acb_mat_ncols(A), prec);
}

static void subtract_identity(acb_mat_t A, slong prec) {
    for (slong i = 0; i < acb_mat_nrows(A); i++)
        acb_sub_ui(acb_mat_entry(A, i, i), acb_mat_entry(A, i, i), 1, prec);
}

static bool is_near_inverse(const acb_mat_t R, const acb_mat_t A) {
    const slong n = acb_mat_nrows(A);
    TP_ACB_MAT(rounded, n, n);
    TP_ACB_MAT(defect, n, n);
    TP_MAG(norm);
    _acb_vec_set_round(acb_mat_entry(rounded, 0, 0), acb_mat_entry(A, 0, 0), n * n, CHECK_BITS);
    acb_mat_mul(defect, R, rounded, CHECK_BITS);
    subtract_identity(defect, CHECK_BITS);
    acb_mat_bound_inf_norm(norm, defect);
    return mag_cmp_2exp_si(norm, -1) <= 0;
}

/* If |I - R A| <= 1/2 then A is regular, and any x is within 2 |R (b - A x)| of the solution. So
 * x += R (b - A x) is repeated for as long as that bound shrinks. */
static tp_status refine(tp_context *ctx, const acb_mat_t A, const acb_mat_t R, acb_srcptr b,
                        slong prec, acb_ptr x) {
    const slong n = acb_mat_nrows(A);
    TP_ACBS(ctx, residual, n);
    TP_ACBS(ctx, step, n);
    TP_MAG(error);
    TP_MAG(previous);
    _acb_vec_zero(x, n);
    for (mag_inf(previous);;
         mag_mul_ui(previous, error, 3), mag_mul_2exp_si(previous, previous, -2)) {
        TP_TRY(tp_progress(ctx, "linear system", 0));
        tp_ref_apply(residual, A, x, prec);
        _acb_vec_sub(residual, b, residual, n, prec);
        _acb_vec_set_round(residual, residual, n, 2 * CHECK_BITS);
        tp_ref_apply(step, R, residual, CHECK_BITS);
        tp_ref_largest(error, step, n);
        if (mag_cmp(error, previous) >= 0 ||
            mag_cmp_2exp_si(error, tp_ref_exponent(x, n) - prec) < 0)
            break;
        for (slong i = 0; i < n; i++) {
            acb_add(x + i, x + i, step + i, prec);
            acb_get_mid(x + i, x + i);
        }
    }
    mag_mul_2exp_si(error, error, 1);
    for (slong i = 0; i < n; i++)
        acb_add_error_mag(x + i, error);
    return TP_OK;
}

tp_status tp_ref_solve(tp_context *ctx, const acb_mat_t A, acb_srcptr b, slong prec,
                       const char *what, acb_ptr x) {
    TP_SCOPE(ctx);
    const slong n = acb_mat_nrows(A);
    if (n >= LARGE) {
        TP_ACB_MAT(R, n, n);
        if (tp_ref_guess_inverse(ctx, A, R) == TP_OK && is_near_inverse(R, A))
            return refine(ctx, A, R, b, prec, x);
    }
    TP_ACB_MAT(column, n, 1);
    _acb_vec_set(acb_mat_entry(column, 0, 0), b, n);
    if (!acb_mat_solve(column, A, column, prec))
        return TP_RETRY(ctx, "prove %s regular", what);
    _acb_vec_set(x, acb_mat_entry(column, 0, 0), n);
    return TP_OK;
}

tp_status tp_ref_solve_gram(tp_context *ctx, acb_mat_t G, acb_ptr b, slong prec, const char *what,
                            acb_ptr x) {
    TP_SCOPE(ctx);
    const slong n = acb_mat_nrows(G);
    TP_NEW(ctx, slong, shift, n);
    for (slong i = 0; i < n; i++)
        shift[i] = -tp_ref_exponent(acb_mat_entry(G, i, i), 1) / 2;
    for (slong i = 0; i < n; i++) {
        acb_mul_2exp_si(b + i, b + i, shift[i]);
        for (slong j = 0; j < n; j++)
            acb_mul_2exp_si(acb_mat_entry(G, i, j), acb_mat_entry(G, i, j), shift[i] + shift[j]);
    }
    TP_TRY(tp_ref_solve(ctx, G, b, prec, what, x));
    for (slong i = 0; i < n; i++)
        acb_mul_2exp_si(x + i, x + i, shift[i]);
    return TP_OK;
}

void tp_ref_skew(mag_t result, const acb_mat_t U, slong prec) {
    TP_ACB_MAT(F, acb_mat_ncols(U), acb_mat_ncols(U));
    tp_ref_adjoint_mul(F, U, U, prec);
    subtract_identity(F, prec);
    acb_mat_bound_frobenius_norm(result, F);
}

/* With U^H U = I + F and |F| <= f <= 1/4, the basis U (I + F)^(-1/2) is orthonormal and differs
 * from U by at most |U| |(I + F)^(-1/2) - I| <= 2f. */
tp_status tp_ref_enclose_orthonormal(tp_context *ctx, acb_mat_t U, slong prec) {
    TP_MAG(f);
    tp_ref_skew(f, U, prec);
    if (mag_cmp_2exp_si(f, -2) > 0)
        return TP_RETRY(ctx, "separate the singular values that bound the subspace");
    mag_mul_2exp_si(f, f, 1);
    acb_mat_add_error_mag(U, f);
    return TP_OK;
}
