/* Least squares with a tall Vandermonde matrix A. */
#ifndef TP_FAST_TALL_H
#define TP_FAST_TALL_H

#include "fast/dense.h"
#include "fast/vandermonde.h"

/* Well-conditioned columns are solved through the Cholesky factor of A^H A with refinement, which
 * is as accurate as QR (Bjorck 1987) at a fraction of the work. Others are solved by QR. */
typedef struct {
    size_t rows, columns;
    const tp_fast_vandermonde *A;
    double complex *R; /* R^H R = A^H A, or NULL for */
    tp_fast_qr qr;
    double complex *work;
} tp_fast_tall;

/* For rows >= columns. The factors are scratch. */
TP_CHECKED tp_status tp_fast_tall_factor(tp_context *ctx, const tp_fast_vandermonde *A,
                                         tp_fast_tall *tall);

/* x = A^+ b to a few digits, as an error estimate needs it. */
void tp_fast_tall_estimate(const tp_fast_tall *tall, const double complex *b, double complex *x);

/* x = A^+ b, and the residual b - A x in place of b. Returns the length of the residual. */
double tp_fast_tall_solve(const tp_fast_tall *tall, double complex *b, double complex *x);

/* x = (A^H A)^-1 x */
void tp_fast_tall_solve_normal(const tp_fast_tall *tall, double complex *x);

#endif
