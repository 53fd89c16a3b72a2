/* Spectra on a grid of `bins` frequencies. Arrays are scratch, in the order of a DFT's output. */
#ifndef TP_FAST_SPECTRUM_H
#define TP_FAST_SPECTRUM_H

#include "core/spectrum.h"
#include "fast/rational.h"

/* How far a frequency lies inside the region, both in cycles a sample; negative outside. */
double tp_fast_region_depth(const tp_region *region, double cycles);

/* Which bins lie in the region. It is an error if none does. */
TP_CHECKED tp_status tp_fast_region_bins(tp_context *ctx, const tp_region *region, size_t bins,
                                         bool **inside);

/* The sum of a[n] exp(sign 2 pi i m n/bins) over n < count, for each bin m. */
TP_CHECKED tp_status tp_fast_on_grid(tp_context *ctx, const double complex *a, size_t count,
                                     size_t bins, int sign, double complex **values);

/* The largest distance between two arrays, over the largest modulus of the first. */
double tp_fast_deviation(const double complex *values, const double complex *others, size_t count);

/* Starts the table "spectrum", with its frequencies, ppm and the DFT of the samples. */
TP_CHECKED tp_status tp_fast_put_grid(tp_context *ctx, const tp_fast_samples *samples, size_t bins,
                                      tp_result *result);

/* A further column, from values in the units of the scaled samples. */
TP_CHECKED tp_status tp_fast_put_spectrum(tp_context *ctx, const char *key,
                                          const double complex *values, size_t bins, double scale,
                                          tp_result *result);

/* The column "non_parametric" from f[0], with the error that the probes after it show. */
TP_CHECKED tp_status tp_fast_put_quotient(tp_context *ctx, const tp_fast_rational *f, size_t bins,
                                          double scale, tp_result *result);

/* Adds TABLE.frequency_hz and, where there is such an axis, TABLE.ppm. */
TP_CHECKED tp_status tp_fast_put_frequencies(tp_context *ctx, const char *table,
                                             const double *cycles, size_t count, tp_result *result);

#endif
