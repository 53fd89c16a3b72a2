/* Both cores on problems with known minima. The residuals are Rosenbrock's, 10 (y - x^2) and 1 - x,
 * and with w = z - 3 those of Dennis and Schnabel, w + 1 and bend w^2 + w - 1. The latter are
 * stationary at w = 0: a minimum for bend < 1, which Gauss-Newton steps leave if bend < -1. */
#include "fast/least_squares.h"
#include "ref/least_squares.h"
#include "tests/support/suite.h"

#include <math.h>

enum { P = 4, M = 4, PREC = 256 }; /* the last parameter has no effect */

static tp_status fast_residual(tp_context *ctx, void *bend, const double *x, double *r) {
    (void)ctx;
    const double w = x[2] - 3;
    r[0] = 10 * (x[1] - x[0] * x[0]);
    r[1] = 1 - x[0];
    r[2] = w + 1;
    r[3] = *(int *)bend * w * w + w - 1;
    return TP_OK;
}

static tp_status fast_jacobian(tp_context *ctx, void *bend, const double *x, double *J) {
    (void)ctx;
    J[0] = -20 * x[0];
    J[1] = -1;
    J[M] = 10;
    J[2 * M + 2] = 1;
    J[2 * M + 3] = 2 * *(int *)bend * (x[2] - 3) + 1;
    return TP_OK;
}

static tp_status ref_residual(tp_context *ctx, void *bend, arb_srcptr x, slong prec, arb_ptr r) {
    (void)ctx;
    arb_set(r, x + 1);
    arb_submul(r, x, x, prec);
    arb_mul_ui(r, r, 10, prec);
    arb_one(r + 1);
    arb_sub(r + 1, r + 1, x, prec);
    arb_sub_ui(r + 2, x + 2, 3, prec);
    arb_sqr(r + 3, r + 2, prec);
    arb_mul_si(r + 3, r + 3, *(int *)bend, prec);
    arb_add(r + 3, r + 3, r + 2, prec);
    arb_sub_ui(r + 3, r + 3, 1, prec);
    arb_add_ui(r + 2, r + 2, 1, prec);
    return TP_OK;
}

static tp_status ref_jacobian(tp_context *ctx, void *bend, arb_srcptr x, slong prec, arb_mat_t J) {
    (void)ctx;
    arb_ptr slope = arb_mat_entry(J, 3, 2);
    arb_mul_si(arb_mat_entry(J, 0, 0), x, -20, prec);
    arb_set_si(arb_mat_entry(J, 1, 0), -1);
    arb_set_si(arb_mat_entry(J, 0, 1), 10);
    arb_one(arb_mat_entry(J, 2, 2));
    arb_sub_ui(slope, x + 2, 3, prec);
    arb_mul_si(slope, slope, 2 * *(int *)bend, prec);
    arb_add_ui(slope, slope, 1, prec);
    return TP_OK;
}

static tp_status ref_curvature(tp_context *ctx, void *bend, arb_srcptr x, arb_srcptr r, slong prec,
                               arb_mat_t C) {
    (void)ctx, (void)x;
    arb_mul_si(arb_mat_entry(C, 0, 0), r, -20, prec);
    arb_mul_si(arb_mat_entry(C, 2, 2), r + 3, 2 * *(int *)bend, prec);
    return TP_OK;
}

typedef struct {
    int bend, side;
    double most_x, wanted[3];
    double variance_y;
} example;

static const double START[P] = {-1.2, 1, 3.4, 7};
static const example EXAMPLES[] = {
    {0, 0, INFINITY, {1, 1, 3}, 4.01},
    {-2, 0, INFINITY, {1, 1, 3}, 4.01},
    {-2, 1, 0.5, {0.5, 0.25, 3}, 0.01},
    {0, 0, 1, {1, 1, 3}, NAN}, /* touches the bound without pressing on it */
};

static void fast_finds_the_minima(void) {
    for (size_t i = 0; i < LENGTH(EXAMPLES); i++) {
        example e = EXAMPLES[i];
        const double upper[P] = {e.most_x, INFINITY, INFINITY, INFINITY};
        const tp_fast_least_squares problem = {P, M,       NULL,          upper,
                                               2, &e.bend, fast_residual, fast_jacobian};
        double x[P], covariance[P * P], error[P];
        int side[P];
        memcpy(x, START, sizeof x);
        tp_fast_minimum minimum = {x, side, covariance, error};
        OK(fast, tp_fast_minimise(fast, &problem, &minimum));
        EXPECT(minimum.converged && !minimum.singular, "example %zu converges", i);
        for (size_t j = 0; j < 3; j++) {
            NEAR(x[j], e.wanted[j], error[j]);
            NEAR(error[j], 0, 1e-13);
        }
        NEAR(x[3], START[3], 0);
        if (isnan(e.variance_y))
            continue;
        NEAR(side[0], e.side, 0);
        NEAR(covariance[P + 1], e.variance_y, 1e-11);
    }
}

static tp_status run_ref(example e, const double *start, size_t parameters, bool curvature,
                         tp_ref_minimum *minimum) {
    TP_ARBS(ref, upper, P);
    for (size_t j = 0; j < parameters; j++) {
        arb_set_d(minimum->x + j, start[j]);
        arb_set_d(upper + j, j == 0 ? e.most_x : INFINITY);
    }
    const tp_ref_least_squares problem = {parameters,   M,       NULL,
                                          upper,        &e.bend, ref_residual,
                                          ref_jacobian, NULL,    curvature ? ref_curvature : NULL};
    return tp_ref_minimise(ref, &problem, PREC, minimum, NULL);
}

static void check_ref(example e, size_t parameters, bool curvature) {
    TP_SCOPE(ref);
    TP_ARB_MAT(covariance, parameters, parameters);
    TP_ARB(error);
    int side[P];
    tp_ref_minimum minimum = {tp_ref_arbs(ref, P), side, NULL, covariance};
    OK(ref, run_ref(e, START, parameters, curvature, &minimum));
    EXPECT(minimum.proved == (curvature && parameters == 3), "proved only if it can be");
    for (size_t j = 0; j < 3; j++) {
        arb_set_d(error, e.wanted[j]);
        arb_sub(error, error, minimum.x + j, PREC);
        EXPECT(!minimum.proved || arb_contains_zero(error), "encloses parameter %zu", j);
        EXPECT(arf_cmpabs_2exp_si(arb_midref(error), -PREC + 16) < 0, "finds parameter %zu", j);
        EXPECT(mag_cmp_2exp_si(arb_radref(error), -PREC * 2 / 3) < 0, "a narrow ball");
    }
    NEAR(side[0], e.side, 0);
    if (!isnan(e.variance_y))
        NEAR(arf_get_d(arb_midref(arb_mat_entry(covariance, 1, 1)), ARF_RND_NEAR), e.variance_y,
             1e-15);
}

static void ref_encloses_the_minima(void) {
    for (size_t i = 0; i < LENGTH(EXAMPLES); i++) {
        check_ref(EXAMPLES[i], 3, true);
        check_ref(EXAMPLES[i], 3, false);
        check_ref(EXAMPLES[i], P, true);
    }
}

static void ref_does_not_take_a_saddle_for_a_minimum(void) {
    TP_SCOPE(ref);
    tp_ref_minimum minimum = {tp_ref_arbs(ref, P)};
    FAILS(ref, run_ref((example){2, 0, INFINITY}, (double[]){1, 1, 3}, 3, true, &minimum),
          TP_UNDECIDED, "strict minimum");
}

TEST_MAIN(TEST(fast_finds_the_minima), TEST(ref_encloses_the_minima),
          TEST(ref_does_not_take_a_saddle_for_a_minimum))
