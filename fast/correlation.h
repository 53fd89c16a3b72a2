/* Many correlations with one signal: y[i] = sum of c[i + j] x[j].
 *
 * Two calls of FFTW would do, but a correlation needs no frequencies in order. Without the sorting
 * a part can go through both transforms while it is in the cache, in a third of the time. */
#ifndef TP_FAST_CORRELATION_H
#define TP_FAST_CORRELATION_H

#include "core/context.h"
#include "fast/simd.h"

typedef struct {
    const tp_simd *kernels;
    size_t length; /* a power of two */
    double *twiddles, *spectrum;
    tp_planes work;
} tp_fast_correlator;

/* The arrays are scratch. */
TP_CHECKED tp_status tp_fast_correlator_init(tp_context *ctx, const double complex *c,
                                             size_t points, tp_fast_correlator *correlator);

/* `wanted` of the y from `given` of the x, for given + wanted <= points + 1. With `conjugate`,
 * conj(c) takes the place of c. y may be x. */
void tp_fast_correlate(const tp_fast_correlator *correlator, bool conjugate,
                       const double complex *x, size_t given, double complex *y, size_t wanted);

#endif
