#include "ref/angles.h"

#include "ref/branch.h"
#include "ref/subspace.h"

static void clear_matrix(void *matrix) { arb_mat_clear(matrix); }

arb_mat_struct *tp_ref_real_matrix(tp_context *ctx, slong rows, slong columns) {
    arb_mat_struct *matrix = tp_scratch_objects(ctx, 1, sizeof *matrix, clear_matrix);
    if (matrix)
        arb_mat_init(matrix, rows, columns);
    return matrix;
}

void tp_ref_inner_products(arb_mat_t C, const arb_mat_t A, const arb_mat_t B, slong prec) {
    TP_ARB_MAT(Bt, arb_mat_ncols(B), arb_mat_nrows(B));
    arb_mat_transpose(Bt, B);
    arb_mat_mul(C, A, Bt, prec);
}

void tp_ref_length(arb_t length, arb_srcptr x, slong count, slong prec) {
    arb_dot(length, NULL, 0, x, 1, x, 1, count, prec);
    arb_sqrtpos(length, length, prec);
}

void tp_ref_centre(arb_ptr x, slong count, slong prec) {
    TP_ARB(mean);
    for (slong i = 0; i < count; i++)
        arb_add(mean, mean, x + i, prec);
    arb_div_si(mean, mean, count, prec);
    for (slong i = 0; i < count; i++)
        arb_sub(x + i, x + i, mean, prec);
}

tp_status tp_ref_standardise(tp_context *ctx, arb_ptr x, slong count, const arb_t floor, slong prec,
                             arb_t length) {
    bool varies;
    tp_ref_centre(x, count, prec);
    tp_ref_length(length, x, count, prec);
    TP_TRY(tp_ref_less(ctx, floor, length, "whether a variable is constant", &varies));
    if (varies) {
        _arb_vec_scalar_div(x, x, count, length, prec);
    } else {
        _arb_vec_zero(x, count);
        arb_zero(length);
    }
    return TP_OK;
}

static tp_status symmetric_eigen(tp_context *ctx, const arb_mat_t G, slong prec,
                                 tp_ref_eigen *eigen) {
    TP_ACB_MAT(H, arb_mat_nrows(G), arb_mat_nrows(G));
    acb_mat_set_arb_mat(H, G);
    return tp_ref_hermitian_eigen(ctx, H, prec, eigen);
}

tp_status tp_ref_gram_eigen(tp_context *ctx, const arb_mat_t A, slong prec, tp_ref_eigen *eigen) {
    TP_ARB_MAT(G, arb_mat_nrows(A), arb_mat_nrows(A));
    tp_ref_inner_products(G, A, A, prec);
    return symmetric_eigen(ctx, G, prec, eigen);
}

/* U U^H for `count` eigenvalues from `first` on. It is real, whatever the phases of U. */
static tp_status projector(tp_context *ctx, const tp_ref_eigen *eigen, size_t first, size_t count,
                           slong prec, arb_mat_t P) {
    const slong n = (slong)eigen->size;
    TP_ACB_MAT(U, n, (slong)count);
    TP_TRY(tp_ref_eigen_span(ctx, eigen, first, prec, U));
    for (slong i = 0; i < n; i++)
        for (slong j = 0; j < n; j++)
            arb_dot(arb_mat_entry(P, i, j), NULL, 0, (arb_srcptr)acb_mat_entry(U, i, 0), 1,
                    (arb_srcptr)acb_mat_entry(U, j, 0), 1, 2 * (slong)count, prec);
    return TP_OK;
}

/* Row j of v v^T is v[j] v. */
tp_status tp_ref_real_eigenvector(tp_context *ctx, const tp_ref_eigen *eigen, size_t k, slong prec,
                                  arb_ptr v) {
    const slong n = (slong)eigen->size;
    TP_ARB_MAT(P, n, n);
    TP_ARB(entry);
    TP_TRY(projector(ctx, eigen, k, 1, prec, P));
    slong j = 0;
    for (slong i = 1; i < n; i++)
        j = arb_gt(arb_mat_entry(P, i, i), arb_mat_entry(P, j, j)) ? i : j;
    arb_sqrt(entry, arb_mat_entry(P, j, j), prec);
    _arb_vec_scalar_div(v, tp_ref_row(P, j), n, entry, prec);
    return TP_OK;
}

/* With G = A A^T and P the projector on its eigenvalues that are kept, G + g (I - P) = L L^T is
 * positive definite for any g > 0, and W = L^-1 P gives W^T W = (P G P)^+. */
tp_status tp_ref_find_span(tp_context *ctx, const arb_mat_t A, double rcond, slong prec,
                           tp_ref_span *span) {
    const slong n = arb_mat_nrows(A);
    *span = (tp_ref_span){0, tp_ref_real_matrix(ctx, n, n),
                          tp_ref_real_matrix(ctx, n, arb_mat_ncols(A))};
    TP_HAVE(span->W && span->Q);
    if (arb_mat_is_zero(A))
        return TP_OK;
    TP_SCOPE(ctx);
    TP_ARB_MAT(G, n, n);
    TP_ARB_MAT(P, n, n);
    TP_ARB_MAT(rest, n, n);
    TP_ARB_MAT(L, n, n);
    tp_ref_eigen eigen;
    tp_ref_inner_products(G, A, A, prec);
    TP_TRY(symmetric_eigen(ctx, G, prec, &eigen));
    TP_TRY(tp_ref_numerical_rank(ctx, eigen.values, eigen.size, rcond, prec, &span->rank));
    TP_TRY(projector(ctx, &eigen, 0, span->rank, prec, P));
    arb_mat_one(rest);
    arb_mat_sub(rest, rest, P, prec);
    arb_mat_scalar_addmul_arb(G, rest, eigen.centres, prec);
    if (!arb_mat_cho(L, G, prec))
        return TP_RETRY(ctx, "factor a covariance matrix");
    arb_mat_solve_tril(span->W, L, P, 0, prec);
    arb_mat_mul(span->Q, span->W, A, prec);
    return TP_OK;
}

tp_status tp_ref_cosines(tp_context *ctx, const tp_ref_span *x, const tp_ref_span *y, size_t count,
                         slong prec, arb_ptr cosines, tp_ref_eigen *eigen) {
    TP_ARB_MAT(C, arb_mat_nrows(x->Q), arb_mat_nrows(y->Q));
    tp_ref_inner_products(C, x->Q, y->Q, prec);
    TP_TRY(tp_ref_gram_eigen(ctx, C, prec, eigen));
    for (size_t k = 0; k < count; k++)
        arb_sqrtpos(cosines + k, eigen->values + k, prec);
    return TP_OK;
}
