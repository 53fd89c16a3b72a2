#include "fast/dense.h"
#include "fast/subspace.h"

/* If H^H U = V S Y^H, the left vectors are U Y. */
tp_status tp_fast_right_vectors(tp_context *ctx, const tp_fast_hankel *hankel,
                                tp_fast_subspace *subspace, double complex **v) {
    const size_t L = hankel->rows, M = hankel->columns, K = subspace->rank;
    TP_SCRATCH(ctx, *v, M * (K + 1));
    TP_SCOPE(ctx);
    TP_NEW(ctx, double complex, W, (M * (K + 1)));
    TP_NEW(ctx, double complex, Yh, (K * (K + 1)));
    TP_NEW(ctx, double complex, turned, (L * K));
    for (size_t k = 0; k < K; k++)
        tp_fast_hankel_apply(hankel, true, subspace->u + k * L, W + k * M);
    TP_TRY(tp_fast_dense_svd(ctx, M, K, W, subspace->s, *v, Yh));
    tp_fast_multiply(CblasNoTrans, CblasConjTrans, L, K, K, subspace->u, L, Yh, K, turned);
    memcpy(subspace->u, turned, L * K * sizeof *turned);
    return TP_OK;
}
