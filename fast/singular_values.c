#include "fast/singular_values.h"

#include "fast/dense.h"
#include "fast/hankel.h"

#include <string.h>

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
tp_status tp_fast_singular_values(tp_context *ctx, const double complex *c, size_t rows,
                                  size_t columns, double *s) {
    TP_SCOPE(ctx);
    const size_t p = TP_MIN(rows, columns), n = TP_MAX(rows, columns);
    const bool tall = n > 2 * p;
    double complex *matrix;
    if (tall) {
        TP_SCRATCH(ctx, matrix, p * (p + 1));
        TP_TRY(triangular_factor(ctx, c, n, p, matrix));
    } else {
        TP_TRY(tp_fast_hankel_matrix(ctx, c, n, p, &matrix));
    }
    return tp_fast_dense_svd(ctx, tall ? p : n, p, matrix, s, NULL, NULL);
}
