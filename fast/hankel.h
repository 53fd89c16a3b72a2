/* The Hankel matrix H[i][j] = c[i + j], formed or applied through FFTs. */
#ifndef TP_FAST_HANKEL_H
#define TP_FAST_HANKEL_H

#include "core/context.h"

#include <complex.h>

/* The matrix, as scratch. */
TP_CHECKED tp_status tp_fast_hankel_matrix(tp_context *ctx, const double complex *c, size_t rows,
                                           size_t columns, double complex **matrix);

typedef struct {
    size_t rows, columns, length;
    double frobenius2; /* the sum of all |H[i][j]|^2 */
    double complex *spectrum, *time, *frequency;
} tp_fast_hankel;

TP_CHECKED tp_status tp_fast_hankel_init(tp_context *ctx, const double complex *c, size_t rows,
                                         size_t columns, tp_fast_hankel *hankel);

/* y = H x, or H^H x if `adjoint`. */
TP_CHECKED tp_status tp_fast_hankel_apply(tp_context *ctx, const tp_fast_hankel *hankel,
                                          bool adjoint, const double complex *x, double complex *y);

/* The exact rank of the matrix of these very doubles, from their residues modulo two primes. It
 * is too low only if both primes divide every minor of the true order. */
TP_CHECKED tp_status tp_fast_hankel_rank(tp_context *ctx, const double complex *c, size_t rows,
                                         size_t columns, size_t *rank);

#endif
