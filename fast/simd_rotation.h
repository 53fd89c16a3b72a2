/* (x, y) becomes (c x + s y, conj(c) y - conj(s) x), for |c|^2 + |s|^2 = 1. For simd.c alone. */
#ifndef TP_FAST_SIMD_ROTATION_H
#define TP_FAST_SIMD_ROTATION_H

#include "fast/simd.h"

TP_LOOP void rotate(double *x, double *y, double complex c, double complex s) {
    const double x0 = x[0], x1 = x[1], y0 = y[0], y1 = y[1];
    const double cr = creal(c), ci = cimag(c), sr = creal(s), si = cimag(s);
    x[0] = cr * x0 + -ci * x1 + sr * y0 + -si * y1;
    x[1] = cr * x1 + ci * x0 + sr * y1 + si * y0;
    y[0] = cr * y0 + ci * y1 + -sr * x0 + -si * x1;
    y[1] = cr * y1 + -ci * y0 + -sr * x1 + si * x0;
}

TP_LOOP void rotate_columns(double complex *x, double complex *y, size_t count, double complex c,
                            double complex s) {
    TP_INDEPENDENT
    for (size_t i = 0; i < count; i++)
        rotate((double *)(x + i), (double *)(y + i), c, s);
}

/* The row that starts at x, and the one below it. */
TP_LOOP void rotate_rows(double complex *x, size_t stride, size_t count, double complex c,
                         double complex s) {
    for (size_t j = 0; j < count; j++, x += stride)
        rotate((double *)x, (double *)(x + 1), c, s);
}

#endif
