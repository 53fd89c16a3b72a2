/* Aberth's iteration: z_i -= 1/(p'(z_i)/p(z_i) - sum over j != i of 1/(z_i - z_j)). */
#include "fast/polynomial.h"
#include "fast/samples.h"
#include "fast/simd.h"

#include <math.h>

/* Each edge of the upper convex hull of (k, ln|a_k|) stands for as many roots as it is long, of a
 * modulus given by its slope (Bini 1996). */
static tp_status start_on_circles(tp_context *ctx, const double complex *a, size_t degree,
                                  double complex *z) {
    TP_SCOPE(ctx);
    TP_NEW(ctx, double, height, degree + 1);
    TP_NEW(ctx, size_t, hull, degree + 1);
    size_t corners = 0;
    for (size_t k = 0; k <= degree; k++) {
        if (a[k] == 0)
            continue;
        height[k] = log(cabs(a[k]));
        for (; corners >= 2; corners--) {
            const size_t i = hull[corners - 2], j = hull[corners - 1];
            if ((height[j] - height[i]) * (double)(k - i) >
                (height[k] - height[i]) * (double)(j - i))
                break;
        }
        hull[corners++] = k;
    }
    for (size_t edge = 1; edge < corners; edge++) {
        const size_t from = hull[edge - 1], count = hull[edge] - from;
        const double log_radius = (height[from] - height[from + count]) / (double)count;
        /* The offset keeps the start off the real axis, which a real polynomial never leaves. */
        const double offset = 0.7 + 2 * M_PI * (double)from / (double)degree;
        for (size_t i = 0; i < count; i++)
            z[from + i] = cexp(log_radius + I * (offset + 2 * M_PI * (double)i / (double)count));
    }
    return TP_OK;
}

/* Moves z[0 .. active - 1], each block seeing the new places of those before it. */
static bool sweep(double complex *z, size_t degree, size_t active, const tp_fast_value *p) {
    for (size_t first = 0; first < active; first += TP_LANES) {
        const size_t count = TP_MIN(active - first, TP_LANES);
        tp_lanes x = {{0}, {0}}, sum;
        for (size_t l = 0; l < count; l++) {
            x.re[l] = creal(z[first + l]);
            x.im[l] = cimag(z[first + l]);
        }
        tp_fast_simd(0)->repulsion(z, degree, &x, &sum);
        for (size_t l = 0, i = first; l < count; l++, i++) {
            if (p[i].value != 0)
                z[i] -= p[i].value / (p[i].slope - p[i].value * (sum.re[l] + I * sum.im[l]));
            /* Beyond these moduli the squares in the repulsion leave the range of double. */
            const double square = tp_fast_abs2(z[i]);
            if (!(square > 1e-250 && square < 1e250))
                return false;
        }
    }
    return true;
}

tp_status tp_fast_aberth(tp_context *ctx, const double complex *a, size_t degree, size_t sweeps,
                         double complex *roots) {
    TP_TRY(start_on_circles(ctx, a, degree, roots));
    return tp_fast_aberth_from(ctx, a, degree, sweeps, roots);
}

tp_status tp_fast_aberth_from(tp_context *ctx, const double complex *a, size_t degree,
                              size_t sweeps, double complex *roots) {
    TP_SCOPE(ctx);
    TP_NEW(ctx, tp_fast_value, p, degree);
    size_t active = degree;
    for (size_t done = 0; done < sweeps && active > 0; done++) {
        TP_TRY(tp_progress(ctx, "roots", 1 - (double)active / (double)degree));
        TP_TRY(tp_fast_evaluate(ctx, a, degree, roots, active, p));
        if (!sweep(roots, degree, active, p))
            break;
        /* A root whose value was down to rounding has had its last step, and goes to the back. */
        for (size_t i = active; i-- > 0;) {
            if (tp_fast_abs2(p[i].value * (1 / p[i].rounding)) > 4)
                continue;
            const double complex settled = roots[i];
            roots[i] = roots[--active];
            roots[active] = settled;
        }
    }
    if (active > 0)
        return TP_FAIL(ctx, TP_NOT_CONVERGED, "Aberth's iteration left %zu roots unsettled",
                       active);
    return TP_OK;
}
