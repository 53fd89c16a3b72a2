/* Inner loops for the vector units: those of polynomial rooting, on a block of points at once, and
 * the product of two spectra. */
#ifndef TP_FAST_SIMD_H
#define TP_FAST_SIMD_H

#include <complex.h>
#include <stddef.h>

enum { TP_LANES = 16 };

typedef struct {
    double re[TP_LANES], im[TP_LANES];
} tp_lanes;

typedef struct {
    tp_lanes value, slope;
    double bound[TP_LANES]; /* the sum of weight[k] |x|^k */
} tp_horner_lanes;

typedef struct {
    const char *name;
    /* p(x) and p'(x) for p = sum of a[k step] x^k, k = 0 .. degree, with step 1 or -1. */
    void (*horner)(const double complex *a, const double *weight, ptrdiff_t step, size_t degree,
                   const tp_lanes *x, tp_horner_lanes *out);
    /* The sum of 1/(x - z[j]) over the z[j] that differ from x. */
    void (*repulsion)(const double complex *z, size_t count, const tp_lanes *x, tp_lanes *out);
    /* x[m] times y[m], or times its conjugate if `sign` is -1. */
    void (*modulate)(double complex *x, const double complex *y, double sign, size_t count);
} tp_simd;

/* The kernels that this processor can run: the fastest at 0, the plain ones last, then NULL. */
const tp_simd *tp_fast_simd(size_t index);

#endif
