/* Proved eigenvalues and invariant subspaces of a Hermitian matrix. */
#ifndef TP_REF_HERMITIAN_H
#define TP_REF_HERMITIAN_H

#include "ref/ball.h"

/* The statements hold for every Hermitian matrix G within the balls. */
typedef struct {
    size_t size;
    arb_ptr values;    /* values[i] holds the (i + 1)th largest eigenvalue */
    arb_ptr centres;   /* exact approximations of those */
    acb_mat_struct *X; /* exact approximations of the eigenvectors, as columns */
    mag_ptr residual;  /* one bound on every |G x_i - centre_i x_i| */
} tp_ref_eigen;

/* The arrays are scratch. */
TP_CHECKED tp_status tp_ref_hermitian_eigen(tp_context *ctx, const acb_mat_t G, slong prec,
                                            tp_ref_eigen *eigen);

/* Encloses an orthonormal basis for the eigenvalues from `first` on, as many as U has columns.
 * TP_UNDECIDED unless they are apart from the rest. */
TP_CHECKED tp_status tp_ref_eigen_span(tp_context *ctx, const tp_ref_eigen *eigen, size_t first,
                                       slong prec, acb_mat_t U);

#endif
