#include "fast/polynomial.h"
#include "fast/simd.h"
#include "tests/support/cases.h"

#include <math.h>
#include <stdlib.h>

static tp_status try_roots(tp_context *ctx, const double complex *a, size_t degree,
                           tp_roots_route route, tp_result **result) {
    tp_array *coefficients;
    tp_roots_options options = tp_roots_defaults();
    options.route = route;
    OK(ctx, tp_array_new(ctx, degree + 1, 1, true, (const double *)a, &coefficients));
    const tp_status status = tp_roots(ctx, coefficients, &options, result);
    tp_array_free(coefficients);
    keep_result(*result);
    return status;
}

static tp_result *roots_of(tp_context *ctx, const double complex *a, size_t degree) {
    tp_result *result;
    OK(ctx, try_roots(ctx, a, degree, TP_ROOTS_ABERTH, &result));
    return result;
}

static double complex root(const tp_result *result, size_t k) {
    return tp_result_value(result, "roots.value", 2 * k) +
           I * tp_result_value(result, "roots.value", 2 * k + 1);
}

static void multiply_out(const double complex *roots, size_t degree, double complex *a) {
    a[0] = 1;
    for (size_t n = 0; n < degree; n++)
        for (size_t k = n + 2; k-- > 0;)
            a[k] = (k ? a[k - 1] : 0) - (k <= n ? roots[n] * a[k] : 0);
}

static void random_polynomial(unsigned long long *seed, size_t degree, double complex *a) {
    for (size_t k = 0; k <= degree; k++) {
        a[k] = uniform(seed, -1, 1);
        a[k] += I * uniform(seed, -1, 1);
    }
}

static void proves_the_square_root_of_two(void) {
    const tp_result *result = roots_of(ref, (double complex[]){-2, 0, 1}, 2);
    CU_ASSERT_STRING_EQUAL(tp_result_exact(result, "roots.value", 0),
                           "1.4142135623730950488016887242096980785696718753769");
    CU_ASSERT_STRING_EQUAL(tp_result_exact(result, "roots.value", 1), "0");
    NEAR(creal(root(result, 1)), -M_SQRT2, 0);
}

static void all_routes_agree_on_random_polynomials(void) {
    unsigned long long seed = 1;
    double complex a[201];
    for (size_t degree = 1; degree <= 200; degree += 1 + degree) {
        tp_result *eigenvalues;
        random_polynomial(&seed, degree, a);
        OK(fast, try_roots(fast, a, degree, TP_ROOTS_EIGENVALUES, &eigenvalues));
        const tp_result *aberth = roots_of(fast, a, degree), *proved = roots_of(ref, a, degree);
        CU_ASSERT_STRING_EQUAL(tp_result_text(aberth, "route", 0), "aberth");
        for (size_t k = 0; k < degree; k++) {
            const double size = cabs(root(proved, k));
            NEAR(cabs(root(aberth, k) - root(proved, k)) / size, 0,
                 pow(10, -tp_result_value(aberth, "roots.digits", k)));
            NEAR(cabs(root(eigenvalues, k) - root(proved, k)) / size, 0, 1e-12);
            EXPECT(tp_result_value(proved, "roots.cluster", k) == 1 &&
                       tp_result_digits(aberth) > 12,
                   "simple and accurate");
        }
    }
}

static void reports_clusters_as_clusters(void) {
    const double complex roots[] = {-I, 0, 0, 0.5, 0.5, 0.5, 0.5, 0.5, 1 + I, 1 + I, -3};
    const double sizes[] = {1, 5, 5, 5, 5, 5, 2, 2, 2, 2, 1}; /* by argument, the larger first */
    double complex a[LENGTH(roots) + 1];
    multiply_out(roots, LENGTH(roots), a);
    const tp_result *proved = roots_of(ref, a, LENGTH(roots)),
                    *rough = roots_of(fast, a, LENGTH(roots));
    double total = 0;
    for (size_t k = 0; k < LENGTH(roots); k++) {
        NEAR(tp_result_value(proved, "roots.cluster", k), sizes[k], 0);
        total += tp_result_value(rough, "roots.cluster", k) - sizes[k];
    }
    MATCHES(proved, "roots.value", 2, "0.5", 1e-49);
    NEAR(total, 0, 0);
    EXPECT(has_warning(rough, "digits left"), "a fivefold root has 3 digits in double");
}

/* (z - 1)^2 - 1e-60 has the roots 1 +- 1e-30. */
static void separates_roots_that_double_cannot(void) {
    tp_array *a;
    tp_result *result;
    OK(ref, tp_array_new(ref, 1, 3, false, (double[]){0, -2, 1}, &a));
    OK(ref, tp_array_set_decimal(ref, a, 0,
                                 "0.999999999999999999999999999999999999999999999999999999999999"));
    OK(ref, tp_roots(ref, a, NULL, &result));
    MATCHES(keep_result(result), "roots.value", 0, "1.000000000000000000000000000001", 1e-49);
    MATCHES(result, "roots.value", 2, "0.999999999999999999999999999999", 1e-49);
    NEAR(tp_result_value(result, "roots.cluster", 0), 1, 0);
    tp_array_free(a);
}

static void enclosures_hold_at_twice_the_digits(void) {
    double complex integers[18], a[41];
    for (size_t k = 0; k < LENGTH(integers); k++)
        integers[k] = (double)k + 1;
    multiply_out(integers, LENGTH(integers), a);
    tp_context *coarse = tp_context_ref(REF_DIGITS / 2);
    ENCLOSES(roots_of(coarse, a, 18), roots_of(ref, a, 18));
    random_polynomial(&(unsigned long long){2}, 40, a);
    ENCLOSES(roots_of(coarse, a, 40), roots_of(ref, a, 40));
    tp_context_free(coarse);
}

static void falls_back_to_eigenvalues(void) {
    /* A root of 1e140 is outside the range in which the iteration can square distances. */
    const tp_result *result = roots_of(fast, (double complex[]){1e140, -1e140, 1}, 2);
    CU_ASSERT_STRING_EQUAL(tp_result_text(result, "route", 0), "eigenvalues");
    NEAR(cabs(root(result, 0)) / 1e140, 1, 1e-14);
    double complex a[31], z[30];
    random_polynomial(&(unsigned long long){3}, 30, a);
    FAILS(fast, tp_fast_aberth(fast, a, 30, 2, z), TP_NOT_CONVERGED, "unsettled");
}

static void vector_kernels_match_complex_arithmetic(void) {
    unsigned long long seed = 4;
    double complex a[38], x[TP_LANES];
    double weight[LENGTH(a)];
    tp_lanes lanes, sum;
    tp_horner_lanes out;
    random_polynomial(&seed, LENGTH(a) - 1, a);
    for (size_t k = 0; k < LENGTH(a); k++)
        weight[k] = cabs(a[k]);
    for (size_t l = 0; l < TP_LANES; l++) {
        x[l] = a[l] / (l ? 2 : 1); /* lane 0 meets its own point */
        lanes.re[l] = creal(x[l]);
        lanes.im[l] = cimag(x[l]);
    }
    const tp_simd *kernels;
    for (size_t i = 0; (kernels = tp_fast_simd(i)); i++) {
        kernels->horner(a, weight, 1, LENGTH(a) - 1, &lanes, &out);
        kernels->repulsion(a, LENGTH(a), &lanes, &sum);
        for (size_t l = 0; l < TP_LANES; l++) {
            double complex value = 0, slope = 0, push = 0;
            double bound = 0;
            for (size_t k = 0; k < LENGTH(a); k++) {
                value += a[k] * cpow(x[l], (double)k);
                slope += (double)k * a[k] * cpow(x[l], (double)k - 1);
                bound += weight[k] * pow(cabs(x[l]), (double)k);
                push += a[k] == x[l] ? 0 : 1 / (x[l] - a[k]);
            }
            NEAR(cabs(out.value.re[l] + I * out.value.im[l] - value), 0, 1e-13 * bound);
            NEAR(cabs(out.slope.re[l] + I * out.slope.im[l] - slope), 0, 1e-12 * bound);
            NEAR(out.bound[l], bound, 1e-13 * bound);
            NEAR(cabs(sum.re[l] + I * sum.im[l] - push), 0, 1e-12);
        }
    }
}

static void refuses_what_is_no_polynomial(void) {
    tp_result *result;
    FOR_BRANCHES(ctx) {
        FAILS(ctx, try_roots(ctx, (double complex[]){1}, 0, TP_ROOTS_ABERTH, &result), TP_INVALID,
              "constant");
        FAILS(ctx, try_roots(ctx, (double complex[]){1, 1, 0}, 2, TP_ROOTS_ABERTH, &result),
              TP_INVALID, "highest power");
    }
}

TEST_MAIN(TEST(proves_the_square_root_of_two), TEST(all_routes_agree_on_random_polynomials),
          TEST(reports_clusters_as_clusters), TEST(separates_roots_that_double_cannot),
          TEST(enclosures_hold_at_twice_the_digits), TEST(falls_back_to_eigenvalues),
          TEST(vector_kernels_match_complex_arithmetic), TEST(refuses_what_is_no_polynomial))
