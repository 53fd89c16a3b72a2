/* Variable projection (Golub and Pereyra 1973) with Kaufman's (1975) Jacobian. For the columns
 * V = exp(s n) and D = n V, that is (I - V V^+) D diag(g), whose Gram matrix is a Schur complement
 * of the closed form. The gradient is exact. */
#include "fast/accuracy.h"
#include "fast/dense.h"
#include "fast/exponentials.h"
#include "fast/lorentzians.h"

#include <math.h>

typedef struct {
    tp_fast_exponentials e;
    const double complex *c;
    double data_norm;
    double complex *gram; /* with V^H V replaced by its Cholesky factor */
    double complex *g, *change;
} model;

/* g -= V^+ r, and then the residual of that g. */
static void correct_amplitudes(const model *m, double complex *r) {
    const size_t K = m->e.count;
    tp_fast_exponentials_project(&m->e, 0, r, m->change);
    for (int pass = 0; pass < 2; pass++)
        cblas_ztrsv(CblasColMajor, CblasUpper, pass ? CblasNoTrans : CblasConjTrans, CblasNonUnit,
                    K, m->gram, 2 * K, m->change, 1);
    for (size_t k = 0; k < K; k++)
        m->g[k] -= m->change[k];
    tp_fast_exponentials_residual(&m->e, m->g, m->c, r);
}

static tp_status residual(tp_context *ctx, void *untyped, const double *x, double *parts) {
    (void)ctx;
    model *m = untyped;
    const size_t N = m->e.points, K = m->e.count;
    double complex *r = (double complex *)parts;
    tp_fast_exponentials_set(&m->e, (const double complex *)x);
    tp_fast_exponentials_gram(&m->e, m->gram);
    if (LAPACKE_zpotrf_work(LAPACK_COL_MAJOR, 'U', K, m->gram, 2 * K) != 0) {
        r[0] = NAN;
        return TP_OK;
    }
    memset(m->g, 0, K * sizeof *m->g);
    for (size_t n = 0; n < N; n++)
        r[n] = -m->c[n];
    correct_amplitudes(m, r);
    /* What the normal equations lose shows only in a small residual. */
    for (int pass = 0; pass < 2 && tp_fast_norm(N, r) < 1e-5 * m->data_norm; pass++)
        correct_amplitudes(m, r);
    return TP_OK;
}

static tp_status normal(tp_context *ctx, void *untyped, const double *x, const double *r, double *A,
                        double *parts) {
    (void)ctx, (void)x;
    const model *m = untyped;
    const size_t K = m->e.count;
    double complex *gradient = (double complex *)parts;
    double complex *cross = m->gram + 2 * K * K, *schur = cross + K;
    for (size_t k = 0; k < K; k++)
        schur[k * (2 * K + 1)] *= 1 + 4 * TP_FAST_ROUNDING; /* keeps the complement positive */
    cblas_ztrsm(CblasColMajor, CblasLeft, CblasUpper, CblasConjTrans, CblasNonUnit, K, K,
                &(double complex){1}, m->gram, 2 * K, cross, 2 * K);
    cblas_zherk(CblasColMajor, CblasUpper, CblasConjTrans, K, K, -1, cross, 2 * K, 1, schur, 2 * K);
    tp_fast_exponentials_project(&m->e, 1, (const double complex *)r, gradient);
    for (size_t k = 0; k < K; k++) {
        gradient[k] *= conj(m->g[k]);
        schur[k * (2 * K + 1)] = cabs(schur[k * (2 * K + 1)]);
        for (size_t j = 0; j <= k; j++)
            tp_fast_set_block(A, 2 * K, j, k, conj(m->g[j]) * schur[k * 2 * K + j] * m->g[k]);
    }
    return TP_OK;
}

tp_status tp_fast_project_lorentzians(tp_context *ctx, const tp_fast_samples *samples,
                                      double negligible, size_t max_steps,
                                      tp_fast_lorentzians *fit) {
    TP_SCOPE(ctx);
    const size_t N = samples->points, K = fit->count;
    if (K == 0) {
        tp_fast_clear_lorentzians(samples, fit);
        return TP_OK;
    }
    model m = {.c = samples->c, .data_norm = tp_fast_norm(N, samples->c), .g = fit->g};
    tp_fast_least_squares problem;
    tp_fast_minimum minimum = {(double *)fit->s};
    TP_SCRATCH(ctx, m.gram, 4 * K * K);
    TP_SCRATCH(ctx, m.change, K);
    TP_TRY(tp_fast_exponentials_init(ctx, N, K, &m.e));
    TP_TRY(tp_fast_lorentzian_problem(ctx, samples, fit, 2 * K, &problem));
    problem.model = &m;
    problem.residual = residual;
    problem.normal = normal;
    problem.negligible_fall = fmax(negligible, DBL_MIN);
    problem.max_steps = max_steps;
    const tp_status status = tp_fast_minimise(ctx, &problem, &minimum);
    fit->rss = INFINITY;
    if (status != TP_OK)
        return status == TP_NOT_CONVERGED ? TP_OK : status;
    tp_fast_exponentials_residual(&m.e, fit->g, samples->c, fit->r);
    fit->rss = minimum.residual_norm * minimum.residual_norm;
    return TP_OK;
}
