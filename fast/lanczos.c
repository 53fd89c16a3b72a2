/* The engines that keep their Lanczos vectors orthogonal, or nearly so. */
#include "fast/lanczos.h"

#include "fast/accuracy.h"
#include "fast/dense.h"

#include <math.h>

/* A restarted process that has not converged after this many restarts gets a larger basis. */
enum { PATIENCE = 100 };

/* One Krylov space holds each singular value once. After a breakdown another copy may lie outside
 * it, unless a fresh start found nothing, or too little of the Frobenius norm is left. */
static bool nothing_is_missing(const tp_fast_recurrence *r, double smallest_wanted) {
    const double left = r->hankel->frobenius2 * (1 + 1e-12) - r->captured;
    return !r->broke_down || r->small_in_a_row >= 3 || left < smallest_wanted * smallest_wanted;
}

/* With B = X S Y^T, the residual of triplet i is alpha_k beta_(k+1) |X[k][i]| / s_i. `excess` is
 * the largest residual over what is allowed. */
static tp_status test_convergence(tp_context *ctx, const tp_fast_recurrence *r, size_t order,
                                  double rcond, bool *converged, double *excess) {
    TP_SCOPE(ctx);
    const size_t k = r->steps;
    TP_NEW(ctx, double, s, 7 * k);
    double *below = s + k, *last_row = s + 2 * k, *work = s + 3 * k;
    memcpy(s, r->alpha, k * sizeof *s);
    memcpy(below, r->beta + 1, k * sizeof *s);
    last_row[k - 1] = 1;
    TP_TRY(tp_fast_lapack(ctx, "dbdsqr",
                          LAPACKE_dbdsqr_work(LAPACK_COL_MAJOR, 'L', k, 0, 1, 0, s, below, NULL, 1,
                                              last_row, 1, NULL, 1, work)));
    const size_t rank = tp_fast_numerical_rank(s, TP_MIN(order, k), rcond);
    /* Below the order, the first value that is left out must have settled too. */
    const size_t needed = TP_MIN(rank + (rank < order), k);
    *converged = (k > rank || r->small_in_a_row >= 3) &&
                 nothing_is_missing(r, rank == order ? s[rank - 1] : 0);
    for (size_t i = 0; i < needed; i++) {
        const double allowed = i < rank ? DBL_EPSILON * s[0] * s[i] : pow(rcond * s[0], 2) / 100;
        *excess = fmax(*excess, fabs(r->alpha[k - 1] * r->beta[k] * last_row[i]) / allowed);
    }
    *converged &= *excess <= 1;
    return TP_OK;
}

static tp_status ritz_vectors(tp_context *ctx, const tp_fast_recurrence *r, size_t order,
                              double rcond, tp_fast_subspace *subspace) {
    const size_t k = r->steps, L = r->hankel->rows;
    tp_fast_ritz ritz;
    TP_TRY(tp_fast_find_ritz(ctx, r, &ritz));
    subspace->rank = tp_fast_numerical_rank(ritz.s, TP_MIN(order, k), rcond);
    memcpy(subspace->s, ritz.s, (subspace->rank + 1) * sizeof(double));
    if (r->engine == TP_ENGINE_PRO)
        return tp_fast_semiorthogonal_vectors(ctx, r, ritz.X, subspace);
    tp_fast_combine(L, k, subspace->rank, r->u, ritz.X, subspace->u);
    return TP_OK;
}

/* After a breakdown the basis is the record of what has been searched, so it must stay. */
static tp_status make_room(tp_context *ctx, tp_fast_recurrence *r, size_t order, size_t *restarts) {
    if (r->engine == TP_ENGINE_IRL && !r->broke_down && ++*restarts % PATIENCE != 0)
        return tp_fast_restart(ctx, r, order + (r->capacity - order) / 3);
    return tp_fast_grow(ctx, r, TP_MIN(r->hankel->rows, 2 * r->capacity));
}

tp_status tp_fast_lanczos(tp_context *ctx, const tp_fast_hankel *hankel, size_t order, double rcond,
                          tp_fast_subspace *subspace) {
    TP_SCOPE(ctx);
    const size_t L = hankel->rows;
    const size_t capacity = subspace->engine == TP_ENGINE_IRL ? 2 * order + 16 : 5 * order / 2 + 24;
    tp_fast_recurrence r;
    TP_TRY(tp_fast_start(ctx, hankel, subspace->engine, TP_MIN(L, capacity), &r));

    bool converged = false;
    for (size_t next_test = order + 3, restarts = 0; !converged && r.steps < L;) {
        if (r.steps == r.capacity)
            TP_TRY(make_room(ctx, &r, order, &restarts));
        TP_TRY(tp_fast_step(ctx, &r));
        if (++subspace->steps < next_test && r.small_in_a_row < 3)
            continue;
        /* The last triplet is nearly always the slowest, so the others wait for it. */
        double excess = r.broke_down ? 0 : tp_fast_forecast_excess(&r, order - 1, rcond);
        if (excess <= 1)
            TP_TRY(test_convergence(ctx, &r, order, rcond, &converged, &excess));
        /* A step seldom gains more than three bits. */
        const double wait = fmin(log2(fmax(excess, 1)) / 3, (double)r.steps / 2);
        next_test = subspace->steps + (size_t)wait + 1 + r.steps / 32;
    }
    return ritz_vectors(ctx, &r, order, rcond, subspace);
}
