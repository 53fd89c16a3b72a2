/* Inner loops for the vector units. Their bodies, in simd_*.h, say what each does. */
#ifndef TP_FAST_SIMD_H
#define TP_FAST_SIMD_H

#include <complex.h>
#include <stddef.h>

#define TP_LOOP static inline __attribute__((always_inline))

/* The rounds of the next loop do not overlap. `omp simd` would keep its arrays out of registers. */
#ifdef __clang__
#define TP_INDEPENDENT _Pragma("clang loop vectorize(assume_safety) unroll(disable)")
#else
#define TP_INDEPENDENT _Pragma("GCC ivdep") _Pragma("GCC unroll 1")
#endif

/* The next loop has at most 8 rounds, and is written out. Given a count, clang would unroll before
 * it knows the radix, and then fail to vectorise the loop around. */
#ifdef __clang__
#define TP_UNROLLED _Pragma("clang loop unroll(full)")
#else
#define TP_UNROLLED _Pragma("GCC unroll 8")
#endif

enum { TP_LANES = 16 };

typedef struct {
    double re[TP_LANES], im[TP_LANES];
} tp_lanes;

typedef struct {
    tp_lanes value, slope;
    double bound[TP_LANES]; /* the sum of weight[k] |x|^k */
} tp_horner_lanes;

/* Complex numbers with their parts in two arrays. */
typedef struct {
    double *re, *im;
} tp_planes;

/* The length of the circular correlations that longer ones are divided into. */
enum { TP_SHORT_CORRELATION = 64 };

/* X(.., name, parameters, their names) */
#define TP_LOOPS(X, ...)                                                                           \
    X(__VA_ARGS__, horner,                                                                         \
      (const double complex *a, const double *weight, ptrdiff_t step, size_t degree,               \
       const tp_lanes *x, tp_horner_lanes *out),                                                   \
      (a, weight, step, degree, x, out))                                                           \
    X(__VA_ARGS__, repulsion,                                                                      \
      (const double complex *z, size_t count, const tp_lanes *x, tp_lanes *out),                   \
      (z, count, x, out))                                                                          \
    X(__VA_ARGS__, rotate_columns,                                                                 \
      (double complex *x, double complex *y, size_t count, double complex c, double complex s),    \
      (x, y, count, c, s))                                                                         \
    X(__VA_ARGS__, rotate_rows,                                                                    \
      (double complex *x, size_t stride, size_t count, double complex c, double complex s),        \
      (x, stride, count, c, s))                                                                    \
    X(__VA_ARGS__, to_planes, (const double complex *x, size_t count, double sign, tp_planes to),  \
      (x, count, sign, to))                                                                        \
    X(__VA_ARGS__, from_planes, (tp_planes from, size_t count, double sign, double complex *y),    \
      (from, count, sign, y))                                                                      \
    X(__VA_ARGS__, divide, (tp_planes x, size_t radix, size_t part, const double *twiddles),       \
      (x, radix, part, twiddles))                                                                  \
    X(__VA_ARGS__, unite, (tp_planes x, size_t radix, size_t part, const double *twiddles),        \
      (x, radix, part, twiddles))                                                                  \
    X(__VA_ARGS__, correlate_short, (tp_planes x, const double *twiddles, const double *spectrum), \
      (x, twiddles, spectrum))

#define TP_LOOP_MEMBER(unused, name, parameters, arguments)                                        \
    void(*name) parameters; /* NOLINT(bugprone-macro-parentheses): a declaration */

typedef struct {
    const char *name;
    TP_LOOPS(TP_LOOP_MEMBER, )
} tp_simd;

/* The kernels that this processor can run: the fastest at 0, the plain ones last, then NULL. */
const tp_simd *tp_fast_simd(size_t index);

#endif
