/* All roots of a polynomial. */
#ifndef TP_REF_ROOTS_H
#define TP_REF_ROOTS_H

#include "ref/polynomial.h"

/* Encloses all roots of every polynomial within the balls, by ascending argument. The ball roots[i]
 * holds its own root and cluster[i] - 1 others, which are given the same ball. */
TP_CHECKED tp_status tp_ref_find_roots(tp_context *ctx, acb_srcptr a, size_t degree, slong prec,
                                       acb_ptr roots, size_t *cluster);

#endif
