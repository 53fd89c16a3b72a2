/* With its rows reversed the matrix is T[i][j] = c[K - 1 - i + j], which is Toeplitz. The first and
 * last columns of the inverse of each leading block follow from those of the block before it
 * (Levinson 1947, Trench 1964). */
#include "fast/levinson.h"

#include "fast/dense.h"

#include <math.h>
#include <string.h>

/* The most of a right-hand side, or of an error, that one solution may leave. */
static const double CONTRACTION = 1e-3;
enum { REFINEMENTS = 4 };

static double complex dot(size_t count, const double complex *a, const double complex *b) {
    double complex sum;
    cblas_zdotu_sub(count, a, 1, b, 1, &sum);
    return sum;
}

static void add_multiple(size_t count, double complex factor, const double complex *x,
                         double complex *y) {
    cblas_zaxpy(count, &factor, x, 1, y, 1);
}

/* For the block of order n, T first = pivot e_1 and T last = pivot e_n, with a 1 at the start of
 * `first` and at the end of `last`. A singular block leaves NaN. */
static tp_status recur(tp_context *ctx, const double complex *c, size_t K, size_t count,
                       const double complex *b, double complex *x) {
    TP_SCOPE(ctx);
    TP_NEW(ctx, double complex, first, K);
    TP_NEW(ctx, double complex, room, K);
    TP_NEW(ctx, double complex, old, K);
    double complex pivot = c[K - 1];
    first[0] = room[K - 1] = 1;
    memset(x, 0, K * count * sizeof *x);
    for (size_t n = 0; n < K; n++) {
        const double complex *row = c + K - 1 - n;
        double complex *last = room + K - 1 - n;
        if (n > 0) {
            const double complex below = dot(n, row, first), above = dot(n, c + K, last + 1);
            memcpy(old, first, n * sizeof *old);
            add_multiple(n, -below / pivot, last + 1, first + 1);
            add_multiple(n, -above / pivot, old, last);
            pivot -= below * (above / pivot);
        }
        for (size_t i = 0; i < count; i++)
            add_multiple(n + 1, (b[i * K + K - 1 - n] - dot(n, row, x + i * K)) / pivot, last,
                         x + i * K);
    }
    return TP_OK;
}

/* r = b - H x, and its length. */
static double residual(const double complex *c, size_t K, const double complex *b,
                       const double complex *x, double complex *r) {
    for (size_t i = 0; i < K; i++)
        r[i] = b[i] - dot(K, c + i, x);
    return tp_fast_norm(K, r);
}

tp_status tp_fast_levinson(tp_context *ctx, const double complex *c, size_t K, double rounding,
                           size_t count, const double complex *b, double complex *x, bool *solved) {
    TP_SCOPE(ctx);
    TP_NEW(ctx, double complex, r, K);
    TP_NEW(ctx, double complex, change, K);
    *solved = false;
    TP_TRY(recur(ctx, c, K, count, b, x));
    for (size_t i = count; i-- > 0;)
        if (!(residual(c, K, b + i * K, x + i * K, r) <= CONTRACTION * tp_fast_norm(K, b + i * K)))
            return TP_OK;
    double before = tp_fast_norm(K, x);
    for (int step = 0; step < REFINEMENTS && !*solved; step++) {
        TP_TRY(recur(ctx, c, K, 1, r, change));
        const double size = tp_fast_norm(K, change);
        if (!(size <= CONTRACTION * before))
            break;
        before = size;
        add_multiple(K, 1, change, x);
        *solved = residual(c, K, b, x, r) <= rounding * sqrt((double)K) * tp_fast_norm(K, x);
    }
    return TP_OK;
}
