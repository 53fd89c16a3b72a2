/* Partial reorthogonalisation (Simon 1984, Larsen 1998). The overlaps mu_(j,i) = u_j^H u_i and
 * nu_(j,i) = v_j^H v_i obey, up to rounding,
 *
 *     alpha_j nu_(j,i)       = beta_(i+1) mu_(j,i+1) + alpha_i mu_(j,i) - beta_j nu_(j-1,i)
 *     beta_(j+1) mu_(j+1,i)  = alpha_i nu_(j,i) + beta_i nu_(j,i-1) - alpha_j mu_(j,i)
 *
 * so they can be followed without a product. While they stay below sqrt(eps/k), B is to full
 * precision the projection of H on the spans of the vectors. */
#include "fast/accuracy.h"
#include "fast/dense.h"
#include "fast/lanczos.h"

#include <math.h>

/* eps^(3/4): vectors with a smaller overlap take no part in a reorthogonalisation. */
static const double HARMLESS = 0x1p-39;

/* Steps the estimates on for a new vector of that length, and returns the largest. */
static double advance(const tp_fast_recurrence *r, size_t j, bool left, double length) {
    const double *alpha = r->alpha, *beta = r->beta, *mu = r->mu, *nu = r->nu;
    double *estimate = left ? r->mu : r->nu, worst = 0;
    for (size_t i = 0; i < j + left; i++) {
        const double sum = left
                               ? alpha[i] * nu[i] + (i ? beta[i] * nu[i - 1] : 0) - alpha[j] * mu[i]
                               : beta[i + 1] * mu[i + 1] + alpha[i] * mu[i] - beta[j] * nu[i];
        estimate[i] = copysign(fmin((fabs(sum) + r->negligible) / length, 1), sum);
        worst = fmax(worst, fabs(estimate[i]));
    }
    estimate[j + left] = 1;
    return worst;
}

double tp_fast_keep_semiorthogonal(tp_fast_recurrence *r, size_t j, bool left) {
    const size_t n = left ? r->hankel->rows : r->hankel->columns, count = j + left;
    double complex *basis = left ? r->u : r->v, *x = basis + count * n;
    double *estimate = left ? r->mu : r->nu, length = tp_fast_norm(n, x);
    const double worst = advance(r, j, left, length);
    const bool lost = worst > sqrt(DBL_EPSILON / (double)(count + 1));
    if (!lost && !r->again)
        return length;
    r->again = !r->again;

    size_t first = 0, end = count;
    while (first < end && fabs(estimate[first]) <= HARMLESS)
        first++;
    while (first < end && fabs(estimate[end - 1]) <= HARMLESS)
        end--;
    /* Against a semiorthogonal basis one pass leaves sqrt(eps) of the overlap. */
    const int passes = worst > sqrt(DBL_EPSILON) ? 2 : 1;
    for (int pass = 0; pass < passes && length > 0; pass++)
        length = tp_fast_orthogonalise(n, end - first, basis + first * n, x);
    for (size_t i = first; i < end; i++)
        estimate[i] = TP_FAST_ROUNDING;
    return length;
}

/* With U = Q R it is Q on which B is the projection, so the vectors are U R^-1 X. U X would have
 * only half the digits. */
tp_status tp_fast_semiorthogonal_vectors(tp_context *ctx, const tp_fast_recurrence *r,
                                         const double *X, tp_fast_subspace *subspace) {
    const size_t k = r->steps, L = r->hankel->rows, K = subspace->rank;
    TP_NEW(ctx, double complex, R, (k * k));
    TP_NEW(ctx, double complex, weights, (k * K));
    cblas_zherk(CblasColMajor, CblasUpper, CblasConjTrans, k, L, 1, r->u, L, 0, R, k);
    TP_TRY(tp_fast_lapack(ctx, "zpotrf", LAPACKE_zpotrf_work(LAPACK_COL_MAJOR, 'U', k, R, k)));
    for (size_t i = 0; i < k * K; i++)
        weights[i] = X[i];
    cblas_ztrsm(CblasColMajor, CblasLeft, CblasUpper, CblasNoTrans, CblasNonUnit, k, K,
                &(double complex){1}, R, k, weights, k);
    tp_fast_multiply(CblasNoTrans, CblasNoTrans, L, K, k, r->u, L, weights, k, subspace->u);
    return TP_OK;
}
