/* Order statistics. */
#ifndef TP_FAST_MEDIAN_H
#define TP_FAST_MEDIAN_H

#include "core/context.h"

#include <complex.h>

void tp_fast_sort(double *values, size_t count);

/* The median of |DFT|^2. `c` is the start of a scratch array. */
TP_CHECKED tp_status tp_fast_median_bin(tp_context *ctx, double complex *c, size_t count,
                                        double *median);

#endif
