/* The passes of correlation.c. For simd.c alone.
 *
 * All transforms have the sign +. Tables are stored in the order of use, as groups of EIGHT real
 * parts and their EIGHT imaginary parts. */
#ifndef TP_FAST_SIMD_CORRELATION_H
#define TP_FAST_SIMD_CORRELATION_H

#include "fast/simd.h"

#include <math.h>
#include <stdbool.h>

enum { EIGHT = 8 };

/* C's complex product tests for NaN, which keeps a loop from the vector units. */
typedef struct {
    double re, im;
} pair;

TP_LOOP pair plus(pair a, pair b) { return (pair){a.re + b.re, a.im + b.im}; }
TP_LOOP pair minus(pair a, pair b) { return (pair){a.re - b.re, a.im - b.im}; }
TP_LOOP pair times_i(pair a) { return (pair){-a.im, a.re}; }
TP_LOOP pair scaled(pair a, double by) { return (pair){a.re * by, a.im * by}; }

TP_LOOP pair times_entry(pair a, const double *entry) {
    return (pair){a.re * entry[0] - a.im * entry[EIGHT], a.re * entry[EIGHT] + a.im * entry[0]};
}

TP_LOOP void transform_four(pair a, pair b, pair c, pair d, pair *out, size_t step) {
    const pair sum = plus(a, c), other_sum = plus(b, d);
    const pair difference = minus(a, c), turned = times_i(minus(b, d));
    out[0] = plus(sum, other_sum);
    out[step] = plus(difference, turned);
    out[2 * step] = minus(sum, other_sum);
    out[3 * step] = minus(difference, turned);
}

/* The DFT of 2, 4 or 8 numbers, in place. */
TP_LOOP void transform(pair *x, size_t radix) {
    if (radix == 2) {
        const pair sum = plus(x[0], x[1]);
        x[1] = minus(x[0], x[1]);
        x[0] = sum;
    } else if (radix == 4) {
        transform_four(x[0], x[1], x[2], x[3], x, 1);
    } else {
        const pair a = minus(x[0], x[4]), b = minus(x[1], x[5]);
        const pair c = minus(x[2], x[6]), d = minus(x[3], x[7]);
        transform_four(plus(x[0], x[4]), plus(x[1], x[5]), plus(x[2], x[6]), plus(x[3], x[7]), x,
                       2);
        transform_four(a, scaled(plus(times_i(b), b), M_SQRT1_2), times_i(c),
                       scaled(minus(times_i(d), d), M_SQRT1_2), x + 1, 2);
    }
}

/* Transforms across `radix` parts, with the twiddles after that or, if `uniting`, before. */
TP_LOOP void pass(double *restrict re, double *restrict im, size_t radix, size_t part,
                  const double *restrict twiddles, bool uniting) {
    for (size_t first = 0; first < part; first += EIGHT, twiddles += 2 * EIGHT * (radix - 1)) {
        TP_INDEPENDENT
        for (size_t l = 0; l < EIGHT; l++) {
            pair v[EIGHT];
            TP_UNROLLED
            for (size_t k = 0; k < radix; k++)
                v[k] = (pair){re[k * part + first + l], im[k * part + first + l]};
            if (!uniting)
                transform(v, radix);
            TP_UNROLLED
            for (size_t k = 1; k < radix; k++)
                v[k] = times_entry(v[k], twiddles + 2 * EIGHT * (k - 1) + l);
            if (uniting)
                transform(v, radix);
            TP_UNROLLED
            for (size_t k = 0; k < radix; k++) {
                re[k * part + first + l] = v[k].re;
                im[k * part + first + l] = v[k].im;
            }
        }
    }
}

/* A constant radix lets each pass be unrolled. */
TP_LOOP void any_pass(tp_planes x, size_t radix, size_t part, const double *twiddles,
                      bool uniting) {
    if (radix == 2)
        pass(x.re, x.im, 2, part, twiddles, uniting);
    else if (radix == 4)
        pass(x.re, x.im, 4, part, twiddles, uniting);
    else
        pass(x.re, x.im, EIGHT, part, twiddles, uniting);
}

/* Decimation in frequency: the transform of part k then gives the frequencies k mod radix. */
TP_LOOP void divide(tp_planes x, size_t radix, size_t part, const double *twiddles) {
    any_pass(x, radix, part, twiddles, false);
}

/* Decimation in time, the transpose of that. */
TP_LOOP void unite(tp_planes x, size_t radix, size_t part, const double *twiddles) {
    any_pass(x, radix, part, twiddles, true);
}

/* Transforms TP_SHORT_CORRELATION numbers, multiplies by the spectrum and transforms again. */
TP_LOOP void correlate_short(tp_planes x, const double *twiddles, const double *spectrum) {
    pass(x.re, x.im, EIGHT, EIGHT, twiddles, false);
    TP_INDEPENDENT
    for (size_t l = 0; l < EIGHT; l++) {
        pair v[EIGHT];
        TP_UNROLLED
        for (size_t k = 0; k < EIGHT; k++)
            v[k] = (pair){x.re[EIGHT * l + k], x.im[EIGHT * l + k]};
        transform(v, EIGHT);
        TP_UNROLLED
        for (size_t k = 0; k < EIGHT; k++)
            v[k] = times_entry(v[k], spectrum + 2 * EIGHT * k + l);
        transform(v, EIGHT);
        TP_UNROLLED
        for (size_t k = 0; k < EIGHT; k++) {
            x.re[EIGHT * l + k] = v[k].re;
            x.im[EIGHT * l + k] = v[k].im;
        }
    }
    pass(x.re, x.im, EIGHT, EIGHT, twiddles, true);
}

/* These two conjugate if `sign` is -1. */
TP_LOOP void to_planes(const double complex *x, size_t count, double sign, tp_planes to) {
    const double *parts = (const double *)x;
#pragma omp simd
    for (size_t n = 0; n < count; n++) {
        to.re[n] = parts[2 * n];
        to.im[n] = sign * parts[2 * n + 1];
    }
}

TP_LOOP void from_planes(tp_planes from, size_t count, double sign, double complex *y) {
    double *parts = (double *)y;
#pragma omp simd
    for (size_t n = 0; n < count; n++) {
        parts[2 * n] = from.re[n];
        parts[2 * n + 1] = sign * from.im[n];
    }
}

#endif
