/* The dominant left singular subspace of a Hankel matrix. */
#ifndef TP_FAST_SUBSPACE_H
#define TP_FAST_SUBSPACE_H

#include "core/result.h"
#include "fast/hankel.h"

#include <truepole/hsvd.h>

typedef struct {
    size_t rows;
    size_t rank;       /* the order asked for, or the numerical rank if that is lower */
    double complex *u; /* rows x rank, orthonormal */
    double *s;         /* the singular values, and after them the next one or a lower bound on it */
    tp_engine engine;  /* the one that ran */
    size_t steps;      /* of the Lanczos process */
    size_t ghost_count;
    double *ghosts; /* values that TP_ENGINE_HLSVD met among the wanted ones, and discarded */
} tp_fast_subspace;

/* For 1 <= order <= min(rows, columns). The arrays are scratch. */
TP_CHECKED tp_status tp_fast_dominant_subspace(tp_context *ctx, const double complex *c,
                                               size_t rows, size_t columns, size_t order,
                                               double rcond, tp_engine engine,
                                               tp_fast_subspace *subspace);

/* Adds "engine", "lanczos_steps" and any "ghost_singular_values", times `scale`, with a warning. */
TP_CHECKED tp_status tp_fast_put_engine(tp_context *ctx, const tp_fast_subspace *subspace,
                                        double scale, tp_result *result);

/* Finds the singular triplets of H on the span of the subspace's `rank` orthonormal vectors, which
 * become the left ones. The right ones are scratch. Unlike H^H u/s they are orthonormal however
 * small s is. */
TP_CHECKED tp_status tp_fast_right_vectors(tp_context *ctx, const tp_fast_hankel *hankel,
                                           tp_fast_subspace *subspace, double complex **v);

#endif
