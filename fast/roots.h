/* All roots of a polynomial. */
#ifndef TP_FAST_ROOTS_H
#define TP_FAST_ROOTS_H

#include "fast/polynomial.h"

#include <truepole/roots.h>

/* For a[degree] != 0. `used`, unless NULL, gets the route that gave the answer. */
TP_CHECKED tp_status tp_fast_find_roots(tp_context *ctx, const double complex *a, size_t degree,
                                        tp_roots_route route, double complex *roots,
                                        tp_roots_route *used);

#endif
