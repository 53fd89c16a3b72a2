#include "fast/accuracy.h"
#include "fast/dense.h"
#include "fast/eigen.h"
#include "fast/poles.h"

#include <math.h>

/* Vector j of the subspace may lean out of it by rounding s_1/(s_j - s_(K+1)). This is the error
 * of the combination U x. */
static double leaning(const tp_fast_subspace *subspace, const double complex *x) {
    const double *s = subspace->s;
    double sum = 0;
    for (size_t j = 0; j < subspace->rank; j++)
        sum += tp_fast_abs2(x[j]) * pow(TP_FAST_ROUNDING * s[0] / (s[j] - s[subspace->rank]), 2);
    return sqrt(sum);
}

/* The shift equation is as regular as its `slack` if it was solved by least squares. Otherwise that
 * is 0, and `gap` lies between the singular values of [head tail] that were kept and dropped. */
static tp_status eigenvalue_poles(tp_context *ctx, const tp_fast_subspace *subspace,
                                  double complex *E, double slack, double gap,
                                  tp_fast_model *model) {
    const size_t L = subspace->rows, K = subspace->rank;
    const double complex *U = subspace->u;
    TP_NEW(ctx, double complex, z, K);
    TP_NEW(ctx, double complex, left, (K * (K + 1)));
    TP_NEW(ctx, double complex, right, (K * (K + 1)));
    TP_TRY(tp_fast_eigen(ctx, K, E, z, left, right));

    /* dz = y^H dE x/(y^H x) for the unit eigenvectors y and x. An error in U reaches dE through
     * U x, and through U y times the residual of the shift equation, |tail U x - z head U x|. */
    for (size_t k = 0; k < K; k++) {
        const double complex *x = right + k * K, *y = left + k * K;
        double complex overlap = 0, first = 0, last = 0, y_last = 0;
        for (size_t j = 0; j < K; j++) {
            overlap += conj(y[j]) * x[j];
            first += U[j * L] * x[j];
            last += U[j * L + L - 1] * x[j];
            y_last += U[j * L + L - 1] * y[j];
        }
        const double residual2 =
            1 - tp_fast_abs2(first) - tp_fast_abs2(z[k]) * (1 - tp_fast_abs2(last));
        const double error = (1 + cabs(z[k])) * leaning(subspace, x) +
                             sqrt(fmax(residual2, 0)) * leaning(subspace, y);
        const double gain = slack > 0 ? 1 + cabs(y_last) / slack : (1 + cabs(z[k])) / gap;
        model->poles[k] = (tp_fast_pole){.z = z[k], .z_error = error * gain / cabs(overlap)};
    }
    return TP_OK;
}

tp_status tp_fast_shift_poles(tp_context *ctx, const tp_fast_subspace *subspace,
                              tp_fast_model *model) {
    const size_t L = subspace->rows, K = subspace->rank;
    *model = (tp_fast_model){.count = K};
    TP_SCRATCH(ctx, model->poles, K);
    TP_SCOPE(ctx);

    /* With w^H the last row of U, head^H head = I - w w^H has the inverse I + w w^H/(1 - |w|^2). */
    const double complex *U = subspace->u;
    TP_NEW(ctx, double complex, w, K);
    for (size_t j = 0; j < K; j++)
        w[j] = conj(U[j * L + L - 1]);
    const double slack = 1 - pow(tp_fast_norm(K, w), 2);
    if (slack < 8 * TP_FAST_ROUNDING)
        return TP_FAIL(ctx, TP_SINGULAR,
                       "the shift equation is singular: the last sample alone carries one of the "
                       "%zu components",
                       K);
    TP_NEW(ctx, double complex, E, (K * (K + 1)));
    TP_NEW(ctx, double complex, row, K);
    tp_fast_multiply(CblasConjTrans, CblasNoTrans, K, K, L - 1, U, L, U + 1, L, E);
    tp_fast_multiply(CblasConjTrans, CblasNoTrans, 1, K, K, w, K, E, K, row);
    cblas_zgeru(CblasColMajor, K, K, &(double complex){1 / slack}, w, 1, row, 1, E, K);

    return eigenvalue_poles(ctx, subspace, E, slack, 0, model);
}

/* The singular values and V^H of [head tail], from its triangular factor. That is square even if
 * there are few rows, so V is whole. */
static tp_status decompose_pair(tp_context *ctx, const tp_fast_subspace *subspace, double *s,
                                double complex *Vh) {
    TP_SCOPE(ctx);
    const size_t L = subspace->rows, K = subspace->rank, n = 2 * K;
    TP_NEW(ctx, double complex, pair, ((L - 1) * (n + 1)));
    TP_NEW(ctx, double complex, R, (n * (n + 1)));
    TP_NEW(ctx, double complex, left, (n * (n + 1)));
    for (size_t j = 0; j < n; j++)
        memcpy(pair + j * (L - 1), subspace->u + j % K * L + j / K, (L - 1) * sizeof *pair);
    tp_fast_qr qr;
    TP_TRY(tp_fast_qr_factor(ctx, L - 1, n, pair, &qr));
    for (size_t j = 0; j < n; j++)
        memcpy(R + j * n, pair + j * (L - 1), TP_MIN(j + 1, L - 1) * sizeof *R);
    return tp_fast_dense_svd(ctx, n, n, R, s, left, Vh);
}

/* E = -V12 V22^-1, so its adjoint solves V22^H X = -V12^H. */
tp_status tp_fast_total_shift_poles(tp_context *ctx, const tp_fast_subspace *subspace,
                                    tp_fast_model *model) {
    const size_t K = subspace->rank, n = 2 * K;
    *model = (tp_fast_model){.count = K};
    TP_SCRATCH(ctx, model->poles, K);
    TP_SCOPE(ctx);
    TP_NEW(ctx, double, s, n);
    TP_NEW(ctx, double complex, Vh, (n * (n + 1)));
    TP_NEW(ctx, double complex, E, (K * (K + 1)));
    TP_NEW(ctx, lapack_int, pivots, K);
    TP_TRY(decompose_pair(ctx, subspace, s, Vh));
    double complex *X = Vh + K;
    const bool solved = LAPACKE_zgesv(LAPACK_COL_MAJOR, K, K, X + K * n, n, pivots, X, n) == 0;
    for (size_t i = 0; i < K * K; i++)
        E[i] = -conj(X[i % K * n + i / K]);
    if (!solved || !(tp_fast_norm(K * K, E) * TP_FAST_ROUNDING < 1))
        return TP_FAIL(ctx, TP_SINGULAR,
                       "the shift equation has no total-least-squares solution: the last sample "
                       "alone may carry one of the %zu components",
                       K);
    return eigenvalue_poles(ctx, subspace, E, 0, s[K - 1] - s[K], model);
}
