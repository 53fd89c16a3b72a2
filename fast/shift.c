#include "fast/accuracy.h"
#include "fast/dense.h"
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

    TP_NEW(ctx, double complex, z, K);
    TP_NEW(ctx, double complex, left, (K * (K + 1)));
    TP_NEW(ctx, double complex, right, (K * (K + 1)));
    TP_TRY(tp_fast_lapack(
        ctx, "zgeev", LAPACKE_zgeev(LAPACK_COL_MAJOR, 'V', 'V', K, E, K, z, left, K, right, K)));

    /* dz = y^H dE x/(y^H x) for the unit eigenvectors y and x. An error in U reaches dE through
     * U x, and through U y times the residual of the shift equation, |tail U x - z head U x|. */
    for (size_t k = 0; k < K; k++) {
        const double complex *x = right + k * K, *y = left + k * K;
        double complex overlap = 0, first = 0, last = 0, y_last = 0;
        for (size_t j = 0; j < K; j++) {
            overlap += conj(y[j]) * x[j];
            first += U[j * L] * x[j];
            last += conj(w[j]) * x[j];
            y_last += conj(w[j]) * y[j];
        }
        const double residual2 =
            1 - tp_fast_abs2(first) - tp_fast_abs2(z[k]) * (1 - tp_fast_abs2(last));
        const double error = (1 + cabs(z[k])) * leaning(subspace, x) +
                             sqrt(fmax(residual2, 0)) * leaning(subspace, y);
        model->poles[k] = (tp_fast_pole){
            .z = z[k], .z_error = error * (1 + cabs(y_last) / slack) / cabs(overlap)};
    }
    return TP_OK;
}
