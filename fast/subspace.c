#include "fast/subspace.h"

#include "fast/dense.h"

static tp_status dense_subspace(tp_context *ctx, const double complex *c, size_t rows,
                                size_t columns, size_t order, double rcond,
                                tp_fast_subspace *subspace) {
    const size_t p = TP_MIN(rows, columns);
    double complex *H;
    TP_TRY(tp_fast_hankel_matrix(ctx, c, rows, columns, &H));
    TP_NEW(ctx, double complex, u, (rows * (p + 1)));
    TP_NEW(ctx, double complex, vh, (p * (columns + 1)));
    TP_NEW(ctx, double, s, p + 1);
    TP_TRY(tp_fast_dense_svd(ctx, rows, columns, H, s, u, vh));
    subspace->rank = tp_fast_numerical_rank(s, order, rcond);
    memcpy(subspace->u, u, rows * subspace->rank * sizeof *u);
    memcpy(subspace->s, s, (subspace->rank + 1) * sizeof *s);
    return TP_OK;
}

tp_status tp_fast_dominant_subspace(tp_context *ctx, const double complex *c, size_t rows,
                                    size_t columns, size_t order, double rcond, tp_engine engine,
                                    tp_fast_subspace *subspace) {
    subspace->rows = rows;
    TP_SCRATCH(ctx, subspace->u, rows * (order + 1));
    TP_SCRATCH(ctx, subspace->s, order + 1);
    TP_SCOPE(ctx);
    /* Lanczos takes up to about 4 steps a vector, and gains nothing once they fill the space. */
    if (engine == TP_ENGINE_AUTO)
        engine = TP_MIN(rows, columns) < 2 * order + 12 ? TP_ENGINE_DENSE : TP_ENGINE_LANCZOS;
    if (engine == TP_ENGINE_DENSE)
        return dense_subspace(ctx, c, rows, columns, order, rcond, subspace);
    tp_fast_hankel hankel;
    TP_TRY(tp_fast_hankel_init(ctx, c, rows, columns, &hankel));
    return tp_fast_lanczos(ctx, &hankel, order, rcond, subspace);
}
