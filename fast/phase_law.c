#include "fast/phase_law.h"

#include <math.h>

/* Below t = -2, phi(t) + t Phi(t) cancels. The ratios q[n] of successive moments of
 * exp(t z - z^2/2) obey q[n] = n/(q[n + 1] - t), which is stable downwards. */
static tp_fast_phase_law far_side(double snr, double t) {
    double q3 = 0;
    for (int n = 12 + (int)(500 / (t * t) - 20 / t); n >= 3; n--)
        q3 = n / (q3 - t);
    const double q2 = 2 / (q3 - t), q1 = 1 / (q2 - t);
    return (tp_fast_phase_law){log(q1 / (q1 - t) / (2 * M_PI)) - snr * snr / 2, q2, q2 - t,
                               1 - q2 * (q3 - q2)};
}

tp_fast_phase_law tp_fast_phase_law_at(double snr, double cosine, double sine) {
    const double t = snr * cosine, across = snr * sine, root = sqrt(2 * M_PI);
    if (t < -2)
        return far_side(snr, t);
    const double phi = exp(-t * t / 2) / root, Phi = erfc(-t * M_SQRT1_2) / 2;
    const double integral = phi + t * Phi, p = Phi / integral;
    return (tp_fast_phase_law){log(integral / root) - across * across / 2, t + p, p,
                               p * (p - phi / Phi)};
}
