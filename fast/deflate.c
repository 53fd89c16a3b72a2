#include "fast/deflate.h"

#include "fast/dense.h"
#include "fast/lanczos.h"

tp_status tp_fast_dominant_span(tp_context *ctx, size_t rows, size_t columns, double complex *A,
                                size_t rank, tp_fast_subspace *subspace) {
    const size_t p = TP_MIN(rows, columns);
    *subspace = (tp_fast_subspace){.rows = rows, .rank = rank, .engine = TP_ENGINE_DENSE};
    TP_SCRATCH(ctx, subspace->u, rows * (rank + 1));
    TP_SCRATCH(ctx, subspace->s, p + 1);
    TP_SCOPE(ctx);
    TP_NEW(ctx, double complex, u, (rows * (p + 1)));
    TP_NEW(ctx, double complex, vh, (p * (columns + 1)));
    TP_TRY(tp_fast_dense_svd(ctx, rows, columns, A, subspace->s, u, vh));
    memcpy(subspace->u, u, rows * rank * sizeof *u);
    return TP_OK;
}

static tp_status dense_projected(tp_context *ctx, const tp_fast_deflation *H,
                                 const double complex *P, size_t count, size_t order,
                                 tp_fast_subspace *subspace) {
    const size_t L = H->rows, M = H->columns;
    double complex *A;
    TP_TRY(tp_fast_hankel_matrix(ctx, H->c, L, M, &A));
    TP_NEW(ctx, double complex, AP, (L * count));
    tp_fast_multiply(CblasNoTrans, CblasNoTrans, L, count, M, A, L, P, M, AP);
    cblas_zgemm(CblasColMajor, CblasNoTrans, CblasConjTrans, L, M, count, &(double complex){-1}, AP,
                L, P, M, &(double complex){1}, A, L);
    return tp_fast_dominant_span(ctx, L, M, A, order, subspace);
}

static tp_status lanczos_projected(tp_context *ctx, const tp_fast_deflation *H,
                                   const double complex *P, size_t count, size_t order,
                                   tp_fast_subspace *subspace) {
    subspace->engine = H->engine == TP_ENGINE_AUTO ? TP_ENGINE_LANCZOS : H->engine;
    TP_SCRATCH(ctx, subspace->u, H->rows * (order + 1));
    TP_SCRATCH(ctx, subspace->s, order + 1);
    TP_SCOPE(ctx);
    tp_fast_hankel hankel;
    TP_TRY(tp_fast_hankel_init(ctx, H->c, H->rows, H->columns, &hankel));
    TP_TRY(tp_fast_hankel_project(ctx, &hankel, P, count));
    return tp_fast_lanczos(ctx, &hankel, order, H->rcond, subspace);
}

tp_status tp_fast_projected_subspace(tp_context *ctx, const tp_fast_deflation *H,
                                     const double complex *P, size_t count, size_t order,
                                     tp_fast_subspace *subspace) {
    const bool small = TP_MIN(H->rows, H->columns - count) < 2 * order + 12;
    *subspace = (tp_fast_subspace){.rows = H->rows};
    if (order == 0)
        return TP_OK;
    if (count == 0)
        TP_TRY(tp_fast_dominant_subspace(ctx, H->c, H->rows, H->columns, order, H->rcond, H->engine,
                                         subspace));
    else if (H->engine == TP_ENGINE_DENSE || (H->engine == TP_ENGINE_AUTO && small))
        TP_TRY(dense_projected(ctx, H, P, count, order, subspace));
    else
        TP_TRY(lanczos_projected(ctx, H, P, count, order, subspace));
    while (subspace->rank > 0 && subspace->s[subspace->rank - 1] <= H->floor)
        subspace->rank--;
    return TP_OK;
}

tp_status tp_fast_deflated_subspace(tp_context *ctx, const tp_fast_deflation *H,
                                    const tp_fast_pole *poles, size_t count, size_t order,
                                    tp_fast_subspace *subspace) {
    const size_t M = H->columns;
    TP_NEW(ctx, double complex, P, (M * (count + 1)));
    TP_NEW(ctx, double complex, tau, count);
    for (size_t k = 0; k < count; k++)
        tp_fast_powers(conj(poles[k].z), M, P + k * M);
    if (count > 0 && order > 0) {
        TP_TRY(
            tp_fast_lapack(ctx, "zgeqrf", LAPACKE_zgeqrf(LAPACK_COL_MAJOR, M, count, P, M, tau)));
        TP_TRY(tp_fast_lapack(ctx, "zungqr",
                              LAPACKE_zungqr(LAPACK_COL_MAJOR, M, count, count, P, M, tau)));
    }
    return tp_fast_projected_subspace(ctx, H, P, count, order, subspace);
}
