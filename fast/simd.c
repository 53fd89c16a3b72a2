/* Each loop is written once and compiled for each instruction set. */
#include "fast/simd.h"

#include <float.h>
#include <math.h>

#define LOOP_BODY static inline __attribute__((always_inline)) void

LOOP_BODY horner(const double complex *a, const double *weight, ptrdiff_t step, size_t degree,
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

LOOP_BODY repulsion(const double complex *z, size_t count, const tp_lanes *x, tp_lanes *out) {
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

LOOP_BODY modulate(double complex *x, const double complex *y, double sign, size_t count) {
    double *restrict f = (double *)x;
    const double *restrict s = (const double *)y;
    for (size_t m = 0; m < 2 * count; m += 2) {
        const double re = f[m], im = f[m + 1], s_im = sign * s[m + 1];
        f[m] = re * s[m] - im * s_im;
        f[m + 1] = im * s[m] + re * s_im;
    }
}

#define DEFINE_KERNELS(name, ...)                                                                  \
    __attribute__((__VA_ARGS__)) static void horner_##name(                                        \
        const double complex *a, const double *weight, ptrdiff_t step, size_t degree,              \
        const tp_lanes *x, tp_horner_lanes *out) {                                                 \
        horner(a, weight, step, degree, x, out);                                                   \
    }                                                                                              \
    __attribute__((__VA_ARGS__)) static void repulsion_##name(                                     \
        const double complex *z, size_t count, const tp_lanes *x, tp_lanes *out) {                 \
        repulsion(z, count, x, out);                                                               \
    }                                                                                              \
    __attribute__((__VA_ARGS__)) static void modulate_##name(                                      \
        double complex *x, const double complex *y, double sign, size_t count) {                   \
        modulate(x, y, sign, count);                                                               \
    }                                                                                              \
    static const tp_simd name = {#name, horner_##name, repulsion_##name, modulate_##name};

DEFINE_KERNELS(plain, noinline)
#ifdef __x86_64__
DEFINE_KERNELS(avx2, target("avx2,fma"))
DEFINE_KERNELS(avx512, target("avx512f,fma"))
#endif

const tp_simd *tp_fast_simd(size_t index) {
#ifdef __x86_64__
    if (__builtin_cpu_supports("avx512f") && index-- == 0)
        return &avx512;
    if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma") && index-- == 0)
        return &avx2;
#endif
    return index == 0 ? &plain : NULL;
}
