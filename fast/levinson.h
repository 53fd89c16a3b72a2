/* Square Hankel systems in O(K^2). The recursion has no pivots, so its answers need checking. */
#ifndef TP_FAST_LEVINSON_H
#define TP_FAST_LEVINSON_H

#include "core/context.h"

#include <complex.h>

/* Solves sum of c[i + j] x[j] = b[i] for `count` columns b of length K. The first is refined until
 * its residual is no more than errors of size `rounding` in the entries would leave, and the
 * others are solved to a few digits. Where that fails, `solved` is false and x is of no use. */
TP_CHECKED tp_status tp_fast_levinson(tp_context *ctx, const double complex *c, size_t K,
                                      double rounding, size_t count, const double complex *b,
                                      double complex *x, bool *solved);

#endif
