/* Dense complex algebra through LAPACK. Matrices are stored by columns, without gaps. */
#ifndef TP_FAST_DENSE_H
#define TP_FAST_DENSE_H

#include "core/context.h"

#include <complex.h>

#include <cblas.h>
#include <lapacke.h>

/* Turns LAPACK's `info` into a status. A positive one is taken as a failure to converge. */
TP_CHECKED tp_status tp_fast_lapack(tp_context *ctx, const char *routine, lapack_int info);

/* C = op(A) op(B), of m x n, with k the inner dimension and the leading dimensions given. */
void tp_fast_multiply(enum CBLAS_TRANSPOSE op_a, enum CBLAS_TRANSPOSE op_b, size_t m, size_t n,
                      size_t k, const double complex *a, size_t lda, const double complex *b,
                      size_t ldb, double complex *c);

double tp_fast_norm(size_t count, const double complex *vector);

/* Takes from x its parts along `count` orthonormal vectors. */
void tp_fast_project_out(size_t length, size_t count, const double complex *basis,
                         double complex *x);

/* The same until x is orthogonal to them. Returns its length: 0 if nothing is left. */
double tp_fast_orthogonalise(size_t length, size_t count, const double complex *basis,
                             double complex *x);

/* A = Q R, held in the matrix that was factored: R is its upper triangle. */
typedef struct {
    size_t rows, columns, block;
    double complex *a, *t, *work;
} tp_fast_qr;

TP_CHECKED tp_status tp_fast_qr_factor(tp_context *ctx, size_t rows, size_t columns,
                                       double complex *a, tp_fast_qr *qr);

/* For rows >= columns: the least-squares solution replaces the head of b. The rest of b then has
 * the norm of the residual. */
void tp_fast_qr_solve(const tp_fast_qr *qr, double complex *b);

/* x = (A^H A)^-1 x */
void tp_fast_qr_solve_normal(const tp_fast_qr *qr, double complex *x);

/* Raises any diagonal entry of a triangular factor that is far below the rounding of the largest,
 * so that a numerically singular system gives a finite answer with a large error estimate. */
void tp_fast_lift_pivots(size_t order, double complex *a, size_t lda);

/* A = U diag(s) V^H with p = min(rows, columns) values; destroys A. Either u (rows x p) and vh
 * (p x columns) are both given, or both are NULL. */
TP_CHECKED tp_status tp_fast_dense_svd(tp_context *ctx, size_t rows, size_t columns,
                                       double complex *a, double *s, double complex *u,
                                       double complex *vh);

/* How many of the descending values s lie above rcond s[0]. */
size_t tp_fast_numerical_rank(const double *s, size_t count, double rcond);

#endif
