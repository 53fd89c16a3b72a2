/* The loops of polynomial rooting, on a block of points at once. For simd.c alone. */
#ifndef TP_FAST_SIMD_ROOTS_H
#define TP_FAST_SIMD_ROOTS_H

#include "fast/simd.h"

#include <float.h>
#include <math.h>

/* p(x) and p'(x) for p = sum of a[k step] x^k, k = 0 .. degree, with step 1 or -1. */
TP_LOOP void horner(const double complex *a, const double *weight, ptrdiff_t step, size_t degree,
                    const tp_lanes *x, tp_horner_lanes *out) {
    const tp_lanes at = *x;
    tp_lanes p = {{0}, {0}}, slope = {{0}, {0}};
    double modulus[TP_LANES], bound[TP_LANES] = {0};
    for (int l = 0; l < TP_LANES; l++)
        modulus[l] = sqrt(at.re[l] * at.re[l] + at.im[l] * at.im[l]);
    for (ptrdiff_t k = (ptrdiff_t)degree; k >= 0; k--) {
        const double a_re = creal(a[k * step]), a_im = cimag(a[k * step]), w = weight[k * step];
#pragma omp simd
        for (int l = 0; l < TP_LANES; l++) {
            const double s_re = p.re[l] + slope.re[l] * at.re[l] - slope.im[l] * at.im[l];
            slope.im[l] = p.im[l] + slope.re[l] * at.im[l] + slope.im[l] * at.re[l];
            slope.re[l] = s_re;
            const double p_re = a_re + p.re[l] * at.re[l] - p.im[l] * at.im[l];
            p.im[l] = a_im + p.re[l] * at.im[l] + p.im[l] * at.re[l];
            p.re[l] = p_re;
            bound[l] = w + bound[l] * modulus[l];
        }
    }
    out->value = p;
    out->slope = slope;
    for (int l = 0; l < TP_LANES; l++)
        out->bound[l] = bound[l];
}

/* The sum of 1/(x - z[j]) over the z[j] that differ from x. */
TP_LOOP void repulsion(const double complex *z, size_t count, const tp_lanes *x, tp_lanes *out) {
    const tp_lanes at = *x;
    tp_lanes sum = {{0}, {0}};
    for (size_t j = 0; j < count; j++) {
        const double z_re = creal(z[j]), z_im = cimag(z[j]);
#pragma omp simd
        for (int l = 0; l < TP_LANES; l++) {
            /* With DBL_MIN a point's own term is 0, and needs no branch. */
            const double re = at.re[l] - z_re, im = at.im[l] - z_im;
            const double inverse = 1 / (DBL_MIN + re * re + im * im);
            sum.re[l] += re * inverse;
            sum.im[l] -= im * inverse;
        }
    }
    *out = sum;
}

#endif
