/* The modified Bessel functions as the Rice law needs them, for any x >= 0, without overflow. */
#ifndef TP_FAST_BESSEL_H
#define TP_FAST_BESSEL_H

typedef struct {
    double ratio;       /* R = I1/I0 */
    double deficit;     /* 1 - R */
    double slope;       /* R' */
    double cubic;       /* (x/2 - R)/x^3 */
    double cubic_slope; /* its derivative by x^2 */
} tp_bessel_ratio;

tp_bessel_ratio tp_fast_bessel_ratio(double x);

double tp_fast_log_i0(double x);
double tp_fast_log_i0_scaled(double x); /* ln I0(x) - x */

#endif
