/* Sums over the samples n < N of the exponentials exp(s n), for several rates s at once. */
#ifndef TP_FAST_EXPONENTIALS_H
#define TP_FAST_EXPONENTIALS_H

#include "core/context.h"

#include <complex.h>

/* A rate with z = exp(s) and z^N. */
typedef struct {
    double complex s, z, end;
} tp_fast_rate;

tp_fast_rate tp_fast_rate_of(double complex s, size_t points);

/* sums[m] = sum of n^m conj(exp(a n)) exp(b n) for m = 0, 1, 2, in closed form. */
void tp_fast_overlaps(const tp_fast_rate *a, const tp_fast_rate *b, size_t points,
                      double complex sums[3]);

/* With n = i + width j, exp(s n) = fine[i] coarse[j]. That turns each sum into a matrix product. */
typedef struct {
    size_t points, count, width, height;
    tp_fast_rate *rates;
    double complex *fine, *coarse, *partial, *padded;
} tp_fast_exponentials;

/* Room for `count` rates, as scratch. */
TP_CHECKED tp_status tp_fast_exponentials_init(tp_context *ctx, size_t points, size_t count,
                                               tp_fast_exponentials *e);
void tp_fast_exponentials_set(tp_fast_exponentials *e, const double complex *s);

/* r[n] = sum of g[k] exp(s[k] n) - c[n] */
void tp_fast_exponentials_residual(const tp_fast_exponentials *e, const double complex *g,
                                   const double complex *c, double complex *r);

/* moments[k] = sum of n^power conj(exp(s[k] n)) r[n] */
void tp_fast_exponentials_project(const tp_fast_exponentials *e, int power, const double complex *r,
                                  double complex *moments);

/* The upper triangle of B^H B, of order 2 count, for the columns exp(s n) and then n exp(s n). */
void tp_fast_exponentials_gram(const tp_fast_exponentials *e, double complex *gram);

#endif
