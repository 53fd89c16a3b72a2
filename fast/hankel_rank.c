/* Tells an exactly singular Hankel matrix from one that is merely ill-conditioned. */
#include "fast/hankel.h"

#include <float.h>
#include <math.h>
#include <stdint.h>
#include <string.h>

/* Primes of the form 4k + 1, in which -1 has a square root; 3 is a non-residue of both. */
static const uint64_t PRIMES[] = {998244353, 1004535809};

static uint64_t power(uint64_t base, uint64_t exponent, uint64_t p) {
    uint64_t result = 1;
    for (; exponent; exponent /= 2, base = base * base % p)
        if (exponent % 2)
            result = result * base % p;
    return result;
}

/* x 2^1200 is an integer for every double. `scales` remembers the powers of two. */
enum { EXPONENTS = DBL_MAX_EXP + 1200 };

static uint64_t residue(double x, uint64_t p, uint32_t *scales) {
    int exponent;
    const uint64_t mantissa = (uint64_t)(frexp(fabs(x), &exponent) * 0x1p53);
    exponent += 1200 - 53;
    if (!scales[exponent])
        scales[exponent] = power(2, exponent, p);
    const uint64_t magnitude = mantissa % p * scales[exponent] % p;
    return x < 0 ? (p - magnitude) % p : magnitude;
}

/* The halves of the products are summed apart, so that nothing is reduced inside the loop. */
static uint64_t dot(size_t count, const uint32_t *a, const uint32_t *b, uint64_t p) {
    uint64_t low = 0, high = 0;
#pragma omp simd reduction(+ : low, high)
    for (size_t i = 0; i < count; i++) {
        const uint64_t product = (uint64_t)a[i] * b[i];
        low += product & UINT32_MAX;
        high += product >> 32;
    }
    return ((high % p << 32) + low % p) % p;
}

/* y += factor x. One division gives every quotient by p, or one less. */
static void add_multiple(size_t count, uint32_t factor, const uint32_t *x, uint32_t *y,
                         uint32_t p) {
    const uint32_t ratio = ((uint64_t)factor << 32) / p;
#pragma omp simd
    for (size_t i = 0; i < count; i++) {
        uint32_t sum = y[i] + factor * x[i] - (uint32_t)((uint64_t)ratio * x[i] >> 32) * p;
        sum -= sum >= p ? p : 0;
        y[i] = sum >= p ? sum - p : sum;
    }
}

/* Berlekamp-Massey finds the length l of the shortest linear recurrence that generates n terms of
 * s, which run backwards from s[0]. Their rank is min(full, l, n + 1 - l) and never falls with n,
 * so stopping at `full` keeps the work to O(count full). */
static tp_status modular_rank(tp_context *ctx, const uint32_t *s, size_t count, size_t full,
                              uint64_t p, size_t *rank) {
    TP_SCOPE(ctx);
    TP_NEW(ctx, uint32_t, current, count + 1);
    TP_NEW(ctx, uint32_t, previous, count + 1);
    TP_NEW(ctx, uint32_t, saved, count + 1);
    size_t length = 0, previous_length = 0, shift = 1, n = 0;
    uint64_t inverse_miss = current[0] = previous[0] = 1;
    for (; n < count && TP_MIN(length, n + 1 - length) < full; n++, shift++) {
        const uint64_t miss = dot(length + 1, current, s - n, p);
        if (miss == 0)
            continue;
        memcpy(saved, current, (length + 1) * sizeof *saved);
        add_multiple(previous_length + 1, p - miss * inverse_miss % p, previous, current + shift,
                     p);
        if (2 * length <= n) {
            memcpy(previous, saved, (length + 1) * sizeof *saved);
            previous_length = length;
            inverse_miss = power(miss, p - 2, p);
            length = n + 1 - length;
            shift = 0;
        }
    }
    *rank = TP_MIN(full, TP_MIN(length, n + 1 - length));
    return TP_OK;
}

tp_status tp_fast_hankel_rank(tp_context *ctx, const double complex *c, size_t rows, size_t columns,
                              size_t *rank) {
    TP_SCOPE(ctx);
    const size_t full = TP_MIN(rows, columns), count = rows + columns - 1;
    TP_NEW(ctx, uint32_t, s, count);
    *rank = 0;
    for (size_t k = 0; k < TP_LENGTH(PRIMES) && *rank < full; k++) {
        const uint64_t p = PRIMES[k], i = power(3, (p - 1) / 4, p);
        TP_NEW(ctx, uint32_t, scales, EXPONENTS);
        for (size_t n = 0; n < count; n++)
            s[count - 1 - n] =
                (residue(creal(c[n]), p, scales) + i * residue(cimag(c[n]), p, scales)) % p;
        size_t found;
        TP_TRY(modular_rank(ctx, s + count - 1, count, full, p, &found));
        *rank = TP_MAX(*rank, found);
    }
    return TP_OK;
}
