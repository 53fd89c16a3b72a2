#ifndef TP_REF_SPLINE_H
#define TP_REF_SPLINE_H

#include "ref/ball.h"

/* Replaces y, at the knots n/N, by the f that minimises p sum (y - f)^2/d2 + (1 - p) int f''^2. */
TP_CHECKED tp_status tp_ref_smooth(tp_context *ctx, arb_ptr y, arb_srcptr d2, size_t N,
                                   const arb_t p, slong prec);

#endif
