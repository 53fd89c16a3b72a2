/* The definition of seeded noise. It is input, not a method: both branches add these very
 * doubles. Only operations that IEEE 754 rounds correctly are used, so no libm can change them. */
#include <truepole/synth.h>

#include <Random123/philox.h>
#include <math.h>

/* ln x = e ln 2 + 2 atanh((m - 1)/(m + 1)), for x = m 2^e with m near 1. */
static double portable_log(double x) {
    int exponent;
    double m = frexp(x, &exponent);
    if (m < M_SQRT1_2) {
        m *= 2;
        exponent--;
    }
    const double s = (m - 1) / (m + 1);
    double series = 0;
    for (int k = 23; k >= 1; k -= 2)
        series = series * (s * s) + 1.0 / k;
    return exponent * M_LN2 + 2 * s * series;
}

/* An odd multiple of 2^-52 in (-1, 1). */
static double symmetric_uniform(uint64_t bits) { return (double)(bits >> 11 | 1) * 0x1p-52 - 1; }

/* Marsaglia's polar method on Philox-4x64-10, key (seed, stream), counter (index, attempt). */
void tp_noise_pair(size_t seed, size_t stream, size_t index, double pair[2]) {
    const philox4x64_key_t key = {{seed, stream}};
    for (uint64_t attempt = 0;; attempt++) {
        const philox4x64_ctr_t counter = {{index, attempt, 0, 0}};
        const philox4x64_ctr_t bits = philox4x64(counter, key);
        const double u = symmetric_uniform(bits.v[0]), v = symmetric_uniform(bits.v[1]);
        const double s = u * u + v * v;
        if (s < 1) {
            const double factor = sqrt(-2 * portable_log(s) / s);
            pair[0] = u * factor;
            pair[1] = v * factor;
            return;
        }
    }
}
