/* An implicit restart with the unwanted Ritz values as shifts (Sorensen 1992) leaves the span of
 * the wanted Ritz vectors. That span is formed directly here (Wu and Simon 2000), since QR sweeps
 * with exact shifts are unstable. On it
 *
 *     H V = U S + u_k rho^T,    rho_i = beta_k Y[k-1][i],
 *
 * and reflections that bring [rho S] to bidiagonal form make this a Lanczos recurrence again. */
#include "fast/dense.h"
#include "fast/lanczos.h"

/* Q^T [rho S] P is upper bidiagonal. A row of zeros makes all three n x n, with n = kept + 1. */
typedef struct {
    double *Q, *Pt, *diagonal, *above;
} reduction;

static tp_status reduce(tp_context *ctx, const tp_fast_recurrence *r, const tp_fast_ritz *ritz,
                        size_t kept, reduction *to) {
    const size_t k = r->steps, n = kept + 1;
    TP_SCRATCH(ctx, to->Q, n * n);
    TP_SCRATCH(ctx, to->Pt, n * n);
    TP_SCRATCH(ctx, to->diagonal, n);
    TP_SCRATCH(ctx, to->above, n);
    TP_NEW(ctx, double, tau, 2 * n);
    for (size_t i = 0; i < kept; i++) {
        to->Q[i] = r->beta[k] * ritz->Yt[(k - 1) * k + i];
        to->Q[(i + 1) * n + i] = ritz->s[i];
    }
    TP_TRY(tp_fast_lapack(
        ctx, "dgebrd",
        LAPACKE_dgebrd(LAPACK_COL_MAJOR, n, n, to->Q, n, to->diagonal, to->above, tau, tau + n)));
    memcpy(to->Pt, to->Q, n * n * sizeof *to->Q);
    TP_TRY(tp_fast_lapack(ctx, "dorgbr",
                          LAPACKE_dorgbr(LAPACK_COL_MAJOR, 'Q', n, n, n, to->Q, n, tau)));
    return tp_fast_lapack(ctx, "dorgbr",
                          LAPACKE_dorgbr(LAPACK_COL_MAJOR, 'P', n, n, n, to->Pt, n, tau + n));
}

/* Replaces the first `kept` vectors by combinations of all k, the last column of weights first. */
static tp_status turn(tp_context *ctx, size_t length, size_t k, size_t kept, const double *weights,
                      double complex *basis) {
    TP_SCOPE(ctx);
    TP_NEW(ctx, double complex, turned, (length * kept));
    tp_fast_combine(length, k, kept, basis, weights, turned);
    for (size_t j = 0; j < kept; j++)
        memcpy(basis + j * length, turned + (kept - 1 - j) * length, length * sizeof *basis);
    return TP_OK;
}

tp_status tp_fast_restart(tp_context *ctx, tp_fast_recurrence *r, size_t kept) {
    TP_SCOPE(ctx);
    const size_t k = r->steps, n = kept + 1, L = r->hankel->rows;
    tp_fast_ritz ritz;
    reduction to;
    TP_TRY(tp_fast_find_ritz(ctx, r, &ritz));
    TP_TRY(reduce(ctx, r, &ritz, kept, &to));
    TP_NEW(ctx, double, weights, (k * kept));
    cblas_dgemm(CblasColMajor, CblasNoTrans, CblasTrans, k, kept, kept, 1, ritz.X, k, to.Pt + n + 1,
                n, 0, weights, k);
    TP_TRY(turn(ctx, L, k, kept, weights, r->u));
    cblas_dgemm(CblasColMajor, CblasTrans, CblasNoTrans, k, kept, kept, 1, ritz.Yt, k, to.Q, n, 0,
                weights, k);
    TP_TRY(turn(ctx, r->hankel->columns, k, kept, weights, r->v));
    memcpy(r->u + kept * L, r->u + k * L, L * sizeof *r->u);

    r->steps = kept;
    r->captured = 0;
    for (size_t j = 0; j < kept; j++) {
        r->alpha[j] = to.above[kept - 1 - j];
        r->beta[j + 1] = to.diagonal[kept - 1 - j];
        r->captured += r->alpha[j] * r->alpha[j] + r->beta[j + 1] * r->beta[j + 1];
    }
    return TP_OK;
}
