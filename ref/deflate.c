#include "ref/deflate.h"

#include "ref/guess.h"
#include "ref/linear.h"

/* A maps its dominant right subspace onto the left; the scaling brings that near orthonormal. */
tp_status tp_ref_dominant_span(tp_context *ctx, const acb_mat_t A, slong prec, acb_mat_t U) {
    TP_SCOPE(ctx);
    const slong n = acb_mat_ncols(A), r = acb_mat_ncols(U);
    TP_ACB_MAT(G, n, n);
    TP_ACB_MAT(V, n, r);
    TP_ARB(scaling);
    tp_ref_eigen eigen;
    tp_ref_adjoint_mul(G, A, A, prec);
    TP_TRY(tp_ref_hermitian_eigen(ctx, G, prec, &eigen));
    TP_TRY(tp_ref_eigen_span(ctx, &eigen, 0, prec, V));
    for (slong k = 0; k < r; k++) {
        if (!arb_is_positive(eigen.values + k))
            return TP_RETRY(ctx, "prove the known lines independent: two poles may coincide");
        arb_rsqrt(scaling, eigen.centres + k, prec);
        for (slong j = 0; j < n; j++)
            acb_mul_arb(acb_mat_entry(V, j, k), acb_mat_entry(V, j, k), scaling, prec);
    }
    acb_mat_mul(U, A, V, prec);
    return tp_ref_enclose_orthonormal(ctx, U, prec);
}

static tp_status count_above(tp_context *ctx, const arb_t floor2, arb_srcptr squares, size_t most,
                             size_t *count) {
    bool above = true;
    for (*count = 0; above && *count < most; *count += above)
        TP_TRY(tp_ref_less(ctx, floor2, squares + *count, "whether a singular value is above rcond",
                           &above));
    return TP_OK;
}

tp_status tp_ref_projected_subspace(tp_context *ctx, const tp_ref_deflation *matrix,
                                    const acb_mat_t P, size_t order, slong prec,
                                    acb_mat_struct **U) {
    tp_ref_hankel H = matrix->H;
    tp_ref_subspace subspace;
    size_t above;
    TP_ARB(total);
    TP_TRY(tp_ref_hankel_project(ctx, P, prec, &H));
    tp_ref_hankel_norm2(total, &H, prec);
    TP_TRY(count_above(ctx, matrix->floor2, total, TP_MIN(order, 1), &above));
    for (order = above ? order : 0; order > 0; order = above) {
        TP_TRY(tp_ref_dominant_subspace(ctx, &H, order, matrix->rcond, prec, &subspace));
        TP_TRY(count_above(ctx, matrix->floor2, subspace.squares, subspace.rank, &above));
        *U = subspace.U;
        if (above == (size_t)acb_mat_ncols(*U))
            return TP_OK;
    }
    TP_HAVE(*U = tp_ref_matrix(ctx, H.rows, 0));
    return TP_OK;
}

tp_status tp_ref_deflated_subspace(tp_context *ctx, const tp_ref_deflation *matrix, acb_srcptr z,
                                   size_t count, size_t order, slong prec, acb_mat_struct **U) {
    const size_t M = matrix->H.columns;
    count = order ? count : 0;
    TP_ACB_MAT(powers, M, count);
    TP_ACB_MAT(P, M, count);
    TP_ACBS(ctx, column, M);
    for (size_t k = 0; k < count; k++) {
        _acb_vec_set_powers(column, z + k, M, prec);
        _acb_vec_scalar_mul_2exp_si(column, column, M, -tp_ref_exponent(column, M));
        for (size_t j = 0; j < M; j++)
            acb_conj(acb_mat_entry(powers, j, k), column + j);
    }
    if (count > 0)
        TP_TRY(tp_ref_dominant_span(ctx, powers, prec, P));
    return tp_ref_projected_subspace(ctx, matrix, P, order, prec, U);
}
