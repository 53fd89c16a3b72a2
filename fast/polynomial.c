#include "fast/polynomial.h"

#include "fast/samples.h"
#include "fast/simd.h"

#include <float.h>
#include <math.h>

double tp_fast_argument(double complex z) {
    const double angle = carg(z);
    return angle == -M_PI ? M_PI : angle + 0.0;
}

int tp_fast_by_argument(const void *left, const void *right) {
    const double complex a = *(const double complex *)left, b = *(const double complex *)right;
    const double difference = tp_fast_argument(a) - tp_fast_argument(b);
    const double order = difference != 0 ? difference : cabs(b) - cabs(a);
    return (order > 0) - (order < 0);
}

/* Outside the unit circle p(z) = z^n r(u), with u = 1/z and r the reversed polynomial, and then
 * p'(z)/z^n = u (n r(u) - u r'(u)). */
static void evaluate_block(const double complex *a, const double *weight, size_t degree,
                           bool outside, const double complex *z, const size_t *which, size_t count,
                           tp_fast_value *values) {
    tp_lanes x = {{0}, {0}};
    tp_horner_lanes out;
    for (size_t l = 0; l < count; l++) {
        const double complex point = outside ? 1 / z[which[l]] : z[which[l]];
        x.re[l] = creal(point);
        x.im[l] = cimag(point);
    }
    const size_t start = outside ? degree : 0;
    tp_fast_simd(0)->horner(a + start, weight + start, outside ? -1 : 1, degree, &x, &out);
    for (size_t l = 0; l < count; l++) {
        const double complex u = x.re[l] + I * x.im[l];
        const double complex value = out.value.re[l] + I * out.value.im[l];
        const double complex slope = out.slope.re[l] + I * out.slope.im[l];
        values[which[l]] =
            (tp_fast_value){value, outside ? u * ((double)degree * value - u * slope) : slope,
                            DBL_EPSILON * (2 * out.bound[l] + cabs(u * slope))};
    }
}

tp_status tp_fast_evaluate(tp_context *ctx, const double complex *a, size_t degree,
                           const double complex *z, size_t count, tp_fast_value *values) {
    TP_SCOPE(ctx);
    TP_NEW(ctx, double, weight, degree + 1);
    for (size_t k = 0; k <= degree; k++)
        weight[k] = fabs(creal(a[k])) + fabs(cimag(a[k]));
    for (int outside = 0; outside <= 1; outside++) {
        size_t which[TP_LANES], filled = 0;
        for (size_t i = 0; i < count; i++) {
            if ((tp_fast_abs2(z[i]) > 1) == outside)
                which[filled++] = i;
            if (filled == TP_LANES || (filled > 0 && i + 1 == count)) {
                evaluate_block(a, weight, degree, outside, z, which, filled, values);
                filled = 0;
            }
        }
    }
    return TP_OK;
}
