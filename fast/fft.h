#ifndef TP_FAST_FFT_H
#define TP_FAST_FFT_H

#include "fast/branch.h"

/* out[m] = sum of in[n] exp(sign 2 pi i m n / length), with FFTW_FORWARD = -1 or FFTW_BACKWARD.
 * `in` and `out` are the starts of two different scratch arrays. The context keeps the plan. */
TP_CHECKED tp_status tp_fast_fft(tp_context *ctx, size_t length, int sign, double complex *in,
                                 double complex *out);

/* A quick length of at least `least`. */
size_t tp_fast_fft_length(size_t least);

#endif
