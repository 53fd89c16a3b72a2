/* Variable projection: the least |V(s) g - c|^2 over g, as a function of s alone. Its gradient is
 * that of the whole problem at the best g, and its Hessian is the Schur complement of the whole
 * Hessian. The complement of J^T J is Kaufman's (1975) approximation. */
#include "ref/linear.h"
#include "ref/lines.h"
#include "ref/lorentzians.h"

typedef struct {
    tp_ref_lorentzians *fit;
    tp_ref_least_squares whole;
    acb_ptr point;            /* s, and the best g */
    arb_mat_struct *A, *rest; /* J^T J of the whole problem there, and its complement */
} model;

static tp_status residual(tp_context *ctx, void *untyped, arb_srcptr x, slong prec, arb_ptr r) {
    model *m = untyped;
    const slong K = m->fit->count, N = m->fit->points;
    TP_ACB_MAT(gram, K, K);
    TP_ACBS(ctx, b, K);
    TP_ACB(product);
    _acb_vec_set(m->point, (acb_srcptr)x, K);
    tp_ref_set_exponentials(m->fit, m->point, prec);
    for (slong i = 0; i < K * K; i++) {
        acb_conj(product, m->fit->V + i / K * N + 1);
        acb_mul(product, product, m->fit->V + i % K * N + 1, prec);
        tp_ref_power_sums(acb_mat_entry(gram, i / K, i % K), 1, product, N, prec);
    }
    TP_TRY(tp_ref_moments(ctx, m->fit, 0, m->fit->c, prec, b));
    const tp_status status = tp_ref_solve_gram(ctx, gram, b, prec, "V^H V", m->point + K);
    if (status == TP_UNDECIDED)
        _acb_vec_indeterminate(m->point + K, K);
    else
        TP_TRY(status);
    return m->whole.residual(ctx, m->fit, (arb_srcptr)m->point, prec, r);
}

/* M11 - M12 M22^-1 M21, from the upper triangle of M. */
static tp_status complement(tp_context *ctx, const arb_mat_t M, slong prec, arb_mat_t result) {
    const slong n = arb_mat_nrows(result);
    TP_ARB_MAT(M12, n, n);
    TP_ARB_MAT(M22, n, n);
    TP_ARB_MAT(X, n, n);
    for (slong i = 0; i < n; i++)
        for (slong j = 0; j < n; j++) {
            const slong row = TP_MIN(i, j), column = TP_MAX(i, j);
            arb_set(arb_mat_entry(result, i, j), arb_mat_entry(M, row, column));
            arb_set(arb_mat_entry(M12, i, j), arb_mat_entry(M, i, n + j));
            arb_set(arb_mat_entry(M22, i, j), arb_mat_entry(M, n + row, n + column));
        }
    arb_mat_transpose(X, M12);
    if (!arb_mat_solve(X, M22, X, prec))
        return TP_RETRY(ctx, "tell the poles apart");
    arb_mat_mul_classical(X, M12, X, prec);
    arb_mat_sub(result, result, X, prec);
    return TP_OK;
}

static tp_status normal(tp_context *ctx, void *untyped, arb_srcptr x, arb_srcptr r, slong prec,
                        arb_mat_t A, arb_ptr gradient) {
    (void)x;
    const model *m = untyped;
    TP_ARBS(ctx, whole, m->whole.parameters);
    TP_TRY(m->whole.normal(ctx, m->fit, (arb_srcptr)m->point, r, prec, m->A, whole));
    _arb_vec_set(gradient, whole, 2 * m->fit->count);
    TP_TRY(complement(ctx, m->A, prec, m->rest));
    arb_mat_set(A, m->rest);
    return TP_OK;
}

static tp_status curvature(tp_context *ctx, void *untyped, arb_srcptr x, arb_srcptr r, slong prec,
                           arb_mat_t C) {
    (void)x;
    const model *m = untyped;
    TP_ARB_MAT(H, m->whole.parameters, m->whole.parameters);
    TP_TRY(m->whole.curvature(ctx, m->fit, (arb_srcptr)m->point, r, prec, H));
    arb_mat_add(H, H, m->A, prec);
    TP_TRY(complement(ctx, H, prec, C));
    arb_mat_sub(C, C, m->rest, prec);
    return TP_OK;
}

tp_status tp_ref_project_lorentzians(tp_context *ctx, tp_ref_lorentzians *fit, slong prec,
                                     tp_result *result) {
    const slong K = fit->count;
    TP_ARB_MAT(A, 4 * K, 4 * K);
    TP_ARB_MAT(rest, 2 * K, 2 * K);
    model m = {.fit = fit, .point = tp_ref_acbs(ctx, 2 * K), .A = A, .rest = rest};
    TP_HAVE(m.point);
    TP_TRY(tp_ref_lorentzian_problem(ctx, fit, &m.whole));
    const tp_ref_least_squares problem = {2 * K,    m.whole.residuals, m.whole.lower, m.whole.upper,
                                          &m,       residual,          NULL,          normal,
                                          curvature};
    TP_TRY(tp_ref_minimise_lorentzians(ctx, &problem, prec, fit, result));
    _acb_vec_set(fit->g, m.point + K, K);
    return TP_OK;
}
