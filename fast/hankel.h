/* The Hankel matrix H[i][j] = c[i + j], formed or applied through FFTs. */
#ifndef TP_FAST_HANKEL_H
#define TP_FAST_HANKEL_H

#include "fast/correlation.h"

/* The matrix, as scratch. */
TP_CHECKED tp_status tp_fast_hankel_matrix(tp_context *ctx, const double complex *c, size_t rows,
                                           size_t columns, double complex **matrix);

typedef struct {
    size_t rows, columns;
    double frobenius2; /* the sum of all |H[i][j]|^2 */
    tp_fast_correlator correlator;
    size_t projected; /* columns of P, if the matrix is H (I - P P^H) */
    const double complex *P;
    double complex *copy; /* room for the projection of x */
} tp_fast_hankel;

double tp_fast_hankel_norm2(const double complex *c, size_t rows, size_t columns);

TP_CHECKED tp_status tp_fast_hankel_init(tp_context *ctx, const double complex *c, size_t rows,
                                         size_t columns, tp_fast_hankel *hankel);

/* From now on the matrix is H (I - P P^H), for `count` orthonormal columns P. `frobenius2` stays
 * that of H, which still sets the size of the rounding errors. */
TP_CHECKED tp_status tp_fast_hankel_project(tp_context *ctx, tp_fast_hankel *hankel,
                                            const double complex *P, size_t count);

/* y = H x, or H^H x if `adjoint`. */
void tp_fast_hankel_apply(const tp_fast_hankel *hankel, bool adjoint, const double complex *x,
                          double complex *y);

/* The exact rank of the matrix of these very doubles, from their residues modulo two primes. It
 * is too low only if both primes divide every minor of the true order. */
TP_CHECKED tp_status tp_fast_hankel_rank(tp_context *ctx, const double complex *c, size_t rows,
                                         size_t columns, size_t *rank);

#endif
