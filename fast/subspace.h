/* The dominant left singular subspace of a Hankel matrix. */
#ifndef TP_FAST_SUBSPACE_H
#define TP_FAST_SUBSPACE_H

#include "fast/hankel.h"

#include <truepole/hsvd.h>

typedef struct {
    size_t rows;
    size_t rank;       /* the order asked for, or the numerical rank if that is lower */
    double complex *u; /* rows x rank, orthonormal */
    double *s;         /* the singular values, and after them the next one or a lower bound on it */
} tp_fast_subspace;

/* For 1 <= order <= min(rows, columns). The arrays are scratch. */
TP_CHECKED tp_status tp_fast_dominant_subspace(tp_context *ctx, const double complex *c,
                                               size_t rows, size_t columns, size_t order,
                                               double rcond, tp_engine engine,
                                               tp_fast_subspace *subspace);

/* The Lanczos engine. `subspace` comes with room for `order` vectors. */
TP_CHECKED tp_status tp_fast_lanczos(tp_context *ctx, const tp_fast_hankel *hankel, size_t order,
                                     double rcond, tp_fast_subspace *subspace);

#endif
