/* The covariance of the variables of a tied fit. */
#include "fast/accuracy.h"
#include "fast/dense.h"
#include "fast/tied.h"

/* Filtered noise is not white: the covariance is C J^T F F^H J C, for C = (J^T J)^-1. */
static tp_status allow_for_filter(tp_context *ctx, const tp_fast_tied *m, double *C) {
    const size_t P = m->P, L = m->tied->slot_count;
    TP_NEW(ctx, double, B, (P * P));
    TP_NEW(ctx, double, product, (P * P));
    for (size_t s = 0; s < m->S; s++) {
        TP_SCOPE(ctx);
        TP_NEW(ctx, double complex, J, (m->N * L));
        TP_NEW(ctx, double complex, back, (m->N * L));
        tp_fast_tied_columns(m, s, J);
        for (size_t j = 0; j < L; j++)
            tp_fast_tied_unfilter(m, J + j * m->M, back + j * m->N);
        TP_TRY(tp_fast_tied_add_gram(ctx, m, s, m->N, back, B));
    }
    cblas_dsymm(CblasColMajor, CblasLeft, CblasUpper, P, P, 1, B, P, C, P, 0, product, P);
    cblas_dgemm(CblasColMajor, CblasNoTrans, CblasNoTrans, P, P, P, 1, C, P, product, P, 0, B, P);
    memcpy(C, B, P * P * sizeof *C);
    return TP_OK;
}

/* Inverts the upper triangle into a whole matrix. Returns the reciprocal condition, or 0. */
static double invert(size_t P, double *A, double *scale) {
    for (size_t j = 0; j < P; j++)
        scale[j] = isnormal(A[j * (P + 1)]) ? 1 / sqrt(A[j * (P + 1)]) : 0;
    for (size_t j = 0; j < P; j++)
        for (size_t i = 0; i <= j; i++)
            A[j * P + i] = i == j ? 1 : A[j * P + i] * scale[i] * scale[j];
    double rcond;
    const double norm = LAPACKE_dlansy(LAPACK_COL_MAJOR, '1', 'U', P, A, P);
    if (LAPACKE_dpotrf(LAPACK_COL_MAJOR, 'U', P, A, P) != 0 ||
        LAPACKE_dpocon(LAPACK_COL_MAJOR, 'U', P, A, P, norm, &rcond) != 0 ||
        LAPACKE_dpotri(LAPACK_COL_MAJOR, 'U', P, A, P) != 0)
        return 0;
    for (size_t j = 0; j < P; j++)
        for (size_t i = 0; i <= j; i++)
            A[i * P + j] = A[j * P + i] *= scale[i] * scale[j];
    return rcond;
}

/* Variables on a bound count as free, since other noise would have let them go. */
tp_status tp_fast_tied_covariance(tp_context *ctx, const tp_fast_tied *m, double **covariance,
                                  double *error) {
    const size_t P = m->P, L = m->tied->slot_count;
    TP_SCRATCH(ctx, *covariance, P * P);
    *error = 0;
    if (P == 0)
        return TP_OK;
    for (size_t s = 0; s < m->S; s++) {
        TP_SCOPE(ctx);
        TP_NEW(ctx, double complex, J, (m->N * L));
        tp_fast_tied_columns(m, s, J);
        TP_TRY(tp_fast_tied_add_gram(ctx, m, s, m->M, J, *covariance));
    }
    TP_NEW(ctx, double, scale, P);
    *error = TP_FAST_ROUNDING / invert(P, *covariance, scale);
    if (!(*error < 1))
        *covariance = NULL;
    return *covariance && m->taps ? allow_for_filter(ctx, m, *covariance) : TP_OK;
}
