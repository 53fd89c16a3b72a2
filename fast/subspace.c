#include "fast/subspace.h"

#include "core/checks.h"
#include "core/methods/hsvd.h"
#include "fast/dense.h"
#include "fast/lanczos.h"

static tp_status dense_subspace(tp_context *ctx, const double complex *c, size_t rows,
                                size_t columns, size_t order, double rcond, const char *advice,
                                tp_fast_subspace *subspace) {
    const size_t p = TP_MIN(rows, columns);
    double complex *H;
    TP_TRY(tp_check_entries(ctx, rows, columns, advice));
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

/* Lanczos takes up to about 4 steps a vector, and gains nothing once they fill the space. Partial
 * reorthogonalisation pays once the basis is wide, and restarts once its growth would be costly. */
static tp_engine engine_for(size_t rows, size_t columns, size_t order) {
    enum { WIDE = 64, LARGE_BASIS = 1 << 24 };
    if (TP_MIN(rows, columns) < 2 * order + 12)
        return TP_ENGINE_DENSE;
    if (columns > 2 * rows) /* the other two keep the long right vectors as well */
        return TP_ENGINE_LANCZOS;
    if (rows * (4 * order + 32) > LARGE_BASIS)
        return TP_ENGINE_IRL;
    return order >= WIDE ? TP_ENGINE_PRO : TP_ENGINE_LANCZOS;
}

tp_status tp_fast_dominant_subspace(tp_context *ctx, const double complex *c, size_t rows,
                                    size_t columns, size_t order, double rcond, tp_engine engine,
                                    tp_fast_subspace *subspace) {
    if (engine == TP_ENGINE_AUTO)
        engine = engine_for(rows, columns, order);
    *subspace = (tp_fast_subspace){.rows = rows, .engine = engine};
    TP_SCRATCH(ctx, subspace->u, rows * (order + 1));
    TP_SCRATCH(ctx, subspace->s, order + 1);
    if (engine == TP_ENGINE_HLSVD)
        TP_SCRATCH(ctx, subspace->ghosts, tp_fast_plain_steps(order));
    TP_SCOPE(ctx);
    if (engine == TP_ENGINE_DENSE)
        return dense_subspace(ctx, c, rows, columns, order, rcond,
                              "use fewer points or another --engine", subspace);
    tp_fast_hankel hankel;
    TP_TRY(tp_fast_hankel_init(ctx, c, rows, columns, &hankel));
    const bool plain = engine == TP_ENGINE_HLSVD;
    TP_TRY((plain ? tp_fast_plain_lanczos : tp_fast_lanczos)(ctx, &hankel, order, rcond, subspace));
    bool missed;
    TP_TRY(tp_fast_look_for_copies(ctx, c, &hankel, order, subspace, &missed));
    if (!missed)
        return TP_OK;
    if (plain)
        return tp_fast_refuse_repeated_value(ctx);
    subspace->engine = TP_ENGINE_DENSE;
    return dense_subspace(
        ctx, c, rows, columns, order, rcond,
        "a singular value is repeated, which needs the whole matrix: use fewer points", subspace);
}

tp_status tp_fast_put_engine(tp_context *ctx, const tp_fast_subspace *subspace, double scale,
                             tp_result *result) {
    TP_TRY(tp_result_put_text(ctx, result, "engine", tp_engine_choices[subspace->engine]));
    if (subspace->engine != TP_ENGINE_DENSE)
        TP_TRY(tp_result_put_number(ctx, result, "lanczos_steps", TP_INTEGER,
                                    (double)subspace->steps));
    if (subspace->engine != TP_ENGINE_HLSVD)
        return TP_OK;
    const size_t count = subspace->ghost_count;
    tp_field *ghosts;
    TP_TRY(tp_result_add(ctx, result, "ghost_singular_values", TP_REAL, TP_VECTOR(count), &ghosts));
    for (size_t i = 0; i < count; i++)
        ghosts->values[i] = subspace->ghosts[i] * scale;
    if (count == 0)
        return TP_OK;
    return tp_result_warn(ctx, result,
                          "Lanczos without reorthogonalisation made %zu ghost singular value%s in "
                          "%zu steps, the largest %.6g; ghosts are left out of the fit",
                          count, count == 1 ? "" : "s", subspace->steps, ghosts->values[0]);
}
