/* The Rice law, and samples of it. */
#ifndef TP_FAST_RICE_LAW_H
#define TP_FAST_RICE_LAW_H

#include "fast/column.h"

typedef struct {
    size_t count;
    double *z; /* scratch; in units of 2^exponent, like all that follows */
    int exponent;
    double m1, m2, variance; /* the means of z, z^2 and (z - m1)^2 */
} tp_fast_magnitudes;

TP_CHECKED tp_status tp_fast_load_magnitudes(tp_context *ctx, const tp_array *column,
                                             tp_fast_magnitudes *m);

/* With R = I1/I0 and Q(x) = (x/2 - R)/x^3 at x = beta z, the means of these: */
typedef struct {
    double ratio, deficit; /* z R and z (1 - R) */
    double slope;          /* z^2 R' */
    double cubic;          /* z^4 Q */
    double cubic_slope;    /* its derivative by beta^2 */
} tp_fast_rice_means;

tp_fast_rice_means tp_fast_rice_means_at(const tp_fast_magnitudes *m, double beta);

/* ln(f(z)/z), which is finite at z = 0. */
double tp_fast_rice_log_kernel(double z, double r, double sigma2);

/* Of the samples in their own units; NaN if one of them is 0. */
double tp_fast_rice_log_likelihood(const tp_fast_magnitudes *m, double r, double sigma2);

/* For sigma = 1 and r = snr. */
typedef struct {
    double moments[4], variance; /* E Z to E Z^4 */
    double rr, rv, vv;           /* information of one sample about r and v = sigma2 */
    double determinant;          /* of that */
} tp_fast_rice_law;

tp_fast_rice_law tp_fast_rice_law_at(double snr);

/* The relative error of those and of the Bessel ratios. */
#define TP_FAST_RICE_ROUNDING 2e-13

/* The r and sigma2 of the global maximum, for samples that are not all equal. */
typedef struct {
    double r, sigma2;
    double error; /* relative */
} tp_fast_rice_fit;

TP_CHECKED tp_status tp_fast_rice_search(tp_context *ctx, const tp_fast_magnitudes *m,
                                         tp_fast_rice_fit *fit);

#endif
