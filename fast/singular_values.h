#ifndef TP_FAST_SINGULAR_VALUES_H
#define TP_FAST_SINGULAR_VALUES_H

#include "core/context.h"

#include <complex.h>

/* All min(rows, columns) singular values of the Hankel matrix of c, in memory that the longer side
 * does not raise. */
TP_CHECKED tp_status tp_fast_singular_values(tp_context *ctx, const double complex *c, size_t rows,
                                             size_t columns, double *s);

#endif
