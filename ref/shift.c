#include "ref/hermitian.h"
#include "ref/poles.h"

static tp_status eigenvalue_poles(tp_context *ctx, const acb_mat_t E, slong prec,
                                  tp_ref_model *model) {
    const slong K = acb_mat_nrows(E);
    TP_TRY(tp_ref_model_init(ctx, K, model));
    TP_SCOPE(ctx);
    TP_ACBS(ctx, rough, K);
    TP_ACBS(ctx, z, K);
    TP_NEW(ctx, size_t, order, K);
    TP_ACB_MAT(centres, K, K);
    TP_ACB_MAT(vectors, K, K);
    acb_mat_get_mid(centres, E);
    if (!acb_mat_is_finite(E))
        return TP_RETRY(ctx, "enclose the shift matrix");
    acb_mat_approx_eig_qr(rough, NULL, vectors, centres, NULL, 0, prec);
    if (!acb_mat_eig_simple(z, NULL, NULL, E, rough, vectors, prec))
        return TP_RETRY(
            ctx, "tell the poles apart: they form a cluster, and a multiple pole has no amplitude");
    TP_TRY(tp_ref_order_by_argument(ctx, z, K, prec, order));
    for (slong k = 0; k < K; k++)
        acb_set(model->z + k, z + order[k]);
    return TP_OK;
}

/* E = (head^H head)^-1 head^H tail */
tp_status tp_ref_shift_poles(tp_context *ctx, const acb_mat_t U, slong prec, tp_ref_model *model) {
    const slong L = acb_mat_nrows(U), K = acb_mat_ncols(U);
    TP_ACB_MAT(head, L - 1, K);
    TP_ACB_MAT(tail, L - 1, K);
    TP_ACB_MAT(gram, K, K);
    TP_ACB_MAT(E, K, K);
    _acb_vec_set(acb_mat_entry(head, 0, 0), acb_mat_entry(U, 0, 0), (L - 1) * K);
    _acb_vec_set(acb_mat_entry(tail, 0, 0), acb_mat_entry(U, 1, 0), (L - 1) * K);
    tp_ref_adjoint_mul(gram, head, head, prec);
    tp_ref_adjoint_mul(E, head, tail, prec);
    if (!acb_mat_solve(E, gram, E, prec))
        return TP_RETRY(
            ctx, "prove the shift equation regular: the last sample alone may carry a component");
    return eigenvalue_poles(ctx, E, prec, model);
}

/* [V12; V22] spans the K smallest right singular vectors of [head tail]. E = -V12 V22^-1 has the
 * eigenvalues of -V22^-1 V12. */
tp_status tp_ref_total_shift_poles(tp_context *ctx, const acb_mat_t U, slong prec,
                                   tp_ref_model *model) {
    const slong L = acb_mat_nrows(U), K = acb_mat_ncols(U);
    TP_ACB_MAT(pair, L - 1, 2 * K);
    TP_ACB_MAT(gram, 2 * K, 2 * K);
    TP_ACB_MAT(V, 2 * K, K);
    TP_ACB_MAT(V22, K, K);
    TP_ACB_MAT(E, K, K);
    tp_ref_eigen eigen;
    for (slong i = 0; i + 1 < L; i++)
        _acb_vec_set(acb_mat_entry(pair, i, 0), acb_mat_entry(U, i, 0), 2 * K); /* two rows of U */
    tp_ref_adjoint_mul(gram, pair, pair, prec);
    TP_TRY(tp_ref_hermitian_eigen(ctx, gram, prec, &eigen));
    TP_TRY(tp_ref_eigen_span(ctx, &eigen, K, prec, V));
    _acb_vec_neg(acb_mat_entry(E, 0, 0), acb_mat_entry(V, 0, 0), K * K);
    _acb_vec_set(acb_mat_entry(V22, 0, 0), acb_mat_entry(V, K, 0), K * K);
    if (!acb_mat_solve(E, V22, E, prec))
        return TP_RETRY(ctx, "prove that the shift equation has a total-least-squares solution");
    return eigenvalue_poles(ctx, E, prec, model);
}
