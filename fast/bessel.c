/* Power series up to x = 20. From there on the asymptotic series reach rounding before they turn.
 */
#include "fast/bessel.h"

#include <math.h>

static const double ASYMPTOTIC = 20;

/* F[n] = I_n(x)/(x/2)^n, but F[0] without its first term, 1. dF[n]/dx^2 = F[n + 1]/4. */
static void power_series(double x, double F[4]) {
    const double y = x * x / 4;
    double term = 1, a = 1, b = 1.0 / 2, c = 1.0 / 3;
    F[0] = F[1] = F[2] = F[3] = 0;
    for (int k = 4; term > 0x1p-56 * F[0]; k++) {
        F[1] += term * a;
        F[2] += term * a * b;
        F[3] += term * a * b * c;
        term *= y * a * a;
        F[0] += term;
        a = b;
        b = c;
        c = 1.0 / k;
    }
}

/* I0 and I0 - I1 over exp(x)/sqrt(2 pi x), and -x times their derivatives. No term is negative. */
typedef struct {
    double i0, i0_slope, gap, gap_slope;
} expansion;

static expansion asymptotic_series(double x) {
    expansion e = {.i0 = 1};
    double term = 1;
    for (int k = 1; k < 2 * ASYMPTOTIC && k * k * term > 0x1p-56 * e.gap; k++) {
        const double gap = term * (2 * k - 1) / (2 * x);
        term = gap * (2 * k - 1) / (4 * k);
        e.i0 += term;
        e.i0_slope += k * term;
        e.gap += gap;
        e.gap_slope += k * gap;
    }
    return e;
}

tp_bessel_ratio tp_fast_bessel_ratio(double x) {
    if (x < ASYMPTOTIC) {
        double F[4];
        power_series(x, F);
        const double i0 = 1 + F[0], over_x = F[1] / (2 * i0), R = x * over_x;
        return (tp_bessel_ratio){R, 1 - R, 1 - over_x - R * R, F[2] / (8 * i0),
                                 (F[3] * i0 - F[2] * F[1]) / (32 * i0 * i0)};
    }
    const expansion e = asymptotic_series(x);
    const double C = e.gap / e.i0, R = 1 - C, t = x * x, cubic = (0.5 - R / x) / t;
    const double slope = (e.gap_slope - C * e.i0_slope) / (x * e.i0);
    return (tp_bessel_ratio){R, C, slope, cubic, ((R / x - slope) / (2 * t) - cubic) / t};
}

double tp_fast_log_i0(double x) {
    if (x >= ASYMPTOTIC)
        return x + tp_fast_log_i0_scaled(x);
    double F[4];
    power_series(x, F);
    return log1p(F[0]);
}

double tp_fast_log_i0_scaled(double x) {
    return x < ASYMPTOTIC ? tp_fast_log_i0(x) - x
                          : log(asymptotic_series(x).i0 / sqrt(2 * M_PI * x));
}
