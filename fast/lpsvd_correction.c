/* The noise in the singular values that are left out, found without their vectors. */
#include "fast/dense.h"
#include "fast/lpsvd.h"

#include <math.h>

enum { STRIP = 256, REFLECTORS = 32 };

/* The triangular factor of a Hankel matrix of p columns, from one strip of its rows after another.
 */
static tp_status triangular_factor(tp_context *ctx, const double complex *c, size_t rows, size_t p,
                                   double complex *R) {
    TP_SCOPE(ctx);
    const size_t block = TP_MIN(p, REFLECTORS);
    TP_NEW(ctx, double complex, strip, (STRIP * (p + 1)));
    TP_NEW(ctx, double complex, t, (2 * block * (p + 1)));
    for (size_t first = 0; first < rows; first += STRIP) {
        const size_t count = TP_MIN(rows - first, STRIP);
        TP_TRY(tp_progress(ctx, "singular values", (double)first / (double)rows));
        for (size_t j = 0; j < p; j++)
            memcpy(strip + j * count, c + first + j, count * sizeof *c);
        TP_TRY(tp_fast_lapack(ctx, "ztpqrt",
                              LAPACKE_ztpqrt_work(LAPACK_COL_MAJOR, count, p, 0, block, R, p, strip,
                                                  count, t, block, t + block * p)));
    }
    return TP_OK;
}

/* The transpose has the same samples and values, so the shorter side counts as the columns. */
static tp_status sum_of_the_rest(tp_context *ctx, const double complex *c, const tp_fast_hankel *A,
                                 size_t rank, double *sum) {
    TP_SCOPE(ctx);
    const size_t p = TP_MIN(A->rows, A->columns), n = TP_MAX(A->rows, A->columns);
    const bool tall = n > 2 * p;
    double complex *matrix;
    if (tall) {
        TP_SCRATCH(ctx, matrix, p * (p + 1));
        TP_TRY(triangular_factor(ctx, c, n, p, matrix));
    } else {
        TP_TRY(tp_fast_hankel_matrix(ctx, c, n, p, &matrix));
    }
    TP_NEW(ctx, double, s, p);
    TP_TRY(tp_fast_dense_svd(ctx, tall ? p : n, p, matrix, s, NULL, NULL));
    *sum = 0;
    for (size_t i = p; i-- > rank;)
        *sum += s[i];
    return TP_OK;
}

/* |A - U S V^H|^2, a few columns at a time. */
static tp_status squares_of_the_rest(tp_context *ctx, const double complex *c,
                                     const tp_fast_hankel *A, const tp_fast_subspace *subspace,
                                     const double complex *v, double *sum) {
    TP_SCOPE(ctx);
    const size_t n = A->rows, K = subspace->rank;
    TP_NEW(ctx, double complex, scaled, (n * K));
    TP_NEW(ctx, double complex, model, (n * REFLECTORS));
    for (size_t i = 0; i < n * K; i++)
        scaled[i] = subspace->u[i] * subspace->s[i / n];
    *sum = 0;
    for (size_t first = 0; first < A->columns; first += REFLECTORS) {
        const size_t count = TP_MIN(A->columns - first, REFLECTORS);
        TP_TRY(tp_progress(ctx, "singular values", (double)first / (double)A->columns));
        tp_fast_multiply(CblasNoTrans, CblasConjTrans, n, count, K, scaled, n, v + first,
                         A->columns, model);
        for (size_t j = 0; j < count; j++)
            cblas_daxpy(2 * n, -1, (const double *)(c + first + j), 1, (double *)(model + j * n),
                        1);
        *sum += pow(tp_fast_norm(n * count, model), 2);
    }
    return TP_OK;
}

tp_status tp_fast_correct(tp_context *ctx, const double complex *c, const tp_fast_hankel *A,
                          const tp_fast_subspace *subspace, const double complex *v,
                          tp_sv_correction correction, double *corrected, double *error) {
    const size_t K = subspace->rank;
    const double *s = subspace->s, others = (double)(TP_MIN(A->rows, A->columns) - K);
    memcpy(corrected, s, K * sizeof *s);
    *error = TP_FAST_ROUNDING * s[0];
    if (correction == TP_CORRECTION_NONE || others == 0)
        return TP_OK;
    double sum = A->frobenius2;
    if (correction == TP_CORRECTION_MEAN) {
        TP_TRY(sum_of_the_rest(ctx, c, A, K, &sum));
    } else if (A->frobenius2 / others > 4 * s[0] * s[K - 1]) {
        /* The difference below would cancel more than the smallest kept value has lost already. */
        TP_TRY(squares_of_the_rest(ctx, c, A, subspace, v, &sum));
    } else {
        *error += TP_FAST_ROUNDING * A->frobenius2 / (others * s[K - 1]);
        for (size_t m = 0; m < K; m++)
            sum -= s[m] * s[m];
    }
    for (size_t m = 0; m < K; m++)
        corrected[m] -= fmax(sum, 0) / others / (correction == TP_CORRECTION_MEAN ? 1 : s[m]);
    if (corrected[K - 1] > *error)
        return TP_OK;
    return TP_FAIL(ctx, TP_SINGULAR,
                   "the correction leaves nothing of singular value %zu, which equals those after "
                   "it: lower --order",
                   K);
}
