/* Lanczos bidiagonalisation with FFT products:
 *
 *     alpha_j v_j = H^H u_j - beta_j v_(j-1)        beta_(j+1) u_(j+1) = H v_j - alpha_j u_j
 *
 * Only the u_j are kept and reorthogonalised. That suffices for the singular values and the left
 * vectors (Simon and Zha 2000), and halves the work and the memory. */
#include "core/checks.h"
#include "fast/accuracy.h"
#include "fast/dense.h"
#include "fast/subspace.h"

#include <math.h>

typedef struct {
    const tp_fast_hankel *hankel;
    size_t steps, capacity;
    double complex *u; /* u_0 .. u_steps */
    double complex *v, *product, *overlap;
    double *alpha, *beta; /* beta[j] joins u_j to v_(j-1); beta[0] is 0 */
    double negligible;    /* coefficients below this mark an invariant subspace */
    double captured;      /* the sum of all alpha^2 and beta^2 */
    size_t small_in_a_row;
    bool broke_down;
} recurrence;

/* The old arrays stay in the scope; doubling keeps their total below the size of the last. */
static tp_status grow(tp_context *ctx, recurrence *r, size_t capacity) {
    const size_t L = r->hankel->rows;
    const recurrence old = *r;
    TP_TRY(tp_check_entries(ctx, L, capacity, "lower --order or --points"));
    TP_SCRATCH(ctx, r->u, L * (capacity + 1));
    TP_SCRATCH(ctx, r->overlap, capacity + 1);
    TP_SCRATCH(ctx, r->alpha, capacity + 1);
    TP_SCRATCH(ctx, r->beta, capacity + 1);
    r->capacity = capacity;
    if (old.u) {
        memcpy(r->u, old.u, L * (r->steps + 1) * sizeof *r->u);
        memcpy(r->alpha, old.alpha, (r->steps + 1) * sizeof *r->alpha);
        memcpy(r->beta, old.beta, (r->steps + 1) * sizeof *r->beta);
    }
    return TP_OK;
}

/* Orthonormalises u_j against those before it, and returns its length in between: 0 if nothing
 * was left. A pass that shortens the vector much has rounding errors that need another. */
static double orthonormalise(const recurrence *r, size_t j) {
    const double complex one = 1, minus_one = -1, zero = 0;
    const size_t L = r->hankel->rows;
    double complex *u = r->u + j * L;
    double before = tp_fast_norm(L, u);
    for (int pass = 0; pass < 3 && before > 1e-100; pass++) {
        if (j > 0) {
            cblas_zgemv(CblasColMajor, CblasConjTrans, L, j, &one, r->u, L, u, 1, &zero, r->overlap,
                        1);
            cblas_zgemv(CblasColMajor, CblasNoTrans, L, j, &minus_one, r->u, L, r->overlap, 1, &one,
                        u, 1);
        }
        const double after = tp_fast_norm(L, u);
        if (after > M_SQRT1_2 * before) {
            cblas_zdscal(L, 1 / after, u, 1);
            return after;
        }
        before = after;
    }
    return 0;
}

static void restart_at_random(const recurrence *r, size_t j) {
    const size_t L = r->hankel->rows;
    memset(r->u + j * L, 0, L * sizeof *r->u);
    tp_fast_add_probe(j, 1, L, r->u + j * L);
    orthonormalise(r, j);
}

/* Counts a new alpha or beta, and returns it. */
static double record(recurrence *r, double coefficient) {
    const bool small = coefficient <= r->negligible;
    r->small_in_a_row = small ? r->small_in_a_row + 1 : 0;
    r->broke_down |= small;
    r->captured += coefficient * coefficient;
    return coefficient;
}

static tp_status step(tp_context *ctx, recurrence *r) {
    const size_t L = r->hankel->rows, M = r->hankel->columns, j = r->steps++;
    double complex *u = r->u + j * L, *next = u + L;
    TP_TRY(tp_fast_hankel_apply(ctx, r->hankel, true, u, r->product));
    cblas_daxpy(2 * M, -r->beta[j], (double *)r->v, 1, (double *)r->product, 1);
    const double alpha = r->alpha[j] = record(r, tp_fast_norm(M, r->product));
    /* A v_j made of rounding errors is not orthogonal to the earlier ones, so it is dropped. */
    const double inverse = alpha > r->negligible ? 1 / alpha : 0;
    for (size_t i = 0; i < M; i++)
        r->v[i] = r->product[i] * inverse;

    TP_TRY(tp_fast_hankel_apply(ctx, r->hankel, false, r->v, next));
    cblas_daxpy(2 * L, inverse > 0 ? -alpha : 0, (double *)u, 1, (double *)next, 1);
    r->beta[j + 1] = record(r, r->steps < L ? orthonormalise(r, j + 1) : 0);
    if (r->beta[j + 1] == 0 && r->steps < L)
        restart_at_random(r, j + 1);
    return TP_OK;
}

/* One Krylov space holds each singular value once. After a breakdown another copy may lie outside
 * it, unless a fresh start found nothing, or too little of the Frobenius norm is left. */
static bool nothing_is_missing(const recurrence *r, double smallest_wanted) {
    const double left = r->hankel->frobenius2 * (1 + 1e-12) - r->captured;
    return !r->broke_down || r->small_in_a_row >= 3 || left < smallest_wanted * smallest_wanted;
}

/* With B = X S Y^T, the residual of triplet i is alpha_k beta_(k+1) |X[k][i]| / s_i. */
static tp_status test_convergence(tp_context *ctx, const recurrence *r, size_t order, double rcond,
                                  bool *converged) {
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
        *converged &= r->alpha[k - 1] * r->beta[k] * fabs(last_row[i]) <= allowed;
    }
    return TP_OK;
}

static tp_status ritz_vectors(tp_context *ctx, const recurrence *r, size_t order, double rcond,
                              tp_fast_subspace *subspace) {
    const size_t k = r->steps, L = r->hankel->rows;
    TP_NEW(ctx, double, X, (k * k));
    TP_NEW(ctx, double, Yt, (k * k));
    TP_TRY(tp_fast_lapack(ctx, "dbdsdc",
                          LAPACKE_dbdsdc(LAPACK_COL_MAJOR, 'L', 'I', k, r->alpha, r->beta + 1, X, k,
                                         Yt, k, NULL, NULL)));
    subspace->rank = tp_fast_numerical_rank(r->alpha, TP_MIN(order, k), rcond);
    memcpy(subspace->s, r->alpha, (subspace->rank + 1) * sizeof(double));
    cblas_dgemm(CblasColMajor, CblasNoTrans, CblasNoTrans, 2 * L, subspace->rank, k, 1,
                (const double *)r->u, 2 * L, X, k, 0, (double *)subspace->u, 2 * L);
    return TP_OK;
}

tp_status tp_fast_lanczos(tp_context *ctx, const tp_fast_hankel *hankel, size_t order, double rcond,
                          tp_fast_subspace *subspace) {
    TP_SCOPE(ctx);
    const size_t L = hankel->rows;
    recurrence r = {.hankel = hankel, .negligible = TP_FAST_ROUNDING * sqrt(hankel->frobenius2)};
    TP_SCRATCH(ctx, r.v, hankel->columns);
    TP_SCRATCH(ctx, r.product, hankel->columns);
    TP_TRY(grow(ctx, &r, TP_MIN(L, 4 * order + 32)));
    restart_at_random(&r, 0);

    bool converged = false;
    for (size_t next_test = order + 2; !converged && r.steps < L;) {
        if (r.steps == r.capacity)
            TP_TRY(grow(ctx, &r, TP_MIN(L, 2 * r.capacity)));
        TP_TRY(tp_progress(ctx, "Lanczos", (double)r.steps / (double)r.capacity));
        TP_TRY(step(ctx, &r));
        if (r.steps < next_test && r.small_in_a_row < 3)
            continue;
        TP_TRY(test_convergence(ctx, &r, order, rcond, &converged));
        next_test = r.steps + 2 + r.steps / 8;
    }
    return ritz_vectors(ctx, &r, order, rcond, subspace);
}
