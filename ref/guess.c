#include "ref/guess.h"

#include "core/numbers.h"

#include <float.h>
#include <lapacke.h>
#include <math.h>

static double part_to_double(const arb_t x, slong exponent) {
    TP_ARB(scaled);
    arf_mul_2exp_si(arb_midref(scaled), arb_midref(x), -exponent);
    return arf_get_d(arb_midref(scaled), ARF_RND_NEAR);
}

double complex tp_ref_to_double(const acb_t z, slong exponent) {
    return part_to_double(acb_realref(z), exponent) + I * part_to_double(acb_imagref(z), exponent);
}

void tp_ref_from_double(acb_t result, double complex x, slong exponent) {
    acb_set_d_d(result, creal(x), cimag(x));
    acb_mul_2exp_si(result, result, exponent);
}

slong tp_ref_exponent(acb_srcptr vector, slong count) {
    const slong range = WORD(1) << 40;
    slong exponent = -range;
    for (slong i = 0; i < 2 * count; i++)
        exponent = TP_MAX(exponent, arf_abs_bound_lt_2exp_si(arb_midref((arb_srcptr)vector + i)));
    return exponent > -range && exponent < range ? exponent : 0;
}

/* The centres of A 2^-exponent, as scratch. */
static tp_status centres(tp_context *ctx, const acb_mat_t A, double complex **a, slong *exponent) {
    const slong n = acb_mat_nrows(A);
    *exponent = tp_ref_exponent(acb_mat_entry(A, 0, 0), n * n);
    *exponent += *exponent % 2; /* even, for the square root */
    TP_SCRATCH(ctx, *a, n * (n + 1));
    for (slong i = 0; i < n; i++)
        for (slong j = 0; j < n; j++)
            (*a)[j * n + i] = tp_ref_to_double(acb_mat_entry(A, i, j), *exponent);
    return TP_OK;
}

/* Entries go to a common grid of 2^-56 of the largest, which keeps exact products short. */
static tp_status take(tp_context *ctx, lapack_int info, const double complex *a, slong exponent,
                      acb_mat_t A) {
    const slong n = acb_mat_nrows(A);
    if (info == LAPACK_WORK_MEMORY_ERROR)
        return TP_OUT_OF_MEMORY(ctx);
    if (info != 0 || tp_first_nonfinite((const double *)a, 2 * n * n) < (size_t)(2 * n * n))
        return TP_RETRY(ctx, "find a starting guess");
    double largest = DBL_MIN;
    for (slong i = 0; i < n * n; i++)
        largest = fmax(largest, fabs(creal(a[i])) + fabs(cimag(a[i])));
    const int grid = ilogb(largest) - 56;
    for (slong i = 0; i < n; i++)
        for (slong j = 0; j < n; j++) {
            const double complex x = a[j * n + i];
            tp_ref_from_double(acb_mat_entry(A, i, j),
                               rint(ldexp(creal(x), -grid)) + I * rint(ldexp(cimag(x), -grid)),
                               exponent + grid);
        }
    return TP_OK;
}

tp_status tp_ref_guess_inverse(tp_context *ctx, const acb_mat_t A, acb_mat_t inverse) {
    TP_SCOPE(ctx);
    const slong n = acb_mat_nrows(A);
    double complex *a;
    slong exponent;
    TP_TRY(centres(ctx, A, &a, &exponent));
    TP_NEW(ctx, lapack_int, pivots, n);
    lapack_int info = LAPACKE_zgetrf(LAPACK_COL_MAJOR, n, n, a, n, pivots);
    if (info == 0)
        info = LAPACKE_zgetri(LAPACK_COL_MAJOR, n, a, n, pivots);
    return take(ctx, info, a, -exponent, inverse);
}

tp_status tp_ref_guess_eigenvectors(tp_context *ctx, const acb_mat_t A, acb_mat_t X) {
    TP_SCOPE(ctx);
    const slong n = acb_mat_nrows(A);
    double complex *a;
    slong exponent;
    TP_TRY(centres(ctx, A, &a, &exponent));
    TP_NEW(ctx, double, values, n);
    for (slong i = 0; i < n * n; i++)
        a[i] = -a[i]; /* LAPACK's order is ascending */
    return take(ctx, LAPACKE_zheevd(LAPACK_COL_MAJOR, 'V', 'L', n, a, n, values), a, 0, X);
}

tp_status tp_ref_guess_cholesky(tp_context *ctx, const acb_mat_t A, acb_mat_t C) {
    TP_SCOPE(ctx);
    const slong n = acb_mat_nrows(A);
    double complex *a;
    slong exponent;
    TP_TRY(centres(ctx, A, &a, &exponent));
    const lapack_int info = LAPACKE_zpotrf(LAPACK_COL_MAJOR, 'L', n, a, n);
    for (slong j = 0; j < n; j++)
        for (slong i = 0; i < j; i++)
            a[j * n + i] = 0;
    return take(ctx, info, a, exponent / 2, C);
}

/* p'(z)/p(z), or 0 once p(z) is lost in rounding. The wide range of long double holds z^degree for
 * all but outlying roots, and those stay where they are. */
static long double complex log_slope(const long double complex *a, size_t degree,
                                     long double complex z) {
    const long double size = cabsl(z);
    long double complex value = 0, slope = 0;
    long double rounding = 0;
    for (size_t k = degree + 1; k-- > 0;) {
        slope = slope * z + value;
        value = value * z + a[k];
        rounding = rounding * size + fabsl(creall(a[k])) + fabsl(cimagl(a[k]));
    }
    return cabsl(value) > DBL_EPSILON * rounding ? slope / value : 0;
}

tp_status tp_ref_guess_roots(tp_context *ctx, acb_srcptr a, size_t degree, acb_ptr z) {
    enum { SWEEPS = 60 };
    TP_SCOPE(ctx);
    TP_NEW(ctx, long double complex, coefficients, degree + 1);
    TP_NEW(ctx, double complex, x, degree);
    TP_NEW(ctx, bool, settled, degree);
    const slong exponent = tp_ref_exponent(a, degree + 1);
    for (size_t k = 0; k <= degree; k++)
        coefficients[k] = tp_ref_to_double(a + k, exponent);
    for (size_t i = 0; i < degree; i++) {
        x[i] = tp_ref_to_double(z + i, 0);
        if (!(cabs(x[i]) > 1e-100 && cabs(x[i]) < 1e100) || coefficients[0] == 0 ||
            coefficients[degree] == 0)
            return TP_OK;
    }
    for (int sweep = 0; sweep < SWEEPS; sweep++)
        for (size_t i = 0; i < degree; i++) {
            if (settled[i])
                continue;
            const double complex pull = log_slope(coefficients, degree, x[i]);
            double complex push = 0;
            for (size_t j = 0; j < degree; j++) {
                const double complex gap = x[i] - x[j];
                push +=
                    j == i ? 0 : conj(gap) / (creal(gap) * creal(gap) + cimag(gap) * cimag(gap));
            }
            const double complex step = pull == 0 ? 0 : 1 / (pull - push);
            settled[i] = !(isfinite(cabs(step)) && cabs(step) > 1e-14 * cabs(x[i]));
            x[i] -= settled[i] ? 0 : step;
        }
    for (size_t i = 0; i < degree; i++)
        tp_ref_from_double(z + i, x[i], 0);
    return TP_OK;
}
