/* Polynomials a[0] + a[1] z + .. + a[degree] z^degree. */
#ifndef TP_FAST_POLYNOMIAL_H
#define TP_FAST_POLYNOMIAL_H

#include "core/context.h"

#include <complex.h>

/* Where |z| > 1 all three are divided by z^degree, so that none overflows. */
typedef struct {
    double complex value, slope;
    double rounding; /* about the largest error that rounding can have left in the value */
} tp_fast_value;

TP_CHECKED tp_status tp_fast_evaluate(tp_context *ctx, const double complex *a, size_t degree,
                                      const double complex *z, size_t count, tp_fast_value *values);

/* For a[0] and a[degree] other than 0. TP_NOT_CONVERGED after `sweeps` sweeps. */
TP_CHECKED tp_status tp_fast_aberth(tp_context *ctx, const double complex *a, size_t degree,
                                    size_t sweeps, double complex *roots);

/* The same, starting from the distinct points that `roots` holds. */
TP_CHECKED tp_status tp_fast_aberth_from(tp_context *ctx, const double complex *a, size_t degree,
                                         size_t sweeps, double complex *roots);

/* arg z in (-pi, pi]. */
double tp_fast_argument(double complex z);

/* A qsort comparison of items that start with a double complex: by argument, then larger first. */
int tp_fast_by_argument(const void *left, const void *right);

#endif
