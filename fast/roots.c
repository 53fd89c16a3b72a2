#include "fast/roots.h"

#include "fast/accuracy.h"
#include "fast/branch.h"
#include "fast/dense.h"
#include "fast/samples.h"

#include <math.h>
#include <stdlib.h>

/* Simple roots take 5 to 20 sweeps, and multiple ones about 35. */
enum { ABERTH_SWEEPS = 100 };

static tp_status companion_eigenvalues(tp_context *ctx, const double complex *a, size_t n,
                                       double complex *roots) {
    TP_SCOPE(ctx);
    TP_NEW(ctx, double complex, companion, (n * (n + 1)));
    for (size_t j = 0; j < n; j++) {
        companion[j * n] = -a[n - 1 - j] / a[n];
        if (j + 1 < n)
            companion[j * n + j + 1] = 1;
    }
    if (tp_first_nonfinite((const double *)companion, 2 * n * n) < 2 * n * n)
        return TP_FAIL(ctx, TP_NOT_CONVERGED, "the roots are beyond the range of double");
    return tp_fast_lapack(
        ctx, "zgeev",
        LAPACKE_zgeev(LAPACK_COL_MAJOR, 'N', 'N', n, companion, n, roots, NULL, 1, NULL, 1));
}

tp_status tp_fast_find_roots(tp_context *ctx, const double complex *a, size_t degree,
                             tp_roots_route route, double complex *roots, tp_roots_route *used) {
    for (; degree > 0 && *a == 0; a++, degree--)
        *roots++ = 0;
    tp_status status = TP_OK;
    if (degree > 0 && route == TP_ROOTS_ABERTH)
        status = tp_fast_aberth(ctx, a, degree, ABERTH_SWEEPS, roots);
    if (status == TP_NOT_CONVERGED)
        route = TP_ROOTS_EIGENVALUES;
    if (degree > 0 && route == TP_ROOTS_EIGENVALUES)
        status = companion_eigenvalues(ctx, a, degree, roots);
    if (used)
        *used = route;
    return status;
}

/* Roots whose error discs touch, directly or through others, form a cluster. */
static tp_status count_clusters(tp_context *ctx, const double complex *z, const double *error,
                                size_t count, double *sizes) {
    TP_SCOPE(ctx);
    TP_NEW(ctx, size_t, members, count);
    for (size_t first = 0; first < count; first++) {
        if (sizes[first] > 0)
            continue;
        size_t size = 0;
        sizes[members[size++] = first] = 1;
        for (size_t m = 0; m < size; m++)
            for (size_t j = first + 1, i = members[m]; j < count; j++)
                if (sizes[j] == 0 && sqrt(tp_fast_abs2(z[i] - z[j])) <= 2 * (error[i] + error[j]))
                    sizes[members[size++] = j] = 1;
        for (size_t m = 0; m < size; m++)
            sizes[members[m]] = (double)size;
    }
    return TP_OK;
}

tp_status tp_fast_roots(tp_context *ctx, const tp_input *input, const void *untyped,
                        tp_result *result) {
    const tp_roots_options *options = untyped;
    const tp_array *x = input->x;
    const size_t degree = x->rows * x->columns - 1;
    const double *parts = x->entries.values, scale = tp_fast_scale_of(parts, x->entries.count);
    TP_NEW(ctx, double complex, a, degree + 1);
    for (size_t k = 0; k <= degree; k++)
        a[k] = x->is_complex ? parts[2 * k] / scale + I * (parts[2 * k + 1] / scale)
                             : parts[k] / scale;
    for (size_t i = 0; i < x->entries.count; i++)
        if (parts[i] != 0 && !isnormal(parts[i] / scale))
            return TP_FAIL(ctx, TP_NOT_CONVERGED,
                           "the coefficients span more than the range of double: use --branch ref");

    tp_roots_route used;
    TP_NEW(ctx, double complex, z, degree);
    TP_TRY(tp_fast_find_roots(ctx, a, degree, options->route, z, &used));
    qsort(z, degree, sizeof *z, tp_fast_by_argument);

    TP_NEW(ctx, tp_fast_value, p, degree);
    TP_NEW(ctx, double, error, degree);
    TP_NEW(ctx, double, digits, degree);
    TP_NEW(ctx, double, clusters, degree);
    TP_TRY(tp_fast_evaluate(ctx, a, degree, z, degree, p));
    double worst = 0;
    for (size_t k = 0; k < degree; k++) {
        const bool exact = z[k] == 0 && a[0] == 0;
        const double residual = cabs(p[k].value) + p[k].rounding;
        /* At a multiple root the slope can vanish; (residual/|a_n|)^(1/n) always bounds the error.
         */
        const double cap =
            fmax(1, cabs(z[k])) * pow(residual / cabs(a[degree]), 1 / (double)degree);
        error[k] = exact ? 0 : fmin(2 * residual / cabs(p[k].slope), cap);
        const double relative = exact ? 0 : error[k] / cabs(z[k]);
        digits[k] = tp_fast_digits(relative);
        worst = tp_fast_worse(worst, relative);
    }
    TP_TRY(count_clusters(ctx, z, error, degree, clusters));
    TP_TRY(tp_result_put(ctx, result, "roots.value", TP_COMPLEX, TP_VECTOR(degree), z));
    TP_TRY(tp_result_put(ctx, result, "roots.cluster", TP_INTEGER, TP_VECTOR(degree), clusters));
    TP_TRY(tp_result_put(ctx, result, "roots.digits", TP_REAL, TP_VECTOR(degree), digits));
    TP_TRY(tp_result_put_text(ctx, result, "route",
                              used == TP_ROOTS_ABERTH ? "aberth" : "eigenvalues"));
    return tp_fast_report_error(ctx, result, "some roots", worst);
}
