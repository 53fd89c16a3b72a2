/* Subspaces of a Hankel matrix from which known components are projected away. */
#ifndef TP_FAST_DEFLATE_H
#define TP_FAST_DEFLATE_H

#include "fast/poles.h"

typedef struct {
    const double complex *c;
    size_t rows, columns;
    double rcond;
    double floor; /* singular values up to this count as zero */
    tp_engine engine;
} tp_fast_deflation;

/* The dominant left subspace of H (I - P P^H), for `count` orthonormal columns P. Its rank may be
 * 0. The arrays are scratch, here and below. */
TP_CHECKED tp_status tp_fast_projected_subspace(tp_context *ctx, const tp_fast_deflation *H,
                                                const double complex *P, size_t count, size_t order,
                                                tp_fast_subspace *subspace);

/* The same with the lines of these poles removed: P spans their conjugated powers. */
TP_CHECKED tp_status tp_fast_deflated_subspace(tp_context *ctx, const tp_fast_deflation *H,
                                               const tp_fast_pole *poles, size_t count,
                                               size_t order, tp_fast_subspace *subspace);

/* The `rank` dominant left singular vectors of A, which has a spare column and is destroyed. */
TP_CHECKED tp_status tp_fast_dominant_span(tp_context *ctx, size_t rows, size_t columns,
                                           double complex *A, size_t rank,
                                           tp_fast_subspace *subspace);

#endif
