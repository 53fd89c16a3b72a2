/* Polynomials a[0] + a[1] z + .. + a[degree] z^degree with ball coefficients. */
#ifndef TP_REF_POLYNOMIAL_H
#define TP_REF_POLYNOMIAL_H

#include "ref/ball.h"

/* The value at each of the points. */
TP_CHECKED tp_status tp_ref_evaluate(tp_context *ctx, acb_srcptr a, size_t degree, acb_srcptr z,
                                     size_t count, slong prec, acb_ptr values);

/* The same for the derivative. */
TP_CHECKED tp_status tp_ref_evaluate_slope(tp_context *ctx, acb_srcptr a, size_t degree,
                                           acb_srcptr z, size_t count, slong prec, acb_ptr values);

/* Around distinct points z, discs of these radii hold all roots; group[i] is the first index in
 * the connected part of disc i, and a part made of m discs holds exactly m roots. */
TP_CHECKED tp_status tp_ref_root_discs(tp_context *ctx, acb_srcptr a, size_t degree, acb_srcptr z,
                                       slong prec, mag_ptr radius, size_t *group);

/* Unproved approximations, for a[0] != 0. */
TP_CHECKED tp_status tp_ref_approximate_roots(tp_context *ctx, acb_srcptr a, size_t degree,
                                              slong prec, acb_ptr z);

#endif
