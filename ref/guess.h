/* Starting guesses from hardware arithmetic. Nothing here is trusted: whoever takes a guess
 * refines it and then proves the result in ball arithmetic. Matrices are stored by columns. */
#ifndef TP_REF_GUESS_H
#define TP_REF_GUESS_H

#include "ref/ball.h"

#include <complex.h>

/* The centre of z 2^-exponent, and the exact ball x 2^exponent. */
double complex tp_ref_to_double(const acb_t z, slong exponent);
void tp_ref_from_double(acb_t result, double complex x, slong exponent);

/* An exponent that brings the largest centre of the vector near 1. */
slong tp_ref_exponent(acb_srcptr vector, slong count);

/* Each returns TP_UNDECIDED where double precision gives no guess. */
TP_CHECKED tp_status tp_ref_guess_inverse(tp_context *ctx, const acb_mat_t A, acb_mat_t inverse);

/* Of a Hermitian matrix, as columns, the largest eigenvalue first. */
TP_CHECKED tp_status tp_ref_guess_eigenvectors(tp_context *ctx, const acb_mat_t A, acb_mat_t X);

/* Lower triangular, with A close to C C^H. */
TP_CHECKED tp_status tp_ref_guess_cholesky(tp_context *ctx, const acb_mat_t A, acb_mat_t C);

/* Moves z towards the roots of a[0] + .. + a[degree] z^degree, or leaves it as it is. */
TP_CHECKED tp_status tp_ref_guess_roots(tp_context *ctx, acb_srcptr a, size_t degree, acb_ptr z);

#endif
