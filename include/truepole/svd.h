/* Singular values and rank of the Hankel matrix H[i][j] = c[i + j]. */
#ifndef TRUEPOLE_SVD_H
#define TRUEPOLE_SVD_H

#include <truepole/options.h>
#include <truepole/result.h>
#include <truepole/signal.h>

TP_BEGIN_DECLS

typedef struct {
    size_t size;
    size_t rows;             /* default N/2; there are N - rows + 1 columns */
    size_t singular_vectors; /* how many pairs to return */
    double rcond;            /* "numerical_rank" counts the values above rcond times the largest */
} tp_svd_options;
TP_DEFINE_DEFAULTS(tp_svd)

/* Gives "singular_values", "numerical_rank" and "rank", which is exact on the reference branch
 * and numerical on the fast one; on request "left_vectors" and "right_vectors", a vector a row. */
TP_API TP_CHECKED tp_status tp_svd(tp_context *ctx, const tp_signal *signal,
                                   const tp_svd_options *options, tp_result **result);

TP_END_DECLS
#endif
