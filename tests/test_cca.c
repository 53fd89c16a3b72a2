#include "tests/support/cases.h"

#include <math.h>
#include <truepole/cca.h>

#define ON_ARRAYS(a, b) ((tp_input){.size = sizeof(tp_input), .x = (a), .y = (b)})

static const char *const ROUTES[] = {"angles", "covariance", "gep"};

static tp_array *random_array(unsigned long long seed, size_t rows, size_t columns) {
    double values[2048];
    REQUIRE(rows * columns <= LENGTH(values));
    for (size_t i = 0; i < rows * columns; i++)
        values[i] = uniform(&seed, -1, 1);
    return array_of(rows, columns, values);
}

static tp_array *case_matrix(const json_t *rows) {
    const size_t columns = json_array_size(at(rows, "0"));
    tp_array *array = array_of(json_array_size(rows), columns, NULL);
    for (size_t i = 0; i < json_array_size(rows) * columns; i++)
        OK(fast, tp_array_set_decimal(fast, array, i,
                                      string_at(rows, text("%zu.%zu", i / columns, i % columns))));
    return array;
}

static void matches_independent_cases(void) {
    static const char *const names[] = {"cca-full-rank", "cca-rank-deficient"};
    for (size_t i = 0; i < LENGTH(names) * LENGTH(ROUTES); i++)
        FOR_BRANCHES(ctx) {
            const json_t *c = load_case(names[i % 2]), *rho = at(c, "expected.correlations");
            const tp_result *r =
                run_method(ctx, "cca", text("route=%s", ROUTES[i / 2]),
                           ON_ARRAYS(case_matrix(at(c, "x")), case_matrix(at(c, "y"))));
            NEAR(tp_result_value(r, "rank_x", 0), number_at(c, "expected.rank_x"), 0);
            NEAR(tp_result_value(r, "rank_y", 0), number_at(c, "expected.rank_y"), 0);
            REQUIRE(tp_result_field(r, "correlations")->count == json_array_size(rho));
            for (size_t k = 0; k < json_array_size(rho); k++)
                MATCHES(r, "correlations", k, string_at(rho, text("%zu", k)),
                        ctx == ref ? 1e-39 : 1e-14);
            EXPECT(tp_result_proved(r) == (ctx == ref) && !tp_result_warning(r, 0), "unsound");
        }
}

static tp_input grid_case(const json_t *c) {
    tp_array *x = array_of(9, 20, NULL), *y = array_of(4, 20, NULL);
    for (size_t i = 0; i < 180; i++)
        OK(fast,
           tp_array_set_decimal(
               fast, x, i, string_at(c, text("spectra.%zu.%zu.%zu", i / 60, i / 20 % 3, i % 20))));
    for (size_t i = 0; i < 80; i++)
        OK(fast,
           tp_array_set_decimal(
               fast, y, i, string_at(c, text("bases.%zu.%zu.%zu", i / 40, i % 20, i / 20 % 2))));
    return ON_ARRAYS(x, y);
}

static void matches_the_independent_grid(void) {
    static const char *const keys[] = {"single", "full", "cross", "symmetric", "symmetric_cross"};
    const json_t *c = load_case("cca-grid");
    for (size_t m = 0; m < LENGTH(keys); m++)
        FOR_BRANCHES(ctx) {
            const json_t *expected = at(at(c, "expected"), keys[m]);
            const tp_result *r = run_method(ctx, "segment-spectra",
                                            text("width=3 groups=2,2 subspace=given spatial=%s",
                                                 m == 4 ? "symmetric-cross" : keys[m]),
                                            grid_case(c));
            for (size_t v = 0; v < 9; v++) {
                NEAR(tp_result_value(r, "ranks", v),
                     number_at(expected, text("rank_x.%zu.%zu", v / 3, v % 3)), 0);
                NEAR(tp_result_value(r, "labels", v) - 1,
                     number_at(expected, text("label.%zu.%zu", v / 3, v % 3)), 0);
                for (size_t t = 0; t < 2; t++)
                    MATCHES(r, "correlations", 9 * t + v,
                            string_at(expected, text("rho.%zu.%zu.%zu", t, v / 3, v % 3)),
                            ctx == ref ? 1e-39 : 1e-14);
            }
        }
}

static double variate(const tp_array *a, const tp_result *r, const char *key, size_t k, size_t i) {
    const size_t columns = tp_array_columns(a);
    double sum = 0;
    for (size_t j = 0; j < columns; j++)
        sum += tp_array_values(a)[i * columns + j] * tp_result_value(r, key, k * columns + j);
    return sum;
}

static void weights_give_unit_variates_with_those_correlations(void) {
    enum { N = 30 };
    const tp_array *x = random_array(1, N, 3), *y = random_array(2, N, 4);
    for (size_t route = 0; route < LENGTH(ROUTES); route++)
        FOR_BRANCHES(ctx) {
            const tp_result *r = run_method(
                ctx, "cca", text("weights=true route=%s", ROUTES[route]), ON_ARRAYS(x, y));
            for (size_t k = 0; k < 3; k++) {
                double u = 0, v = 0, uu = 0, vv = 0, uv = 0;
                for (size_t i = 0; i < N; i++) {
                    const double a = variate(x, r, "weights_x", k, i);
                    const double b = variate(y, r, "weights_y", k, i);
                    u += a / N, v += b / N, uu += a * a / N, vv += b * b / N, uv += a * b / N;
                }
                NEAR(uu - u * u, 1, 1e-13);
                NEAR(vv - v * v, 1, 1e-13);
                NEAR(uv - u * v, tp_result_value(r, "correlations", k), 1e-13);
                EXPECT(tp_result_value(r, "weights_x", 3 * k) > 0, "the sign is wrong");
            }
        }
}

static void exact_ones_zeros_and_constants(void) {
    const tp_array *a = array_of(4, 1, (const double[]){1, -1, 1, -1});
    const tp_array *b = array_of(4, 1, (const double[]){1, 1, -1, -1});
    const tp_array *constant = array_of(4, 1, (const double[]){0.1, 0.1, 0.1, 0.1});
    const tp_array *x = random_array(3, 12, 3);
    FOR_BRANCHES(ctx) {
        const tp_result *r = run_method(ctx, "cca", "weights=true", ON_ARRAYS(a, b));
        MATCHES(r, "correlations", 0, "0", ctx == ref ? 0 : 1e-15);
        EXPECT(isnan(tp_result_value(r, "weights_x", 0)), "weights of a zero correlation");
        r = run_method(ctx, "cca", "weights=true", ON_ARRAYS(x, x));
        MATCHES(r, "correlations", 2, "1", ctx == ref ? 0 : 1e-15);
        EXPECT(isnan(tp_result_value(r, "weights_y", 0)), "weights of tied correlations");
        r = run_method(ctx, "cca", "weights=true", ON_ARRAYS(a, constant));
        EXPECT(tp_result_field(r, "correlations")->count == 0 && has_warning(r, "Y is constant"),
               "a constant correlates");
        r = run_method(ctx, "cca", "", ON_ARRAYS(random_array(4, 4, 6), a));
        NEAR(tp_result_value(r, "rank_x", 0), 3, 0);
        EXPECT(has_warning(r, "whatever the data"), "no warning of too few observations");
        REFUSES(ctx, "cca", "", ON_ARRAYS(a, x), TP_INVALID, "4 rows");
        REFUSES(ctx, "cca", "", ON_ARRAYS(a, NULL), TP_INVALID, "two matrices");
    }
}

static void expect_honest(const tp_result *got, const tp_result *truth, const char *what) {
    const tp_field *rho = tp_result_field(truth, "correlations");
    const double allowed = pow(10, -tp_result_digits(got));
    for (size_t k = 0; allowed < 1 && k < rho->count; k++) {
        const double error = fabs(tp_result_value(got, "correlations", k) - rho->values[k]);
        EXPECT(error <= allowed, "%s is off by %g, but claims %g", what, error, allowed);
    }
}

static void expect_accurate(const tp_result *got, const tp_result *truth, const char *what) {
    EXPECT(tp_result_digits(got) > 10, "%s has %g digits", what, tp_result_digits(got));
    expect_honest(got, truth, what);
}

static void the_fast_branch_knows_its_digits(void) {
    enum { N = 40 };
    unsigned long long seed = 7;
    size_t warned = 0;
    for (int power = 0; power <= 13; power++) {
        double values[N][3];
        for (size_t i = 0; i < N; i++) {
            values[i][0] = uniform(&seed, 0, 1);
            values[i][1] = uniform(&seed, 99, 100);
            values[i][2] = values[i][0] - values[i][1] + pow(10, -power) * uniform(&seed, -1, 1);
        }
        const tp_input input = ON_ARRAYS(array_of(N, 3, *values), random_array(seed, N, 3));
        const tp_result *truth = run_method(ref, "cca", "", input);
        NEAR(tp_result_value(truth, "rank_x", 0), power < 10 ? 3 : 2, power == 10);
        for (size_t route = 0; route < LENGTH(ROUTES); route++) {
            tp_result *r;
            const tp_status status =
                try_method(fast, "cca", text("route=%s", ROUTES[route]), input, &r);
            REQUIRE(status == TP_OK || (status == TP_SINGULAR && route > 0));
            if (status == TP_OK)
                expect_honest(r, truth, ROUTES[route]);
            warned += status == TP_OK && has_warning(r, "digit");
        }
    }
    EXPECT(warned >= 6 && warned <= 20, "%zu warnings", warned);
}

static void enclosures_hold_at_more_digits(void) {
    tp_context *coarse = tp_context_ref(20);
    const tp_input pair = ON_ARRAYS(random_array(5, 16, 4), random_array(6, 16, 2));
    ENCLOSES(run_method(coarse, "cca", "weights=true", pair),
             run_method(ref, "cca", "weights=true", pair));
    /* More models than bins, and then fewer. */
    static const char options[] = "width=3 groups=15,4 subspace=pca region_spectra=true";
    const tp_input grid = ON_ARRAYS(random_array(7, 6, 12), random_array(8, 19, 12));
    const tp_result *fine = run_method(ref, "segment-spectra", options, grid);
    ENCLOSES(run_method(coarse, "segment-spectra", options, grid), fine);
    expect_accurate(run_method(fast, "segment-spectra", options, grid), fine, "PCA");
    tp_context_free(coarse);
}

static void flat_voxels_ties_and_signs(void) {
    const tp_array *models =
        array_of(2, 8, (const double[]){0, 3, 1, 0, 0, 0, 0, 0, 0, 0, 0, 0, 1, 4, 0, 0});
    const double voxels[4][8] = {
        {0}, {7, 7, 7, 7, 7, 7, 7, 7}, {0, -3, -1, 0, 0, 0, 0, 0}, {0, 0, 0, 0, 2, 8, 0, 0}};
    const tp_input input = ON_ARRAYS(array_of(4, 8, *voxels), models);
    FOR_BRANCHES(ctx) {
        const tp_result *r = run_method(ctx, "segment-spectra", "width=4 spatial=cross", input);
        for (size_t v = 0; v < 4; v++) {
            NEAR(tp_result_value(r, "labels", v), v >= 2, 0);
            NEAR(tp_result_value(r, "correlations", 4 + v), v >= 2, 1e-15);
        }
        EXPECT(has_warning(r, "tie in 2 voxels"), "no warning of the ties");
        r = run_method(ctx, "segment-spectra", "width=4 spatial=single", input);
        NEAR(tp_result_value(r, "correlations", 2), 1, 1e-15);
        r = run_method(ctx, "segment-spectra", "width=4 spatial=plain min_correlation=1", input);
        NEAR(tp_result_value(r, "correlations", 2), -1, 1e-15);
        NEAR(tp_result_value(r, "labels", 2), 0, 0);
        NEAR(tp_result_value(r, "labels", 3), 2, 0);
        REFUSES(ctx, "segment-spectra", "width=2", ON_ARRAYS(models, input.x), TP_INVALID, "flat");
    }
}

static void units_do_not_matter(void) {
    const tp_array *x = random_array(9, 6, 16), *y = random_array(10, 6, 16);
    double huge[96], tiny[96];
    for (size_t i = 0; i < LENGTH(huge); i++) {
        huge[i] = ldexp(tp_array_values(x)[i], 1020);
        tiny[i] = ldexp(tp_array_values(y)[i], -900);
    }
    static const char options[] = "width=2 groups=3,3 subspace=pca";
    FOR_BRANCHES(ctx)
        expect_accurate(run_method(fast, "segment-spectra", options, ON_ARRAYS(x, y)),
                        run_method(ctx, "segment-spectra", options,
                                   ON_ARRAYS(array_of(6, 16, huge), array_of(6, 16, tiny))),
                        "scaled");
}

static void bad_grids_are_refused(void) {
    static const char *const cases[][2] = {
        {"", "--width"},
        {"width=4", "do not fill"},
        {"width=3 mask=0101", "each of the 6"},
        {"width=3 groups=1,1", "add up to the 3"},
        {"width=3 groups=2,1,1", "add up to the 3"},
        {"width=3 groups=3x", "add up to the 3"},
        {"width=3 subspace=pca", "needs 2 models"},
        {"width=3 subspace_size=4", "at most 3"},
        {"width=3 spatial=plain subspace_size=2", "one component"},
    };
    const tp_array *x = random_array(11, 6, 10), *y = random_array(12, 3, 10);
    for (size_t i = 0; i < LENGTH(cases); i++)
        REFUSES(fast, "segment-spectra", cases[i][0], ON_ARRAYS(x, y), TP_INVALID, cases[i][1]);
    const tp_array *same = array_of(2, 4, (const double[]){1, 2, 4, 8, 1, 2, 4, 8});
    FOR_BRANCHES(ctx)
        REFUSES(ctx, "segment-spectra", "width=2 groups=2 subspace=pca", ON_ARRAYS(same, same),
                TP_INVALID, "vary too little");
}

TEST_MAIN(TEST(matches_independent_cases), TEST(matches_the_independent_grid),
          TEST(weights_give_unit_variates_with_those_correlations),
          TEST(exact_ones_zeros_and_constants), TEST(the_fast_branch_knows_its_digits),
          TEST(enclosures_hold_at_more_digits), TEST(flat_voxels_ties_and_signs),
          TEST(units_do_not_matter), TEST(bad_grids_are_refused))
