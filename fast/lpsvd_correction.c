/* The noise in the singular values that are left out, found without their vectors. */
#include "fast/dense.h"
#include "fast/lpsvd.h"
#include "fast/singular_values.h"

#include <math.h>

enum { BLOCK = 32 };

static tp_status sum_of_the_rest(tp_context *ctx, const double complex *c, const tp_fast_hankel *A,
                                 size_t rank, double *sum) {
    TP_SCOPE(ctx);
    const size_t p = TP_MIN(A->rows, A->columns);
    TP_NEW(ctx, double, s, p);
    TP_TRY(tp_fast_singular_values(ctx, c, A->rows, A->columns, s));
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
    TP_NEW(ctx, double complex, model, (n * BLOCK));
    for (size_t i = 0; i < n * K; i++)
        scaled[i] = subspace->u[i] * subspace->s[i / n];
    *sum = 0;
    for (size_t first = 0; first < A->columns; first += BLOCK) {
        const size_t count = TP_MIN(A->columns - first, BLOCK);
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
