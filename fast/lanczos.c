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

/* With B = X S Y^T, the residual of triplet i is alpha_k beta_(k+1) |X[k][i]| / s_i. Returns the
 * largest residual over what is allowed. */
static double excess_of(const tp_fast_recurrence *r, const tp_fast_ritz *ritz, size_t order,
                        size_t rank, double rcond) {
    const size_t k = r->steps;
    const double *s = ritz->s;
    double excess = 0;
    /* Below the order, the first value that is left out must have settled too. */
    for (size_t i = 0; i < TP_MIN(rank + (rank < order), k); i++) {
        const double allowed = i < rank ? DBL_EPSILON * s[0] * s[i] : pow(rcond * s[0], 2) / 100;
        excess =
            fmax(excess, fabs(r->alpha[k - 1] * r->beta[k] * ritz->X[i * k + k - 1]) / allowed);
    }
    return excess;
}

/* Takes the Ritz vectors if they have converged, or if the space is exhausted. */
static tp_status try_to_finish(tp_context *ctx, const tp_fast_recurrence *r, size_t order,
                               double rcond, tp_fast_subspace *subspace, double *excess,
                               bool *finished) {
    TP_SCOPE(ctx);
    const size_t k = r->steps, L = r->hankel->rows;
    tp_fast_ritz ritz;
    TP_TRY(tp_fast_find_ritz(ctx, r, &ritz));
    const size_t rank = tp_fast_numerical_rank(ritz.s, TP_MIN(order, k), rcond);
    *excess = excess_of(r, &ritz, order, rank, rcond);
    *finished = k == L || (*excess <= 1 && (k > rank || r->small_in_a_row >= 3) &&
                           nothing_is_missing(r, rank == order ? ritz.s[rank - 1] : 0));
    if (!*finished)
        return TP_OK;
    subspace->rank = rank;
    memcpy(subspace->s, ritz.s, (rank + 1) * sizeof(double));
    if (r->engine == TP_ENGINE_PRO)
        return tp_fast_semiorthogonal_vectors(ctx, r, ritz.X, subspace);
    tp_fast_combine(L, k, rank, r->u, ritz.X, subspace->u);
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

    bool finished = false;
    for (size_t next_test = order + 3, restarts = 0; !finished;) {
        if (r.steps == r.capacity)
            TP_TRY(make_room(ctx, &r, order, &restarts));
        TP_TRY(tp_fast_step(ctx, &r));
        const bool exhausted = r.steps == L;
        if (++subspace->steps < next_test && r.small_in_a_row < 3 && !exhausted)
            continue;
        /* The last triplet is nearly always the slowest, so the others wait for it. */
        double excess =
            r.broke_down || exhausted ? 0 : tp_fast_forecast_excess(&r, order - 1, rcond);
        if (excess <= 1)
            TP_TRY(try_to_finish(ctx, &r, order, rcond, subspace, &excess, &finished));
        /* A step seldom gains more than three bits. */
        const double wait = fmin(log2(fmax(excess, 1)) / 3, (double)r.steps / 2);
        next_test = subspace->steps + (size_t)wait + 1 + r.steps / 32;
    }
    return TP_OK;
}
