#include "core/checks.h"
#include "fast/accuracy.h"
#include "fast/dense.h"
#include "fast/lanczos.h"

#include <math.h>

static tp_status grow_reals(tp_context *ctx, size_t used, size_t size, double **array) {
    const double *old = *array;
    TP_SCRATCH(ctx, *array, size);
    if (old)
        memcpy(*array, old, used * sizeof *old);
    return TP_OK;
}

/* The old arrays stay in the scope; doubling keeps their total below the size of the last. */
tp_status tp_fast_grow(tp_context *ctx, tp_fast_recurrence *r, size_t capacity) {
    const size_t L = r->hankel->rows, M = r->hankel->columns;
    const tp_fast_recurrence old = *r;
    TP_TRY(tp_check_entries(ctx, L + r->keeps_v * M, capacity, "lower --order or --points"));
    if (!(r->u = tp_scratch_unset(ctx, L * (capacity + 1), sizeof *r->u)))
        return TP_NO_MEMORY;
    TP_SCRATCH(ctx, r->v, M * (r->keeps_v ? capacity : 2));
    double **const reals[] = {&r->alpha, &r->beta, &r->mu, &r->nu};
    for (size_t i = 0; i < TP_LENGTH(reals); i++)
        TP_TRY(grow_reals(ctx, r->steps + 1, capacity + 1, reals[i]));
    r->capacity = capacity;
    if (old.u) {
        memcpy(r->u, old.u, L * (r->steps + 1) * sizeof *r->u);
        memcpy(r->v, old.v, M * (r->keeps_v ? r->steps : 2) * sizeof *r->v);
    }
    return TP_OK;
}

/* A projected matrix gets other vectors, since the first ones have no part in a copy that they
 * missed. Two passes, because the basis may be only nearly orthogonal. */
static void start_at_random(tp_fast_recurrence *r, size_t j) {
    const size_t L = r->hankel->rows;
    double complex *u = r->u + j * L;
    memset(u, 0, L * sizeof *u);
    tp_fast_add_probe(r->hankel->projected ? L + j : j, 1, L, u);
    tp_fast_orthogonalise(L, j, r->u, u);
    const double length = tp_fast_orthogonalise(L, j, r->u, u);
    cblas_zdscal(L, length > 0 ? 1 / length : 0, u, 1);
    memset(r->mu, 0, j * sizeof *r->mu);
    r->mu[j] = 1;
}

tp_status tp_fast_start(tp_context *ctx, const tp_fast_hankel *hankel, tp_engine engine,
                        size_t capacity, tp_fast_recurrence *r) {
    *r = (tp_fast_recurrence){.hankel = hankel,
                              .engine = engine,
                              .keeps_v = engine == TP_ENGINE_PRO || engine == TP_ENGINE_IRL,
                              .negligible = TP_FAST_ROUNDING * sqrt(hankel->frobenius2)};
    TP_TRY(tp_fast_grow(ctx, r, capacity));
    start_at_random(r, 0);
    return TP_OK;
}

static double complex *right_vector(const tp_fast_recurrence *r, size_t j) {
    return r->v + (r->keeps_v ? j : j % 2) * r->hankel->columns;
}

/* Treats the new v_j, or u_(j+1) if `left`, as the engine does, and returns its length. Full
 * reorthogonalisation of the u_j alone suffices for the singular values and the left vectors
 * (Simon and Zha 2000), and halves the work and the memory. */
static double reorthogonalise(tp_fast_recurrence *r, size_t j, bool left) {
    const size_t length = left ? r->hankel->rows : r->hankel->columns, count = j + left;
    double complex *x = left ? r->u + count * length : right_vector(r, j);
    if (r->engine == TP_ENGINE_HLSVD || (!left && !r->keeps_v))
        return tp_fast_norm(length, x);
    if (left && count == length)
        return 0;
    if (r->engine == TP_ENGINE_PRO)
        return tp_fast_keep_semiorthogonal(r, j, left);
    return tp_fast_orthogonalise(length, count, left ? r->u : r->v, x);
}

/* Counts a new alpha or beta, and returns it. */
static double record(tp_fast_recurrence *r, double coefficient) {
    const bool small = coefficient <= r->negligible;
    r->small_in_a_row = small ? r->small_in_a_row + 1 : 0;
    r->broke_down |= small;
    r->captured += coefficient * coefficient;
    return coefficient;
}

tp_status tp_fast_step(tp_context *ctx, tp_fast_recurrence *r) {
    const size_t L = r->hankel->rows, M = r->hankel->columns, j = r->steps++;
    double complex *u = r->u + j * L, *next = u + L, *v = right_vector(r, j);
    TP_TRY(tp_progress(ctx, "Lanczos", (double)j / (double)r->capacity));
    tp_fast_hankel_apply(r->hankel, true, u, v);
    if (j > 0)
        cblas_daxpy(2 * M, -r->beta[j], (double *)right_vector(r, j - 1), 1, (double *)v, 1);
    const double alpha = r->alpha[j] = record(r, reorthogonalise(r, j, false));
    /* A v_j made of rounding errors is not orthogonal to the earlier ones, so it is dropped. */
    const bool dropped = alpha <= r->negligible;
    cblas_dscal(2 * M, dropped ? 0 : 1 / alpha, (double *)v, 1);

    tp_fast_hankel_apply(r->hankel, false, v, next);
    cblas_daxpy(2 * L, dropped ? 0 : -alpha, (double *)u, 1, (double *)next, 1);
    const double beta = r->beta[j + 1] = record(r, reorthogonalise(r, j, true));
    if (beta > 0)
        cblas_dscal(2 * L, 1 / beta, (double *)next, 1);
    else if (r->steps < L && r->engine != TP_ENGINE_HLSVD)
        start_at_random(r, j + 1);
    return TP_OK;
}

tp_status tp_fast_find_ritz(tp_context *ctx, const tp_fast_recurrence *r, tp_fast_ritz *ritz) {
    const size_t k = r->steps;
    TP_SCRATCH(ctx, ritz->s, k + 1);
    TP_SCRATCH(ctx, ritz->X, k * k);
    TP_SCRATCH(ctx, ritz->Yt, k * k);
    TP_NEW(ctx, double, below, k);
    memcpy(ritz->s, r->alpha, k * sizeof *below);
    memcpy(below, r->beta + 1, k * sizeof *below);
    return tp_fast_lapack(ctx, "dbdsdc",
                          LAPACKE_dbdsdc(LAPACK_COL_MAJOR, 'L', 'I', k, ritz->s, below, ritz->X, k,
                                         ritz->Yt, k, NULL, NULL));
}

void tp_fast_combine(size_t length, size_t size, size_t count, const double complex *basis,
                     const double *weights, double complex *out) {
    cblas_dgemm(CblasColMajor, CblasNoTrans, CblasNoTrans, 2 * length, count, size, 1,
                (const double *)basis, 2 * length, weights, size, 0, (double *)out, 2 * length);
}
