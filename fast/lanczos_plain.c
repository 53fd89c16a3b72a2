/* The original HLSVD (Pijnappel et al. 1992): Lanczos with no reorthogonalisation.
 *
 * Once a value has converged, rounding brings its vector back, and B gains a ghost that travels
 * towards the value and becomes a copy of it. The start vector has no part in a travelling ghost
 * (Cullum and Willoughby 1985), and copies are merged into the one vector in which it has. */
#include "fast/accuracy.h"
#include "fast/dense.h"
#include "fast/lanczos.h"

#include <math.h>

/* Values this close, relative to the largest, are copies. */
static const double COPY = 1e-11;

/* A ghost further off than that has at most about eps/COPY of a true value's share in the start
 * vector. A true value has less than this much of the usual share once in 1e8 times. */
static const double GHOSTLY = 1e-4;

/* The residual that a vector may have in the end, relative to the largest value. */
static const double ACCEPTABLE = 64 * TP_FAST_ROUNDING;

/* The Ritz values first .. end - 1, and the start vector's projection on their vectors. */
typedef struct {
    size_t first, end;
    double value, share, residual;
} cluster;

static cluster cluster_at(const tp_fast_recurrence *r, const tp_fast_ritz *ritz, size_t first) {
    const size_t k = r->steps;
    const double *s = ritz->s;
    double weight = 0, square = 0, last = 0;
    size_t i = first;
    for (; i < k && s[first] - s[i] <= COPY * s[0]; i++) {
        const double *x = ritz->X + i * k;
        weight += x[0] * x[0];
        square += x[0] * x[0] * s[i] * s[i];
        last += x[0] * x[k - 1];
    }
    const double share = sqrt(weight), value = sqrt(square / weight);
    return (cluster){first, i, value, share,
                     r->alpha[k - 1] * r->beta[k] * fabs(last) / (share * value)};
}

static bool is_ghost(const tp_fast_recurrence *r, cluster c) {
    return c.share * sqrt((double)r->hankel->rows) < GHOSTLY;
}

static tp_status take_vector(tp_context *ctx, const tp_fast_recurrence *r, const tp_fast_ritz *ritz,
                             cluster c, double complex *u) {
    const size_t k = r->steps;
    TP_NEW(ctx, double, weights, k);
    for (size_t i = c.first; i < c.end; i++)
        cblas_daxpy(k, ritz->X[i * k] / c.share, ritz->X + i * k, 1, weights, 1);
    tp_fast_combine(r->hankel->rows, k, 1, r->u, weights, u);
    return TP_OK;
}

/* Each vector is taken as soon as it has converged, since a passing ghost disturbs it again. */
static tp_status harvest(tp_context *ctx, const tp_fast_recurrence *r, size_t order, double rcond,
                         tp_fast_subspace *subspace, bool *complete) {
    TP_SCOPE(ctx);
    tp_fast_ritz ritz;
    TP_TRY(tp_fast_find_ritz(ctx, r, &ritz));
    const double largest = ritz.s[0];
    size_t rank = 0, taken = 0;
    subspace->ghost_count = 0;
    *complete = r->beta[r->steps] == 0;
    for (cluster c = {0}; c.end < r->steps;) {
        c = cluster_at(r, &ritz, c.end);
        const bool ghost = is_ghost(r, c);
        if (!ghost && (rank == order || c.value <= rcond * largest)) {
            subspace->s[rank] = c.value;
            *complete = true;
            break;
        }
        for (size_t i = c.first + !ghost; i < c.end && rank < order; i++)
            subspace->ghosts[subspace->ghost_count++] = ritz.s[i];
        if (ghost)
            continue;
        bool have = fabs(subspace->s[rank] - c.value) <= COPY * largest && rank < subspace->rank;
        if (!have && taken == rank && c.residual <= TP_FAST_ROUNDING * largest) {
            TP_TRY(take_vector(ctx, r, &ritz, c, subspace->u + rank * subspace->rows));
            subspace->s[rank] = c.value;
            subspace->rank = rank + 1;
            have = true;
        }
        taken += have && taken == rank;
        rank++;
    }
    subspace->rank = taken;
    *complete &= taken == rank && rank > 0;
    return TP_OK;
}

tp_status tp_fast_refuse_repeated_value(tp_context *ctx) {
    return TP_FAIL(ctx, TP_NOT_CONVERGED,
                   "a singular value is repeated, and without reorthogonalisation that cannot be "
                   "told from a ghost: use another --engine");
}

/* A process that has run out has met each distinct value. If those do not add up to the norm of
 * H, one of them is truly repeated, and looks just like its ghost. */
static tp_status check_multiplicity(tp_context *ctx, const tp_fast_recurrence *r, size_t order,
                                    const tp_fast_subspace *subspace) {
    const double total = r->hankel->frobenius2, least = subspace->s[subspace->rank - 1];
    bool ran_out = subspace->rank < order;
    for (size_t j = 0; j < r->steps; j++)
        ran_out |= fmin(r->alpha[j], r->beta[j + 1]) <= COPY * sqrt(total);
    if (!ran_out)
        return TP_OK;
    tp_fast_ritz ritz;
    TP_TRY(tp_fast_find_ritz(ctx, r, &ritz));
    double left = total;
    for (cluster c = {0}; c.end < r->steps;) {
        c = cluster_at(r, &ritz, c.end);
        left -= is_ghost(r, c) ? 0 : c.value * c.value;
    }
    return left < fmax(least * least / 2, COPY * total) ? TP_OK
                                                        : tp_fast_refuse_repeated_value(ctx);
}

/* Nothing kept the vectors orthogonal or true, so they are made the one and tested for the other.
 */
static tp_status check_vectors(tp_context *ctx, const tp_fast_recurrence *r,
                               tp_fast_subspace *subspace) {
    const size_t L = subspace->rows;
    double complex *u = subspace->u, *v;
    bool sound = true;
    for (size_t k = 0; sound && k < subspace->rank; k++) {
        const double length = tp_fast_orthogonalise(L, k, u, u + k * L);
        sound = length > 0.5;
        cblas_zdscal(L, sound ? 1 / length : 1, u + k * L, 1);
    }
    TP_TRY(tp_fast_right_vectors(ctx, r->hankel, subspace, &v));
    TP_NEW(ctx, double complex, residual, L);
    for (size_t k = 0; sound && k < subspace->rank; k++) {
        tp_fast_hankel_apply(r->hankel, false, v + k * r->hankel->columns, residual);
        cblas_daxpy(2 * L, -subspace->s[k], (double *)(u + k * L), 1, (double *)residual, 1);
        sound = tp_fast_norm(L, residual) <= ACCEPTABLE * subspace->s[0];
    }
    return sound ? TP_OK
                 : TP_FAIL(ctx, TP_NOT_CONVERGED,
                           "ghost singular values could not be told from true ones without "
                           "reorthogonalisation: use another --engine");
}

tp_status tp_fast_plain_lanczos(tp_context *ctx, const tp_fast_hankel *hankel, size_t order,
                                double rcond, tp_fast_subspace *subspace) {
    TP_SCOPE(ctx);
    const size_t most = tp_fast_plain_steps(order);
    tp_fast_recurrence r;
    TP_TRY(tp_fast_start(ctx, hankel, TP_ENGINE_HLSVD, 4 * order + 32, &r));
    bool complete = false, ended = false;
    for (size_t next_test = 2; !complete && !ended;) {
        if (r.steps == r.capacity)
            TP_TRY(tp_fast_grow(ctx, &r, TP_MIN(most, 2 * r.capacity)));
        TP_TRY(tp_fast_step(ctx, &r));
        ended = r.steps == most || r.beta[r.steps] == 0;
        if (r.steps < next_test && !ended)
            continue;
        TP_TRY(harvest(ctx, &r, order, rcond, subspace, &complete));
        next_test = r.steps + 1 + r.steps / 12;
    }
    subspace->steps = r.steps;
    if (!complete)
        return TP_FAIL(ctx, TP_NOT_CONVERGED,
                       "after %zu steps without reorthogonalisation %zu singular values have "
                       "converged, among %zu ghost singular values: use another --engine",
                       r.steps, subspace->rank, subspace->ghost_count);
    TP_TRY(check_multiplicity(ctx, &r, order, subspace));
    return check_vectors(ctx, &r, subspace);
}
