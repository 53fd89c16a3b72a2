#include "ref/subspace.h"

#include "ref/input.h"
#include "ref/linear.h"

tp_status tp_ref_hankel_eigen(tp_context *ctx, const tp_ref_hankel *H, slong prec,
                              tp_ref_eigen *eigen) {
    const size_t size = TP_MIN(H->rows, H->columns);
    TP_ACB_MAT(G, size, size);
    tp_ref_hankel_gram(G, H, H->rows > H->columns, prec);
    return tp_ref_hermitian_eigen(ctx, G, prec, eigen);
}

tp_status tp_ref_left_span(tp_context *ctx, const tp_ref_hankel *H, const tp_ref_eigen *eigen,
                           size_t first, slong prec, acb_mat_t U) {
    if (H->rows <= H->columns)
        return tp_ref_eigen_span(ctx, eigen, first, prec, U);
    /* H maps the right subspace onto the left; the scaling only brings it near orthonormal. */
    TP_ACB_MAT(V, H->columns, acb_mat_ncols(U));
    TP_ARB(scaling);
    TP_TRY(tp_ref_eigen_span(ctx, eigen, first, prec, V));
    for (slong k = 0; k < acb_mat_ncols(U); k++) {
        arb_rsqrt(scaling, eigen->centres + first + k, prec);
        for (size_t j = 0; j < H->columns; j++)
            acb_mul_arb(acb_mat_entry(V, j, k), acb_mat_entry(V, j, k), scaling, prec);
    }
    TP_TRY(tp_ref_hankel_apply(ctx, H, false, V, prec, U));
    return tp_ref_enclose_orthonormal(ctx, U, prec);
}

tp_status tp_ref_numerical_rank(tp_context *ctx, arb_srcptr squares, size_t most, double rcond,
                                slong prec, size_t *rank) {
    TP_ARB(threshold);
    tp_ref_option(threshold, rcond, prec);
    arb_sqr(threshold, threshold, prec);
    arb_mul(threshold, threshold, squares, prec);
    bool above = true;
    for (*rank = 1; above && *rank < most; *rank += above)
        TP_TRY(tp_ref_less(ctx, threshold, squares + *rank,
                           "whether a singular value is above rcond", &above));
    return TP_OK;
}

static tp_status dense_basis(tp_context *ctx, const tp_ref_hankel *H, size_t order, double rcond,
                             slong prec, acb_mat_struct **U) {
    tp_ref_eigen eigen;
    size_t rank;
    TP_TRY(tp_ref_hankel_eigen(ctx, H, prec, &eigen));
    TP_TRY(tp_ref_numerical_rank(ctx, eigen.values, order, rcond, prec, &rank));
    TP_HAVE(*U = tp_ref_matrix(ctx, H->rows, rank));
    return tp_ref_left_span(ctx, H, &eigen, 0, prec, *U);
}

/* The singular values on the subspace are those of W = H^H U. */
static tp_status complete(tp_context *ctx, const tp_ref_hankel *H, double rcond, slong prec,
                          tp_ref_subspace *subspace) {
    const size_t r = subspace->rank = acb_mat_ncols(subspace->U);
    TP_HAVE(subspace->W = tp_ref_matrix(ctx, H->columns, r));
    TP_TRY(tp_ref_hankel_apply(ctx, H, true, subspace->U, prec, subspace->W));
    TP_ACB_MAT(T, r, r);
    tp_ref_eigen eigen;
    size_t above;
    tp_ref_adjoint_mul(T, subspace->W, subspace->W, prec);
    TP_TRY(tp_ref_hermitian_eigen(ctx, T, prec, &eigen));
    subspace->squares = eigen.values;
    TP_TRY(tp_ref_numerical_rank(ctx, eigen.values, r, rcond, prec, &above));
    subspace->rank = above;
    return TP_OK;
}

tp_status tp_ref_dominant_subspace(tp_context *ctx, const tp_ref_hankel *H, size_t order,
                                   double rcond, slong prec, tp_ref_subspace *subspace) {
    if (TP_MIN(H->rows, H->columns) > order + 12) {
        const tp_status status = tp_ref_refine_subspace(ctx, H, order, rcond, prec, &subspace->U);
        if (status == TP_OK) {
            TP_TRY(complete(ctx, H, rcond, prec, subspace));
            if (subspace->rank == (size_t)acb_mat_ncols(subspace->U))
                return TP_OK;
        } else if (status != TP_UNDECIDED) {
            return status;
        }
    }
    /* The guess was no good. The full decomposition is slow, but needs none. */
    TP_TRY(dense_basis(ctx, H, order, rcond, prec, &subspace->U));
    return complete(ctx, H, rcond, prec, subspace);
}
