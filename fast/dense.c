#include "fast/dense.h"

#include <float.h>
#include <math.h>

tp_status tp_fast_lapack(tp_context *ctx, const char *routine, lapack_int info) {
    if (info == 0)
        return TP_OK;
    if (info == LAPACK_WORK_MEMORY_ERROR || info == LAPACK_TRANSPOSE_MEMORY_ERROR)
        return TP_OUT_OF_MEMORY(ctx);
    if (info < 0)
        return TP_FAIL(ctx, TP_NOT_CONVERGED, "a number left the range of double before %s",
                       routine);
    return TP_FAIL(ctx, TP_NOT_CONVERGED, "LAPACK's %s did not converge", routine);
}

void tp_fast_multiply(enum CBLAS_TRANSPOSE op_a, enum CBLAS_TRANSPOSE op_b, size_t m, size_t n,
                      size_t k, const double complex *a, size_t lda, const double complex *b,
                      size_t ldb, double complex *c) {
    const double complex one = 1, zero = 0;
    const bool plain = op_a == CblasNoTrans;
    /* zgemm would copy all of A for the sake of one column. */
    if (n == 1 && k > 0 && op_b == CblasNoTrans)
        cblas_zgemv(CblasColMajor, op_a, plain ? m : k, plain ? k : m, &one, a, lda, b, 1, &zero, c,
                    1);
    else
        cblas_zgemm(CblasColMajor, op_a, op_b, m, n, k, &one, a, lda, b, ldb, &zero, c, m);
}

double tp_fast_norm(size_t count, const double complex *vector) {
    const double *parts = (const double *)vector;
    const double square = cblas_ddot(2 * count, parts, 1, parts, 1);
    /* The careful routine is several times slower, and matters only near the ends of the range. */
    return square > 1e-280 && square < 1e280 ? sqrt(square) : cblas_dznrm2(count, vector, 1);
}

/* A vector at a time is as quick as zgemv, in which threads wait for OpenBLAS's lock on its
 * buffers. */
void tp_fast_project_out(size_t length, size_t count, const double complex *basis,
                         double complex *x) {
    for (size_t k = 0; k < count; k++) {
        double complex overlap;
        cblas_zdotc_sub(length, basis + k * length, 1, x, 1, &overlap);
        cblas_zaxpy(length, &(double complex){-overlap}, basis + k * length, 1, x, 1);
    }
}

/* A pass that shortens the vector much has rounding errors that need another. */
double tp_fast_orthogonalise(size_t length, size_t count, const double complex *basis,
                             double complex *x) {
    double before = tp_fast_norm(length, x);
    for (int pass = 0; pass < 3 && before > 1e-100; pass++) {
        if (count == 0)
            return before;
        tp_fast_project_out(length, count, basis, x);
        const double after = tp_fast_norm(length, x);
        if (after > M_SQRT1_2 * before)
            return after;
        before = after;
    }
    return 0;
}

/* x = (I - conj(tau) v v^H) x for reflector j, whose v starts with an unstored 1 in row j. */
static void reflect(const tp_fast_qr *qr, size_t j, double complex *x) {
    const size_t below = qr->rows - j - 1;
    const double complex *v = qr->a + j * qr->rows + j + 1;
    double complex weight;
    cblas_zdotc_sub(below, v, 1, x + j + 1, 1, &weight);
    weight = -conj(qr->t[j]) * (weight + x[j]);
    x[j] += weight;
    cblas_zaxpy(below, &weight, v, 1, x + j + 1, 1);
}

static void factor_narrow(const tp_fast_qr *qr) {
    for (size_t j = 0; j < TP_MIN(qr->rows, qr->columns); j++) {
        double complex *corner = qr->a + j * qr->rows + j;
        LAPACKE_zlarfg_work(qr->rows - j, corner, corner + 1, 1, qr->t + j);
        for (size_t k = j + 1; k < qr->columns; k++)
            reflect(qr, j, qr->a + k * qr->rows);
    }
}

/* A narrow matrix takes up to three times as long in blocks, each of which waits for that lock. */
tp_status tp_fast_qr_factor(tp_context *ctx, size_t rows, size_t columns, double complex *a,
                            tp_fast_qr *qr) {
    enum { NARROW = 48, BLOCK = 32 };
    const size_t block = columns <= NARROW ? 1 : TP_MIN(rows, BLOCK);
    *qr = (tp_fast_qr){.rows = rows, .columns = columns, .block = block, .a = a};
    TP_SCRATCH(ctx, qr->t, block * columns);
    if (block == 1) {
        factor_narrow(qr);
        return TP_OK;
    }
    TP_SCRATCH(ctx, qr->work, block * columns);
    return tp_fast_lapack(ctx, "zgeqrt",
                          LAPACKE_zgeqrt_work(LAPACK_COL_MAJOR, rows, columns, block, a, rows,
                                              qr->t, block, qr->work));
}

static void solve_r(const tp_fast_qr *qr, enum CBLAS_TRANSPOSE op, double complex *x) {
    cblas_ztrsv(CblasColMajor, CblasUpper, op, CblasNonUnit, qr->columns, qr->a, qr->rows, x, 1);
}

void tp_fast_qr_solve(const tp_fast_qr *qr, double complex *b) {
    for (size_t j = 0; qr->block == 1 && j < qr->columns; j++)
        reflect(qr, j, b);
    if (qr->block > 1)
        LAPACKE_zgemqrt_work(LAPACK_COL_MAJOR, 'L', 'C', qr->rows, 1, qr->columns, qr->block, qr->a,
                             qr->rows, qr->t, qr->block, b, qr->rows, qr->work);
    solve_r(qr, CblasNoTrans, b);
}

void tp_fast_qr_solve_normal(const tp_fast_qr *qr, double complex *x) {
    solve_r(qr, CblasConjTrans, x);
    solve_r(qr, CblasNoTrans, x);
}

void tp_fast_lift_pivots(size_t order, double complex *a, size_t lda) {
    double largest = 0;
    for (size_t j = 0; j < order; j++)
        largest = fmax(largest, cabs(a[j * lda + j]));
    const double least = largest * DBL_EPSILON * DBL_EPSILON;
    for (size_t j = 0; j < order; j++)
        if (cabs(a[j * lda + j]) < least)
            a[j * lda + j] = largest * DBL_EPSILON;
}

tp_status tp_fast_dense_svd(tp_context *ctx, size_t rows, size_t columns, double complex *a,
                            double *s, double complex *u, double complex *vh) {
    return tp_fast_lapack(ctx, "zgesdd",
                          LAPACKE_zgesdd(LAPACK_COL_MAJOR, u ? 'S' : 'N', rows, columns, a, rows, s,
                                         u, rows, vh, TP_MIN(rows, columns)));
}

size_t tp_fast_numerical_rank(const double *s, size_t count, double rcond) {
    size_t rank = 0;
    while (rank < count && s[rank] > rcond * s[0])
        rank++;
    return rank;
}
