/* A polynomial at equally spaced points of the unit circle: by one FFT if the spacing divides the
 * circle, and otherwise by Bluestein's chirp. */
#ifndef TP_FAST_ZOOM_H
#define TP_FAST_ZOOM_H

#include "fast/fft.h"

typedef struct {
    size_t count, length;
    int sign;                       /* of the one FFT; 0 for the chirp */
    double complex *before, *after; /* factors of the terms and of the values */
    double complex *chirp, *in, *out;
} tp_fast_zoom;

/* exp(2 pi i turns), with whole turns removed first. */
double complex tp_fast_turn(long double turns);

/* For up to `terms` terms at the frequencies first + k step, k < count, in turns a sample. */
TP_CHECKED tp_status tp_fast_zoom_plan(tp_context *ctx, long double first, long double step,
                                       size_t count, size_t terms, tp_fast_zoom *zoom);

/* values[k] = the sum over n < terms of c[n] weight[n] exp(-2 pi i f[k] n). NULL weights are 1. */
TP_CHECKED tp_status tp_fast_zoom_run(tp_context *ctx, const tp_fast_zoom *zoom,
                                      const double complex *c, const double *weight, size_t terms,
                                      double complex *values);

#endif
