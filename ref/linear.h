/* Proved solutions of linear systems. Each returns TP_UNDECIDED unless it has shown that the matrix
 * is regular; `what` names the system in that message. */
#ifndef TP_REF_LINEAR_H
#define TP_REF_LINEAR_H

#include "ref/ball.h"

/* A x = b */
TP_CHECKED tp_status tp_ref_solve(tp_context *ctx, const acb_mat_t A, acb_srcptr b, slong prec,
                                  const char *what, acb_ptr x);

/* The same for a Gram matrix, whose rows and columns may differ wildly in scale. Destroys both. */
TP_CHECKED tp_status tp_ref_solve_gram(tp_context *ctx, acb_mat_t G, acb_ptr b, slong prec,
                                       const char *what, acb_ptr x);

/* The diagonal of the inverse of a positive definite Hermitian matrix. */
TP_CHECKED tp_status tp_ref_inverse_diagonal(tp_context *ctx, const acb_mat_t G, slong prec,
                                             const char *what, arb_ptr diagonal);

/* y = A x */
void tp_ref_apply(acb_ptr y, const acb_mat_t A, acb_srcptr x, slong prec);

/* A bound on the Frobenius norm of U^H U - I. */
void tp_ref_skew(mag_t result, const acb_mat_t U, slong prec);

/* Given balls that hold a basis of a subspace, widens them to hold an orthonormal one. */
TP_CHECKED tp_status tp_ref_enclose_orthonormal(tp_context *ctx, acb_mat_t U, slong prec);

#endif
