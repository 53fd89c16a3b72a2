/* One Ritz triplet, roughly. It only chooses when to test convergence, which needs them all. */
#include "fast/lanczos.h"

#include <float.h>
#include <math.h>

/* The positive pivots of B B^T - s^2 I, in the differential form that keeps small values accurate
 * (Dhillon and Parlett 2004), count the singular values above s. */
static size_t count_above(const tp_fast_recurrence *r, double s) {
    size_t count = 0;
    double shift = -s * s;
    for (size_t j = 0; j < r->steps; j++) {
        const double pivot = r->alpha[j] * r->alpha[j] + shift;
        count += pivot > 0;
        shift = r->beta[j + 1] * r->beta[j + 1] * shift / pivot - s * s;
    }
    return count;
}

/* Bisects the logarithm. */
static double ritz_value(const tp_fast_recurrence *r, size_t index, double low, double high,
                         double accuracy) {
    while (high > low * (1 + accuracy)) {
        const double middle = sqrt(low * high);
        *(count_above(r, middle) > index ? &low : &high) = middle;
    }
    return high;
}

/* B^T x = s y and B y = s x, upwards from the last row: the direction in which a converging vector
 * grows. */
static double last_component(const tp_fast_recurrence *r, double s) {
    double x = 1, y = r->alpha[r->steps - 1] / s, square = 1;
    for (size_t j = r->steps - 1; j > 0 && square < 1e200; j--) {
        y = (s * x - r->alpha[j] * y) / r->beta[j];
        x = (s * y - r->beta[j] * x) / r->alpha[j - 1];
        square += x * x;
    }
    return 1 / sqrt(square);
}

double tp_fast_forecast_excess(const tp_fast_recurrence *r, size_t index, double rcond) {
    const double high = sqrt(r->captured), low = high * fmax(rcond, DBL_EPSILON);
    if (count_above(r, low) <= index)
        return 0;
    const double s = ritz_value(r, index, low, high, 1e-4);
    const double largest = ritz_value(r, 0, high / sqrt((double)r->steps), high, 0.2);
    const double residual = r->alpha[r->steps - 1] * r->beta[r->steps] * last_component(r, s) / s;
    return residual / (DBL_EPSILON * largest);
}
