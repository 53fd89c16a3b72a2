#include "ref/pade_solve.h"

#include "ref/input.h"
#include "ref/linear.h"
#include "ref/output.h"
#include "ref/subspace.h"

static const char WHAT[] = "the Pade system";

#define COLUMN(matrix) acb_mat_entry(matrix, 0, 0)

/* x = A^-1 b */
static tp_status solve_square(tp_context *ctx, const tp_ref_hankel *A, const acb_mat_t b,
                              slong prec, acb_mat_t x) {
    const size_t K = A->columns;
    TP_ACB_MAT(matrix, K, K);
    for (size_t i = 0; i < K; i++)
        _acb_vec_set(acb_mat_entry(matrix, i, 0), A->c + i, K);
    return tp_ref_solve(ctx, matrix, COLUMN(b), prec, WHAT, COLUMN(x));
}

/* x = (A^H A)^-1 A^H b */
static tp_status solve_least_squares(tp_context *ctx, const tp_ref_hankel *A, const acb_mat_t b,
                                     slong prec, acb_mat_t x) {
    TP_ACB_MAT(gram, A->columns, A->columns);
    TP_ACB_MAT(projection, A->columns, 1);
    tp_ref_hankel_gram(gram, A, true, prec);
    TP_TRY(tp_ref_hankel_apply(ctx, A, true, b, prec, projection));
    return tp_ref_solve(ctx, gram, COLUMN(projection), prec, WHAT, COLUMN(x));
}

/* With U the dominant left subspace and W = A^H U, the truncated SVD gives x = W (W^H W)^-1 U^H b.
 */
static tp_status solve_minimum_norm(tp_context *ctx, const tp_ref_hankel *A, const acb_mat_t b,
                                    size_t most, double rcond, slong prec, acb_mat_t x,
                                    size_t *rank) {
    tp_ref_subspace subspace;
    TP_TRY(tp_ref_dominant_subspace(ctx, A, most, rcond, prec, &subspace));
    const size_t r = *rank = subspace.rank;
    TP_ACB_MAT(gram, r, r);
    TP_ACB_MAT(projection, r, 1);
    TP_ACB_MAT(y, r, 1);
    tp_ref_adjoint_mul(gram, subspace.W, subspace.W, prec);
    tp_ref_adjoint_mul(projection, subspace.U, b, prec);
    TP_TRY(tp_ref_solve_gram(ctx, gram, COLUMN(projection), prec, WHAT, COLUMN(y)));
    acb_mat_mul(x, subspace.W, y, prec);
    return TP_OK;
}

tp_status tp_ref_pade_solve(tp_context *ctx, const tp_signal *signal,
                            const tp_pade_options *options, slong prec, acb_ptr solution,
                            size_t *rank, arb_t residual2) {
    TP_SCOPE(ctx);
    const size_t K = options->order, rows = tp_pade_rows(options, signal->points);
    const size_t b_first = tp_pade_rhs_start(options);
    const bool truncated = options->solver == TP_SOLVER_MINIMUM_NORM;
    tp_ref_hankel A;
    TP_TRY(tp_ref_hankel_init(ctx, signal, 1, rows, K, prec, &A));
    TP_TRY(tp_ref_hankel_rank(ctx, &A, rank));
    if (*rank < (truncated ? 1 : K))
        return tp_pade_singular(ctx, options, *rank);

    TP_ACB_MAT(b, rows, 1);
    TP_ACB_MAT(x, K, 1);
    tp_ref_load((arb_ptr)COLUMN(b), &signal->samples, 2 * b_first, 2 * rows, prec);
    acb_mat_neg(b, b);
    if (truncated)
        TP_TRY(solve_minimum_norm(ctx, &A, b, TP_MIN(options->rank, *rank), options->rcond, prec, x,
                                  rank));
    else
        TP_TRY((rows == K ? solve_square : solve_least_squares)(ctx, &A, b, prec, x));

    /* The number of poles depends on whether q_K is 0, which balls can never show. */
    TP_MAG(one);
    mag_one(one);
    acb_srcptr q_K = COLUMN(x) + (options->variant == TP_PADE_PLUS ? K - 1 : 0);
    if (acb_contains_zero(q_K) && !acb_is_zero(q_K)) {
        if (*rank < K || !tp_ref_negligible_complex(ctx, q_K, one))
            return TP_RETRY(ctx, "decide whether the last Pade coefficient is 0");
        TP_TRY(tp_ref_hankel_solve_exactly(ctx, &A, b_first, prec, COLUMN(x)));
    }
    _acb_vec_set(solution, COLUMN(x), K);

    TP_ACB_MAT(residual, rows, 1);
    TP_TRY(tp_ref_hankel_apply(ctx, &A, false, x, prec, residual));
    acb_mat_sub(residual, residual, b, prec);
    tp_ref_norm2(residual2, COLUMN(residual), rows, prec);
    return TP_OK;
}
