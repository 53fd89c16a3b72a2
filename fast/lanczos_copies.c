/* A Krylov space holds each singular value once, so Lanczos can converge without the further copies
 * of a repeated one. A value that differs by more than rounding keeps its neighbour from
 * converging, and is found. Looking for copies takes a second process, so it is kept for signals
 * with a symmetry that makes values exactly equal. Noise in every sample leaves none. */
#include "fast/accuracy.h"
#include "fast/lanczos.h"
#include "fast/samples.h"

#include <math.h>

/* Relative differences below this may be rounding. */
static const double EQUAL = 1e-12;

/* If only every d-th sample is there, H falls into d blocks, some alike. If the moduli repeat after
 * the shorter side, H may be made of circulants, whose values are the heights of a spectrum. */
static bool looks_symmetric(const double complex *c, size_t rows, size_t columns) {
    const size_t points = rows + columns - 1, period = TP_MIN(rows, columns);
    double largest = 0;
    for (size_t n = 0; n < points; n++)
        largest = TP_MAX(largest, tp_fast_abs2(c[n]));
    size_t present = 0, end = 0;
    bool periodic = true;
    for (size_t n = 0; n < points; n++) {
        const double square = tp_fast_abs2(c[n]);
        if (square > EQUAL * EQUAL * largest) {
            present++;
            end = n + 1;
        }
        if (periodic && n >= period)
            periodic = fabs(square - tp_fast_abs2(c[n - period])) <= sqrt(EQUAL) * largest;
    }
    return periodic || 2 * present <= end + 1;
}

/* The largest singular value of H (I - V V^H), for the right vectors V of the subspace. */
static tp_status largest_left_out(tp_context *ctx, tp_fast_hankel hankel,
                                  tp_fast_subspace *subspace, double *largest) {
    TP_SCOPE(ctx);
    double complex *v;
    TP_TRY(tp_fast_right_vectors(ctx, &hankel, subspace, &v));
    TP_TRY(tp_fast_hankel_project(ctx, &hankel, v, subspace->rank));
    double s[2] = {0};
    tp_fast_subspace rest = {.rows = hankel.rows, .engine = TP_ENGINE_LANCZOS, .s = s};
    TP_SCRATCH(ctx, rest.u, hankel.rows);
    TP_TRY(tp_fast_lanczos(ctx, &hankel, 1, DBL_EPSILON, &rest));
    *largest = s[0];
    return TP_OK;
}

tp_status tp_fast_look_for_copies(tp_context *ctx, const double complex *c,
                                  const tp_fast_hankel *hankel, size_t order,
                                  tp_fast_subspace *subspace, bool *missed) {
    const size_t K = subspace->rank;
    double *s = subspace->s, left = hankel->frobenius2 * (1 + EQUAL), next;
    *missed = false;
    for (size_t k = 0; k < K; k++)
        left -= s[k] * s[k];
    if (K == 0 || left < s[K - 1] * s[K - 1] || !looks_symmetric(c, hankel->rows, hankel->columns))
        return TP_OK;
    TP_TRY(largest_left_out(ctx, *hankel, subspace, &next));
    /* A copy of the last value matters only if there was room for it. Otherwise it closes the gap
     * on which the estimate of the error rests. */
    const double slack = 16 * TP_FAST_ROUNDING * sqrt(hankel->frobenius2);
    *missed = next > (K < order ? fmax(s[K - 1] - slack, s[K] + slack) : s[K - 1] + slack);
    s[K] = fmin(fmax(s[K], next), s[K - 1]);
    return TP_OK;
}
