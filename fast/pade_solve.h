/* The linear system of the Pade denominator, A x = -b, in the form of core/methods/pade.h. */
#ifndef TP_FAST_PADE_SOLVE_H
#define TP_FAST_PADE_SOLVE_H

#include "core/methods/pade.h"
#include "fast/accuracy.h"
#include "fast/samples.h"

typedef struct {
    double complex *x;
    double complex *probes[TP_FAST_PROBES]; /* x as rounding errors might have left it instead */
    size_t rank;
    double residual_norm;
} tp_fast_pade_solution;

/* The arrays are scratch. TP_SINGULAR only if the matrix is exactly singular. */
TP_CHECKED tp_status tp_fast_pade_solve(tp_context *ctx, const tp_fast_samples *samples,
                                        const tp_pade_options *options,
                                        tp_fast_pade_solution *solution);

#endif
