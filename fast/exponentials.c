#include "fast/exponentials.h"

#include "fast/dense.h"
#include "fast/samples.h"

#include <math.h>
#include <string.h>

/* Subnormal numbers are slow in every product that follows. */
static double complex flushed(double complex z) { return tp_fast_abs2(z) < 1e-140 ? 0 : z; }

tp_fast_rate tp_fast_rate_of(double complex s, size_t points) {
    return (tp_fast_rate){s, cexp(s), flushed(cexp(s * (double)points))};
}

/* For |u| N < 3, where the closed form cancels: the sums up to n give those up to 2n. */
static void sums_by_doubling(double complex u, size_t points, double complex S[3]) {
    double n = 0;
    double complex power = 1;
    S[0] = S[1] = S[2] = 0;
    for (int bit = ilogb((double)points); bit >= 0; bit--) {
        S[2] += power * (S[2] + 2 * n * S[1] + n * n * S[0]);
        S[1] += power * (S[1] + n * S[0]);
        S[0] += power * S[0];
        n *= 2;
        if (points >> bit & 1) {
            power = cexp(u * n);
            S[0] += power;
            S[1] += n * power;
            S[2] += n * n * power;
            n++;
        }
        power = cexp(u * n);
    }
}

void tp_fast_overlaps(const tp_fast_rate *a, const tp_fast_rate *b, size_t points,
                      double complex sums[3]) {
    const double N = (double)points;
    const double complex x = conj(a->z) * b->z, end = conj(a->end) * b->end;
    double complex gap = 1 - x;
    if (tp_fast_abs2(gap) < fmax(1e-3, 4 / (N * N))) {
        const double decay = creal(a->s) + creal(b->s);
        const double turn = remainder(cimag(b->s) - cimag(a->s), 2 * M_PI), half = sin(turn / 2);
        if (tp_fast_abs2(gap) * N * N < 4) {
            sums_by_doubling(decay + I * turn, points, sums);
            return;
        }
        const double shrink = expm1(decay);
        gap = 2 * half * half * (1 + shrink) - shrink - I * (1 + shrink) * sin(turn);
    }
    const double complex inverse = conj(gap) * (1 / tp_fast_abs2(gap));
    sums[0] = (1 - end) * inverse;
    sums[1] = (x * sums[0] - N * end) * inverse;
    sums[2] = (x * (2 * sums[1] + sums[0]) - N * N * end) * inverse;
}

tp_status tp_fast_exponentials_init(tp_context *ctx, size_t points, size_t count,
                                    tp_fast_exponentials *e) {
    const size_t width = (size_t)1 << (ilogb((double)points) + 1) / 2;
    *e = (tp_fast_exponentials){points, count, width, (points + width - 1) / width};
    TP_SCRATCH(ctx, e->rates, count);
    TP_SCRATCH(ctx, e->fine, e->width * count);
    TP_SCRATCH(ctx, e->coarse, e->height * count);
    TP_SCRATCH(ctx, e->partial, e->height * count);
    TP_SCRATCH(ctx, e->padded, e->width * e->height);
    return TP_OK;
}

static void fill_powers(double complex z, size_t count, double complex *powers) {
    powers[0] = 1;
    for (size_t done = 1; done < count; done *= 2) {
        for (size_t i = 0; i < TP_MIN(done, count - done); i++)
            powers[done + i] = flushed(powers[i] * z);
        z = flushed(z * z);
    }
}

void tp_fast_exponentials_set(tp_fast_exponentials *e, const double complex *s) {
    for (size_t k = 0; k < e->count; k++) {
        e->rates[k] = tp_fast_rate_of(s[k], e->points);
        fill_powers(e->rates[k].z, e->width, e->fine + k * e->width);
        fill_powers(flushed(cexp(s[k] * (double)e->width)), e->height, e->coarse + k * e->height);
    }
}

void tp_fast_exponentials_residual(const tp_fast_exponentials *e, const double complex *g,
                                   const double complex *c, double complex *r) {
    for (size_t k = 0; k < e->count; k++)
        for (size_t j = k * e->height; j < (k + 1) * e->height; j++)
            e->partial[j] = g[k] * e->coarse[j];
    tp_fast_multiply(CblasNoTrans, CblasTrans, e->width, e->height, e->count, e->fine, e->width,
                     e->partial, e->height, e->padded);
    for (size_t n = 0; n < e->points; n++)
        r[n] = e->padded[n] - c[n];
}

void tp_fast_exponentials_project(const tp_fast_exponentials *e, int power, const double complex *r,
                                  double complex *moments) {
    memset(e->padded + e->points, 0, (e->width * e->height - e->points) * sizeof *r);
    double n = 0;
    for (size_t i = 0; i < e->points; i++, n++)
        e->padded[i] = r[i] * (power == 0 ? 1 : power == 1 ? n : n * n);
    tp_fast_multiply(CblasConjTrans, CblasNoTrans, e->height, e->count, e->width, e->padded,
                     e->width, e->fine, e->width, e->partial);
    for (size_t k = 0; k < e->count; k++) {
        cblas_zdotu_sub(e->height, e->partial + k * e->height, 1, e->coarse + k * e->height, 1,
                        moments + k);
        moments[k] = conj(moments[k]);
    }
}

void tp_fast_exponentials_gram(const tp_fast_exponentials *e, double complex *gram) {
    const size_t K = e->count, order = 2 * K;
    for (size_t k = 0; k < K; k++)
        for (size_t j = 0; j <= k; j++) {
            double complex sums[3];
            tp_fast_overlaps(e->rates + j, e->rates + k, e->points, sums);
            gram[k * order + j] = sums[0];
            gram[(K + k) * order + j] = sums[1];
            gram[(K + j) * order + k] = conj(sums[1]);
            gram[(K + k) * order + K + j] = sums[2];
        }
}
