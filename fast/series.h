/* Sums of geometric series, term by term. */
#ifndef TP_FAST_SERIES_H
#define TP_FAST_SERIES_H

#include "core/context.h"

#include <complex.h>
#include <stddef.h>

/* The parts are kept apart, so that all advance together in vector registers. */
typedef struct {
    size_t count;
    double *re, *im, *ratio_re, *ratio_im;
} tp_fast_series;

/* Room for that many, as scratch. */
TP_CHECKED tp_status tp_fast_series_init(tp_context *ctx, size_t most, tp_fast_series *s);

/* For |ratio| <= 1. */
void tp_fast_series_append(tp_fast_series *s, double complex first, double complex ratio);

/* Adds term n < N of every series to out[n step], which uses them up. Terms below 1e-100 may be
 * dropped. */
void tp_fast_series_add(tp_fast_series s, size_t N, ptrdiff_t step, double complex *out);

#endif
