/* A signal as the fast branch works on it. */
#ifndef TP_FAST_SAMPLES_H
#define TP_FAST_SAMPLES_H

#include "core/input.h"

#include <complex.h>

/* The samples are divided by a power of two, `scale`, so that the largest is near 1. No result
 * then depends on the units of the data, and no square overflows. */
typedef struct {
    const tp_signal *signal;
    size_t points;
    double complex *c; /* scratch */
    double scale;
    double largest; /* max |c[n]| */
} tp_fast_samples;

TP_CHECKED tp_status tp_fast_load(tp_context *ctx, const tp_signal *signal,
                                  tp_fast_samples *samples);

/* The power of two at or below the largest magnitude; 1 for zeros. */
double tp_fast_scale_of(const double *values, size_t count);

/* Divides them by that of their parts, and returns it. */
double tp_fast_normalise(double complex *c, size_t count);

static inline double tp_fast_abs2(double complex z) {
    return creal(z) * creal(z) + cimag(z) * cimag(z);
}

#endif
