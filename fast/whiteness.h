/* How a residual departs from white noise. */
#ifndef TP_FAST_WHITENESS_H
#define TP_FAST_WHITENESS_H

#include "fast/lorentzians.h"

enum { TP_PROFILE_BLOCKS = 128 };

/* E|noise|^2 along the signal, in blocks that lengthen. Medians keep lines out of it. */
typedef struct {
    size_t count;
    size_t ends[TP_PROFILE_BLOCKS];
    double power[TP_PROFILE_BLOCKS];
} tp_fast_profile;

/* Median |DFT|^2/ln 2 of those samples under a Hann window, as a power a sample. */
TP_CHECKED tp_status tp_fast_median_power(tp_context *ctx, const double complex *r, size_t count,
                                          double *power);

TP_CHECKED tp_status tp_fast_noise_profile(tp_context *ctx, const double complex *r, size_t points,
                                           tp_fast_profile *profile);

/* The power that a line of this decay a sample meets: `mean`, unless the profile is above that
 * beyond chance, as in an apodised signal. */
double tp_fast_power_under(const tp_fast_profile *profile, double decay, double mean);

/* Whether no stretch of time or of frequency holds more power than chance allows. White noise of
 * E|noise|^2 = `power` fails less than once in a thousand. */
TP_CHECKED tp_status tp_fast_is_white(tp_context *ctx, const tp_fast_samples *samples,
                                      const double complex *r, double power, bool *white);

#endif
