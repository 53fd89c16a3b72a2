/* Singular values and left singular subspaces of a Hankel matrix. */
#ifndef TP_REF_SUBSPACE_H
#define TP_REF_SUBSPACE_H

#include "ref/guess.h"
#include "ref/hankel.h"
#include "ref/hermitian.h"

/* The eigenproblem of the smaller of H H^H and H^H H: its values are the squared singular values.
 */
TP_CHECKED tp_status tp_ref_hankel_eigen(tp_context *ctx, const tp_ref_hankel *H, slong prec,
                                         tp_ref_eigen *eigen);

/* From that, an orthonormal basis U of the left subspace of nonzero values `first` and on. */
TP_CHECKED tp_status tp_ref_left_span(tp_context *ctx, const tp_ref_hankel *H,
                                      const tp_ref_eigen *eigen, size_t first, slong prec,
                                      acb_mat_t U);

/* How many of the first `most` squares lie above rcond^2 times the first. */
TP_CHECKED tp_status tp_ref_numerical_rank(tp_context *ctx, arb_srcptr squares, size_t most,
                                           double rcond, slong prec, size_t *rank);

typedef struct {
    size_t rank;       /* the order asked for, or the numerical rank if that is lower */
    acb_mat_struct *U; /* holds an orthonormal basis of the dominant left subspace */
    acb_mat_struct *W; /* H^H U */
    arb_ptr squares;   /* of the singular values */
} tp_ref_subspace;

/* For H != 0 and 1 <= order <= min(rows, columns). The arrays are scratch. */
TP_CHECKED tp_status tp_ref_dominant_subspace(tp_context *ctx, const tp_ref_hankel *H, size_t order,
                                              double rcond, slong prec, tp_ref_subspace *subspace);

/* The thin SVD in double of H 2^-exponent, which is not trusted. The arrays are scratch. */
typedef struct {
    size_t rows, count;
    slong exponent;
    double *s;
    double complex *u; /* by columns */
} tp_ref_svd_guess;

TP_CHECKED tp_status tp_ref_guess_subspace(tp_context *ctx, const tp_ref_hankel *H,
                                           tp_ref_svd_guess *guess);

/* The route for large matrices, which refines the wanted vectors alone. It gives U as scratch,
 * and proves the rank, except that the last value kept is still to be compared with rcond. */
TP_CHECKED tp_status tp_ref_refine_subspace(tp_context *ctx, const tp_ref_hankel *H, size_t order,
                                            double rcond, slong prec, acb_mat_struct **U);

/* For any X with nearly orthonormal columns and Y = H H^H X: proves that all squared singular
 * values after as many as X has columns are at most `bound`, which is below `ceiling`. `guess` is
 * the first of them, roughly. */
TP_CHECKED tp_status tp_ref_bound_remainder(tp_context *ctx, const tp_ref_hankel *H,
                                            const acb_mat_t X, const acb_mat_t Y, const arb_t guess,
                                            const arb_t ceiling, slong prec, arb_t bound);

#endif
