#include "fast/series.h"

#include <math.h>

tp_status tp_fast_series_init(tp_context *ctx, size_t most, tp_fast_series *s) {
    TP_NEW(ctx, double, parts, 4 * most);
    *s = (tp_fast_series){0, parts, parts + most, parts + 2 * most, parts + 3 * most};
    return TP_OK;
}

void tp_fast_series_append(tp_fast_series *s, double complex first, double complex ratio) {
    s->re[s->count] = creal(first);
    s->im[s->count] = cimag(first);
    s->ratio_re[s->count] = creal(ratio);
    s->ratio_im[s->count++] = cimag(ratio);
}

void tp_fast_series_add(tp_fast_series s, size_t N, ptrdiff_t step, double complex *out) {
    for (size_t n = 0; n < N && s.count > 0; n++) {
        /* Terms that have died away would turn subnormal, which is slow. */
        for (size_t k = 0; n % 32 == 0 && k < s.count; k++)
            if (fabs(s.re[k]) + fabs(s.im[k]) < 1e-100)
                s.re[k] = s.im[k] = 0;
        double re = 0, im = 0;
#pragma omp simd reduction(+ : re, im)
        for (size_t k = 0; k < s.count; k++) {
            const double a = s.re[k], b = s.im[k];
            re += a;
            im += b;
            s.re[k] = a * s.ratio_re[k] - b * s.ratio_im[k];
            s.im[k] = a * s.ratio_im[k] + b * s.ratio_re[k];
        }
        out[(ptrdiff_t)n * step] += re + I * im;
    }
}
