#include "fast/whiteness.h"

#include "fast/fft.h"
#include "fast/median.h"

#include <math.h>

enum { FIRST_BLOCK = 32, SHORTEST_STRETCH = 4 };

/* The median power of m windowed samples has a relative variance of about this over m. */
static const double MEDIAN_VARIANCE = 3.3;
static const double SIGNIFICANT_DEVIATIONS = 4, FALSE_WARNINGS = 1e-3;

tp_status tp_fast_median_power(tp_context *ctx, const double complex *r, size_t count,
                               double *power) {
    TP_SCOPE(ctx);
    TP_NEW(ctx, double complex, windowed, count);
    double weight = 0;
    for (size_t n = 0; n < count; n++) {
        const double root = sin(M_PI * ((double)n + 0.5) / (double)count), w = root * root;
        windowed[n] = w * r[n];
        weight += w * w;
    }
    TP_TRY(tp_fast_median_bin(ctx, windowed, count, power));
    *power /= weight * M_LN2;
    return TP_OK;
}

tp_status tp_fast_noise_profile(tp_context *ctx, const double complex *r, size_t points,
                                tp_fast_profile *profile) {
    profile->count = 0;
    for (size_t begin = 0, length = FIRST_BLOCK; begin + length <= points;) {
        TP_TRY(tp_fast_median_power(ctx, r + begin, length, &profile->power[profile->count]));
        begin += length;
        profile->ends[profile->count++] = begin;
        if (begin >= 8 * length)
            length *= 2;
    }
    return TP_OK;
}

double tp_fast_power_under(const tp_fast_profile *profile, double decay, double mean) {
    double total = 0, power = 0, variance = 0, begin = 0;
    decay = fmax(decay, 1e-30);
    for (size_t b = 0; b < profile->count && decay * begin < 20; b++) {
        const double length = (double)profile->ends[b] - begin;
        const double weight = -exp(-2 * decay * begin) * expm1(-2 * decay * length);
        total += weight;
        power += weight * profile->power[b];
        variance += weight * weight * MEDIAN_VARIANCE / length;
        begin += length;
    }
    const bool raised = power > mean * (total + SIGNIFICANT_DEVIATIONS * sqrt(variance));
    return raised ? power / total : mean;
}

/* The mean of m powers exceeds q times its expectation with a chance below exp(-m (q - 1 - ln q)).
 * Returns the largest such exponent over stretches of 4, 8, 16, ... values. Destroys `ratio`. */
static double largest_excess(double *ratio, size_t count) {
    double largest = 0;
    for (size_t m = 1; count > 0; m *= 2, count /= 2) {
        for (size_t i = 0; m >= SHORTEST_STRETCH && i < count; i++)
            if (ratio[i] > 1)
                largest = fmax(largest, (double)m * (ratio[i] - 1 - log(ratio[i])));
        for (size_t i = 0; i < count / 2; i++)
            ratio[i] = (ratio[2 * i] + ratio[2 * i + 1]) / 2;
    }
    return largest;
}

tp_status tp_fast_is_white(tp_context *ctx, const tp_fast_samples *samples, const double complex *r,
                           double power, bool *white) {
    TP_SCOPE(ctx);
    const size_t N = samples->points;
    TP_NEW(ctx, double complex, copy, N);
    TP_NEW(ctx, double complex, spectrum, N);
    TP_NEW(ctx, double, in_time, N);
    TP_NEW(ctx, double, in_frequency, N);
    memcpy(copy, r, N * sizeof *r);
    TP_TRY(tp_fast_fft(ctx, N, FFTW_FORWARD, copy, spectrum));
    bool real = true;
    for (size_t n = 0; n < N; n++) {
        in_time[n] = tp_fast_abs2(r[n]) / power;
        in_frequency[n] = tp_fast_abs2(spectrum[n]) / ((double)N * power);
        real &= cimag(samples->c[n]) == 0;
    }
    /* There are fewer than N stretches, and a real sample is half a complex one. */
    const double excess =
        fmax(largest_excess(in_time, N) / (real ? 2 : 1), largest_excess(in_frequency, N));
    *white = excess < log((double)N / FALSE_WARNINGS);
    return TP_OK;
}
