#include "fast/pade_solve.h"

#include "fast/dense.h"
#include "fast/hankel.h"
#include "fast/levinson.h"

#include <math.h>

/* Below this order elimination is as quick as a recursion with its checks. */
enum { LEVINSON_ORDER = 64 };

typedef struct {
    size_t rows, order;
    double complex *A, *b; /* b is the right-hand side, with its sign */
    double rounding;       /* of an entry */
} linear_system;

/* Errors dA and db act like a change of the right-hand side by db - dA x, of this size. */
static double probe_size(const linear_system *system, const double complex *x) {
    return system->rounding * hypot(1, tp_fast_norm(system->order, x));
}

/* Such a change replaces b. */
static void probe_rhs(const linear_system *system, const double complex *x, size_t probe) {
    memset(system->b, 0, system->rows * sizeof *system->b);
    tp_fast_add_probe(probe, probe_size(system, x), system->rows, system->b);
}

/* `c` stands for the matrix, which need not be formed. */
static tp_status try_levinson(tp_context *ctx, const double complex *c, const linear_system *system,
                              tp_fast_pade_solution *solution, bool *solved) {
    TP_SCOPE(ctx);
    const size_t K = system->order, count = 1 + TP_FAST_PROBES;
    TP_NEW(ctx, double complex, b, (K * count));
    TP_NEW(ctx, double complex, x, (K * count));
    memcpy(b, system->b, K * sizeof *b);
    for (size_t i = 1; i < count; i++)
        tp_fast_add_probe(i, 1, K, b + i * K);
    TP_TRY(tp_fast_levinson(ctx, c, K, system->rounding, count, b, x, solved));
    if (!*solved)
        return TP_OK;
    cblas_zdscal(K * TP_FAST_PROBES, probe_size(system, x), x + K, 1);
    for (size_t i = 0; i < count; i++)
        memcpy(i > 0 ? solution->probes[i - 1] : solution->x, x + i * K, K * sizeof *x);
    return TP_OK;
}

static tp_status solve_square(tp_context *ctx, const linear_system *system,
                              tp_fast_pade_solution *solution) {
    const size_t K = system->order;
    TP_NEW(ctx, lapack_int, pivots, K);
    /* A zero pivot is no failure here: the caller has ruled out exact singularity. */
    LAPACKE_zgetrf_work(LAPACK_COL_MAJOR, K, K, system->A, K, pivots);
    tp_fast_lift_pivots(K, system->A, K);
    for (size_t i = 0; i <= TP_FAST_PROBES; i++) {
        if (i > 0)
            probe_rhs(system, solution->x, i);
        LAPACKE_zgetrs_work(LAPACK_COL_MAJOR, 'N', K, 1, system->A, K, pivots, system->b, K);
        memcpy(i > 0 ? solution->probes[i - 1] : solution->x, system->b, K * sizeof *system->b);
    }
    return TP_OK;
}

/* A residual r adds (A^H A)^-1 dA^H r to the error. */
static tp_status solve_least_squares(tp_context *ctx, const linear_system *system,
                                     tp_fast_pade_solution *solution) {
    const size_t K = system->order;
    tp_fast_qr qr;
    TP_TRY(tp_fast_qr_factor(ctx, system->rows, K, system->A, &qr));
    tp_fast_lift_pivots(K, system->A, system->rows);
    tp_fast_qr_solve(&qr, system->b);
    memcpy(solution->x, system->b, K * sizeof *system->b);
    solution->residual_norm = tp_fast_norm(system->rows - K, system->b + K);
    for (size_t i = 0; i < TP_FAST_PROBES; i++) {
        double complex *change = solution->probes[i];
        tp_fast_add_probe(i + TP_FAST_PROBES, system->rounding * solution->residual_norm, K,
                          change);
        tp_fast_qr_solve_normal(&qr, change);
        probe_rhs(system, solution->x, i);
        tp_fast_qr_solve(&qr, system->b);
        cblas_zaxpy(K, &(double complex){1}, system->b, 1, change, 1);
    }
    return TP_OK;
}

/* x = V_r S_r^-1 U_r^H b. Errors also turn V_r, by rounding over the gap to the dropped values. */
static tp_status solve_minimum_norm(tp_context *ctx, const linear_system *system,
                                    const tp_pade_options *options,
                                    tp_fast_pade_solution *solution) {
    const size_t rows = system->rows, K = system->order;
    TP_NEW(ctx, double complex, U, (rows * (K + 1)));
    TP_NEW(ctx, double complex, Vh, (K * (K + 1)));
    TP_NEW(ctx, double complex, y, K);
    TP_NEW(ctx, double complex, fitted, rows);
    TP_NEW(ctx, double, s, K + 1);
    TP_TRY(tp_fast_dense_svd(ctx, rows, K, system->A, s, U, Vh));
    const size_t r = solution->rank = tp_fast_numerical_rank(s, options->rank, options->rcond);
    tp_fast_multiply(CblasConjTrans, CblasNoTrans, r, 1, rows, U, rows, system->b, rows, y);
    tp_fast_multiply(CblasNoTrans, CblasNoTrans, rows, 1, r, U, rows, y, r, fitted);
    cblas_zaxpy(rows, &(double complex){-1}, system->b, 1, fitted, 1);
    solution->residual_norm = tp_fast_norm(rows, fitted);
    double turning = 0;
    for (size_t j = 0; j < r; j++) {
        y[j] /= s[j];
        turning = hypot(turning, cabs(y[j]) / (s[j] - s[r]));
    }
    tp_fast_multiply(CblasConjTrans, CblasNoTrans, K, 1, r, Vh, K, y, r, solution->x);

    const double size = hypot(1, tp_fast_norm(K, solution->x));
    const double rounding = fmax(system->rounding, DBL_EPSILON * s[0]);
    for (size_t i = 0; i < TP_FAST_PROBES; i++) {
        memset(y, 0, K * sizeof *y);
        tp_fast_add_probe(i, rounding, K, y);
        for (size_t j = 0; j < K; j++)
            y[j] *=
                j < r ? size / s[j] + solution->residual_norm / (s[j] * (s[j] - s[r])) : turning;
        tp_fast_multiply(CblasConjTrans, CblasNoTrans, K, 1, K, Vh, K, y, K, solution->probes[i]);
    }
    return TP_OK;
}

tp_status tp_fast_pade_solve(tp_context *ctx, const tp_fast_samples *samples,
                             const tp_pade_options *options, tp_fast_pade_solution *solution) {
    const size_t K = options->order, rows = tp_pade_rows(options, samples->points);
    *solution = (tp_fast_pade_solution){0};
    TP_SCRATCH(ctx, solution->x, K);
    for (size_t i = 0; i < TP_FAST_PROBES; i++)
        TP_SCRATCH(ctx, solution->probes[i], K);
    TP_SCOPE(ctx);

    const bool truncated = options->solver == TP_SOLVER_MINIMUM_NORM;
    TP_TRY(tp_fast_hankel_rank(ctx, samples->c + 1, rows, K, &solution->rank));
    if (solution->rank < (truncated ? 1 : K))
        return tp_pade_singular(ctx, options, solution->rank);

    linear_system system = {rows, K, .rounding = TP_FAST_ROUNDING * samples->largest};
    TP_SCRATCH(ctx, system.b, rows);
    for (size_t j = 0; j < rows; j++)
        system.b[j] = -samples->c[tp_pade_rhs_start(options) + j];
    bool solved = false;
    if (!truncated && rows == K && K >= LEVINSON_ORDER)
        TP_TRY(try_levinson(ctx, samples->c + 1, &system, solution, &solved));
    if (!solved) {
        TP_TRY(tp_fast_hankel_matrix(ctx, samples->c + 1, rows, K, &system.A));
        TP_TRY(truncated   ? solve_minimum_norm(ctx, &system, options, solution)
               : rows == K ? solve_square(ctx, &system, solution)
                           : solve_least_squares(ctx, &system, solution));
    }
    if (tp_first_nonfinite((const double *)solution->x, 2 * K) < 2 * K)
        return TP_FAIL(ctx, TP_SINGULAR,
                       "the Pade system is singular in double precision: use --solver minimum-norm "
                       "or --branch ref");
    for (size_t i = 0; i < TP_FAST_PROBES; i++)
        cblas_zaxpy(K, &(double complex){1}, solution->x, 1, solution->probes[i], 1);
    return TP_OK;
}
