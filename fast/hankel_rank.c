/* Tells an exactly singular Hankel matrix from one that is merely ill-conditioned. */
#include "fast/hankel.h"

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

/* x 2^1200 is an integer for every double. */
static uint64_t residue(double x, uint64_t p) {
    int exponent;
    const uint64_t mantissa = (uint64_t)ldexp(frexp(fabs(x), &exponent), 53);
    const uint64_t magnitude = mantissa % p * power(2, exponent - 53 + 1200, p) % p;
    return x < 0 ? (p - magnitude) % p : magnitude;
}

/* Berlekamp-Massey: the length of the shortest linear recurrence that generates s. */
static tp_status linear_complexity(tp_context *ctx, const uint64_t *s, size_t count, uint64_t p,
                                   size_t *complexity) {
    TP_SCOPE(ctx);
    TP_NEW(ctx, uint64_t, current, count + 1);
    TP_NEW(ctx, uint64_t, previous, count + 1);
    TP_NEW(ctx, uint64_t, saved, count + 1);
    size_t length = 0, previous_length = 0, shift = 1;
    uint64_t previous_miss = current[0] = previous[0] = 1;
    for (size_t n = 0; n < count; n++, shift++) {
        uint64_t miss = 0;
        for (size_t i = 0; i <= length; i++)
            miss = (miss + current[i] * s[n - i]) % p;
        if (miss == 0)
            continue;
        const uint64_t factor = p - miss * power(previous_miss, p - 2, p) % p;
        memcpy(saved, current, (length + 1) * sizeof *saved);
        for (size_t i = 0; i <= previous_length; i++)
            current[i + shift] = (current[i + shift] + factor * previous[i]) % p;
        if (2 * length <= n) {
            memcpy(previous, saved, (length + 1) * sizeof *saved);
            previous_length = length;
            previous_miss = miss;
            length = n + 1 - length;
            shift = 0;
        }
    }
    *complexity = length;
    return TP_OK;
}

/* With l the linear complexity of the n samples, the rank is min(rows, columns, l, n + 1 - l). */
tp_status tp_fast_hankel_rank(tp_context *ctx, const double complex *c, size_t rows, size_t columns,
                              size_t *rank) {
    TP_SCOPE(ctx);
    const size_t full = TP_MIN(rows, columns), count = rows + columns - 1;
    TP_NEW(ctx, uint64_t, s, count);
    *rank = 0;
    for (size_t k = 0; k < TP_LENGTH(PRIMES) && *rank < full; k++) {
        const uint64_t p = PRIMES[k], i = power(3, (p - 1) / 4, p);
        for (size_t n = 0; n < count; n++)
            s[n] = (residue(creal(c[n]), p) + i * residue(cimag(c[n]), p)) % p;
        /* The leading square settles nearly every case, at a cost that a long signal cannot raise.
         */
        for (size_t used = 2 * full - 1; *rank < full; used = TP_MIN(2 * used, count)) {
            size_t l;
            TP_TRY(linear_complexity(ctx, s, used, p, &l));
            *rank = TP_MAX(*rank, TP_MIN(full, TP_MIN(l, used + 1 - l)));
            if (used == count)
                break;
        }
    }
    return TP_OK;
}
