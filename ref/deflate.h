/* Subspaces of a Hankel matrix from which known components are projected away. */
#ifndef TP_REF_DEFLATE_H
#define TP_REF_DEFLATE_H

#include "ref/subspace.h"

typedef struct {
    tp_ref_hankel H;
    double rcond;
    arb_srcptr floor2; /* squared singular values up to this count as zero */
} tp_ref_deflation;

/* An orthonormal basis of the dominant left subspace of H (I - P P^H), as scratch. It may have no
 * columns, and so may the orthonormal P. */
TP_CHECKED tp_status tp_ref_projected_subspace(tp_context *ctx, const tp_ref_deflation *matrix,
                                               const acb_mat_t P, size_t order, slong prec,
                                               acb_mat_struct **U);

/* The same with the lines of these poles removed: P spans their conjugated powers. */
TP_CHECKED tp_status tp_ref_deflated_subspace(tp_context *ctx, const tp_ref_deflation *matrix,
                                              acb_srcptr z, size_t count, size_t order, slong prec,
                                              acb_mat_struct **U);

/* An orthonormal basis of A's dominant left subspace, of as many columns as U has. */
TP_CHECKED tp_status tp_ref_dominant_span(tp_context *ctx, const acb_mat_t A, slong prec,
                                          acb_mat_t U);

#endif
