#include "verify/study/tally.h"

#include <math.h>

/* Welford's update. */
void tp_tally_add(tp_tally *tally, double x, double y) {
    if (isnan(x))
        return;
    const double dx = x - tally->x, dy = y - tally->y;
    tally->n++;
    tally->x += dx / tally->n;
    tally->y += dy / tally->n;
    tally->xx += dx * (x - tally->x);
    tally->xy += dx * (y - tally->y);
    tally->yy += dy * (y - tally->y);
}

/* The 97.5% point of Student's t for n trials: a table, and then Fisher's series in 1/(n - 1). */
static double student(double n) {
    static const double few[] = {NAN, NAN, 12.706205, 4.302653, 3.182446, 2.776445, 2.570582};
    if (n < 7)
        return few[(int)n];
    const double v = 1 / (n - 1);
    return TP_NORMAL_95 + v * (2.3722712 + v * (2.8224986 + v * (2.5558497 + v * 1.5895341)));
}

/* Half the interval of a mean, from the sum of squared deviations. */
static double half_width(double squares, double n) {
    return student(n) * sqrt(fmax(squares, 0) / (n * (n - 1)));
}

tp_estimate tp_tally_mean(const tp_tally *tally) {
    const double half = half_width(tally->xx, tally->n), mean = tally->n > 0 ? tally->x : NAN;
    return (tp_estimate){mean, mean - half, mean + half};
}

static double effective_size(const tp_tally *tally, double p) {
    const double n = tally->n, squares = tally->xx - 2 * p * tally->xy + p * p * tally->yy;
    if (tally->y <= 1 || !(squares > 1e-12 * tally->xx) || p <= 0 || p >= 1)
        return n;
    const double half = half_width(squares, n) / tally->y;
    return fmax(n, fmin(n * tally->y, p * (1 - p) * TP_NORMAL_95 * TP_NORMAL_95 / (half * half)));
}

tp_estimate tp_tally_share(const tp_tally *tally) {
    if (tally->n == 0)
        return (tp_estimate){NAN, NAN, NAN};
    const double p = fmin(tally->x / tally->y, 1);
    const double w = TP_NORMAL_95 * TP_NORMAL_95 / effective_size(tally, p);
    const double centre = p + w / 2, half = sqrt(w * p * (1 - p) + w * w / 4);
    return (tp_estimate){p, p > 0 ? (centre - half) / (1 + w) : 0,
                         p < 1 ? (centre + half) / (1 + w) : 1};
}

/* Symmetric in the logarithm, since means of squares are positive and skewed. */
static tp_estimate positive(double value, double half) {
    const double factor = value > 0 ? exp(half / value) : 1 + half;
    return (tp_estimate){value, value / factor, value * factor};
}

tp_estimate tp_tally_mean_square(const tp_tally *tally) {
    return positive(tally->n > 0 ? tally->y : NAN, half_width(tally->yy, tally->n));
}

/* (x - m)^2 = y - 2 m x + m^2. That cancels where the bias dwarfs the scatter, so the interval is
 * never narrower than that of a normal law. */
tp_estimate tp_tally_variance(const tp_tally *tally) {
    const double n = tally->n, m = tally->x, variance = n > 1 ? tally->xx / (n - 1) : NAN;
    const double squares = tally->yy - 4 * m * tally->xy + 4 * m * m * tally->xx;
    const double normal = 2 * n * variance * variance;
    return positive(variance,
                    half_width(squares > 1e-12 * tally->yy ? fmax(squares, normal) : normal, n));
}
