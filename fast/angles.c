#include "fast/angles.h"

#include "fast/accuracy.h"

#include <math.h>

tp_status tp_fast_columns_init(tp_context *ctx, size_t rows, size_t count,
                               tp_fast_columns *columns) {
    *columns = (tp_fast_columns){rows, count};
    TP_SCRATCH(ctx, columns->a, rows * count);
    TP_SCRATCH(ctx, columns->sizes, count);
    return TP_OK;
}

double tp_fast_centre(size_t rows, double *column) {
    double shift = column[0];
    for (int pass = 0; pass < 3; pass++) {
        double sum = 0;
#pragma omp simd reduction(+ : sum)
        for (size_t i = 0; i < rows; i++) {
            column[i] -= shift;
            sum += column[i];
        }
        shift = sum / (double)rows;
    }
    return cblas_dnrm2((int)rows, column, 1);
}

void tp_fast_standardise(tp_fast_columns *columns, double flat, double *norms) {
    const size_t rows = columns->rows;
    for (size_t j = 0; j < columns->count; j++) {
        double *column = columns->a + j * rows;
        const double floor = flat * cblas_dnrm2((int)rows, column, 1);
        const double left = tp_fast_centre(rows, column), norm = left > floor ? left : INFINITY;
        for (size_t i = 0; i < rows; i++)
            column[i] /= norm;
        columns->sizes[j] /= norm;
        if (norms)
            norms[j] = norm;
    }
}

/* By Wedin's theorem the span turns by about the perturbation over the gap below its last value. */
static double span_error(const tp_fast_span *span, size_t values, double noise, double rcond) {
    if (span->rank == 0)
        return 0;
    const double last = span->s[span->rank - 1], threshold = rcond * span->s[0];
    const double next = span->rank < values ? span->s[span->rank] : 0;
    if (last - threshold <= noise || (span->rank < values && threshold - next <= noise))
        return 1;
    return noise / (last - next);
}

/* The SVD of the triangle of a QR factorisation, which spares LAPACK's passes over the tall matrix
 * for scaling and for NaN. */
static tp_status decompose(tp_context *ctx, const tp_fast_columns *columns, tp_fast_span *span) {
    TP_SCOPE(ctx);
    const size_t values = span->stride, room = 32 * columns->count;
    const int m = (int)columns->rows, n = (int)columns->count, p = (int)values;
    double *A = columns->a;
    TP_NEW(ctx, double, tau, values);
    TP_NEW(ctx, double, work, room);
    TP_NEW(ctx, double, R, (values * columns->count));
    TP_TRY(tp_fast_lapack(ctx, "dgeqrf",
                          LAPACKE_dgeqrf_work(LAPACK_COL_MAJOR, m, n, A, m, tau, work, (int)room)));
    LAPACKE_dlacpy_work(LAPACK_COL_MAJOR, 'U', p, n, A, m, R, p);
    TP_TRY(tp_fast_lapack(
        ctx, "dorgqr", LAPACKE_dorgqr_work(LAPACK_COL_MAJOR, m, p, p, A, m, tau, work, (int)room)));
    TP_TRY(tp_fast_lapack(ctx, "dgesvd",
                          LAPACKE_dgesvd(LAPACK_COL_MAJOR, 'O', 'S', p, n, R, p, span->s, NULL, 1,
                                         span->Vt, p, tau)));
    cblas_dgemm(CblasColMajor, CblasNoTrans, CblasNoTrans, m, p, p, 1, A, m, R, p, 0, span->Q, m);
    return TP_OK;
}

tp_status tp_fast_find_span(tp_context *ctx, const tp_fast_columns *columns, double rcond,
                            tp_fast_span *span) {
    const size_t values = TP_MIN(columns->rows, columns->count);
    const int m = (int)columns->rows, n = (int)columns->count;
    *span = (tp_fast_span){.rows = columns->rows, .stride = values};
    TP_SCRATCH(ctx, span->Q, columns->rows * values);
    TP_SCRATCH(ctx, span->s, values);
    TP_SCRATCH(ctx, span->Vt, values * columns->count);
    TP_TRY(decompose(ctx, columns, span));
    span->rank = tp_fast_numerical_rank(span->s, values, rcond);
    /* Sums over the rows lose a little more as they lengthen. */
    const double noise = TP_FAST_ROUNDING * (1 + sqrt(m) / 64) * cblas_dnrm2(n, columns->sizes, 1);
    span->error = span_error(span, values, noise, rcond);
    return TP_OK;
}

tp_status tp_fast_cosines(tp_context *ctx, const tp_fast_span *x, const tp_fast_span *y,
                          double *cosines, double *u, double *vt) {
    TP_SCOPE(ctx);
    const int m = (int)x->rank, n = (int)y->rank, count = TP_MIN(m, n), rows = (int)x->rows;
    const char job = u ? 'S' : 'N';
    TP_NEW(ctx, double, overlap, (x->rank * y->rank));
    TP_NEW(ctx, double, unconverged, count);
    cblas_dgemm(CblasColMajor, CblasTrans, CblasNoTrans, m, n, rows, 1, x->Q, rows, y->Q, rows, 0,
                overlap, m);
    TP_TRY(tp_fast_lapack(ctx, "dgesvd",
                          LAPACKE_dgesvd(LAPACK_COL_MAJOR, job, job, m, n, overlap, m, cosines, u,
                                         m, vt, count, unconverged)));
    for (int k = 0; k < count; k++)
        cosines[k] = fmin(fabs(cosines[k]), 1);
    return TP_OK;
}
