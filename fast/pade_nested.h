/* The square FPT(+) systems of rising orders. Each is the leading part of the next, so after one
 * factorisation a further order costs O(K^2). */
#ifndef TP_FAST_PADE_NESTED_H
#define TP_FAST_PADE_NESTED_H

#include "core/context.h"

#include <complex.h>

typedef struct {
    const double complex *c;
    size_t rows, width;
    double complex *U; /* by rows: the equations so far, eliminated; the last column is b */
} tp_fast_nested;

/* For orders from `first` to `last`, on 2 `last` samples. The matrix is scratch. */
TP_CHECKED tp_status tp_fast_nested_init(tp_context *ctx, const double complex *c, size_t first,
                                         size_t last, tp_fast_nested *systems);

/* x = (q_1 .. q_K), for an order K no lower than the one before. Returns the ratio of the smallest
 * pivot to the largest. */
double tp_fast_nested_solve(tp_fast_nested *systems, size_t K, double complex *x);

#endif
