#include "tests/support/cases.h"

#include <math.h>
#include <truepole/refine.h>

static const char *const METHODS[] = {"refine", "varpro"};

static tp_input from(const tp_signal *signal, const tp_lines *start) {
    return (tp_input){.size = sizeof(tp_input), .signal = signal, .lines = start};
}

static tp_lines *lines_of(tp_context *ctx, const tp_fit *fit) {
    tp_lines *lines;
    OK(ctx, tp_fit_lines(ctx, fit, true, &lines));
    return keep_lines(lines);
}

static void check_case(tp_context *ctx, const json_t *json, const tp_fit *fit) {
    const double tolerance = ctx == ref ? 1e-42 : 1e-12;
    REQUIRE(tp_fit_count(fit) == 2);
    EXPECT(tp_result_proved(fit) == (ctx == ref), "the reference proves the minimum");
    for (size_t k = 0; k < 2; k++)
        for (tp_parameter p = 0; p < TP_PARAMETERS; p++) {
            const char *path = text("expected.refined_lines.%zu.%s", k, CASE_PARAMETERS[p]);
            MATCHES(fit, text("lines.%s", tp_parameter_key(p)), k, string_at(json, path),
                    tolerance * fabs(number_at(json, path)));
        }
    const double rss = number_at(json, "expected.refined_rss");
    NEAR(pow(tp_result_value(fit, "residual_norm", 0), 2), rss, 1e-12 * rss);
    NEAR(tp_result_value(fit, "sigma", 0), sqrt(rss / (64 - 8)), 1e-12);
}

static void refined_lpsvd_matches_the_independent_case(void) {
    const json_t *json = load_case("lpsvd-backward");
    const tp_signal *signal = case_signal(at(json, "input"));
    FOR_BRANCHES(ctx) {
        const tp_lines *start = lines_of(
            ctx, run_method(ctx, "lpsvd", "order=2 prediction_order=14", ON_SIGNAL(signal)));
        tp_fit *fit;
        OK(ctx, tp_refine(ctx, signal, start, NULL, &fit));
        check_case(ctx, json, keep_result(fit));
        OK(ctx, tp_varpro(ctx, signal, start, NULL, &fit));
        check_case(ctx, json, keep_result(fit));
    }
}

static void rough_starts_lead_to_the_same_minimum(void) {
    const json_t *json = load_case("lpsvd-backward");
    const tp_signal *signal = case_signal(at(json, "input"));
    const tp_lines *rough = make_lines((tp_line[]){{-215, 100, 0, 0}, {-310, 10, 50, 1}}, 2, 0);
    FOR_BRANCHES(ctx)
        for (size_t m = 0; m < LENGTH(METHODS); m++)
            check_case(ctx, json, run_method(ctx, METHODS[m], "", from(signal, rough)));
}

/* Signal B of Ho (1991), on which LPSVD alone has 1.7 to 1.9 times the bound's variance. */
static void refinement_reaches_the_bound(void) {
    enum { RUNS = 800 };
    const tp_line truth[] = {{-750, 50, 250, 0}, {-687.5, 50, 250, 0}};
    const tp_lines *lines = make_lines(truth, 2, 4e-4);
    const tp_line bound =
        tp_fit_sd(run_method(fast, "bound", "points=50 sigma=12.5", ON_LINES(lines)), 1);
    double sum[TP_PARAMETERS] = {0}, square[TP_PARAMETERS] = {0};
    for (size_t seed = 0; seed < RUNS; seed++) {
        const tp_signal *signal = make_signal(fast, lines, 50, 12.5, seed);
        const tp_fit *rough =
            run_method(fast, "lpsvd", "order=2 prediction_order=26", ON_SIGNAL(signal));
        const tp_fit *fit = run_method(fast, "refine", "", from(signal, lines_of(fast, rough)));
        const tp_line line = tp_fit_line(fit, 1);
        for (int p = 0; p < TP_PARAMETERS; p++) {
            const double error = (((const double *)&line)[p] - ((const double *)&truth[1])[p]) /
                                 ((const double *)&bound)[p];
            sum[p] += error;
            square[p] += error * error;
        }
    }
    for (int p = 0; p < TP_PARAMETERS; p++) {
        NEAR(square[p] / RUNS, 1, 4 * sqrt(2.0 / RUNS));
        NEAR(sum[p] / RUNS, 0, 4 / sqrt(RUNS));
    }
}

static void fast_keeps_the_digits_that_it_claims(void) {
    unsigned long long seed = 6;
    for (size_t trial = 0; trial < 12; trial++) {
        const double gap = pow(10, uniform(&seed, -1.5, 1.5));
        const tp_line truth[] = {{-200, 30, 2, 1}, {100, 20, 1, 0.3}, {100 + gap, 22, 0.7, 1}};
        const tp_lines *lines = make_lines(truth, 3, 1e-3);
        const tp_signal *signal = make_signal(fast, lines, 60 + trial, 1e-5 * pow(gap, 2.5), trial);
        const tp_fit *exact = run_method(ref, "refine", "", from(signal, lines));
        const tp_fit *fit = run_method(fast, METHODS[trial % 2], "", from(signal, lines));
        const line_errors errors = recovery_errors(fit, lines_of(ref, exact));
        const double error = worse(errors.pole, errors.amplitude), digits = tp_result_digits(fit);
        EXPECT(error <= pow(10, -digits) && digits > 4, "%g digits with error %g", digits, error);
    }
}

static void enclosures_hold(void) {
    unsigned long long seed = 2;
    const tp_signal *signal = make_signal(fast, random_lines(&seed, 4), 80, 0.05, 1);
    tp_context *coarse = tp_context_ref(12);
    for (size_t m = 0; m < LENGTH(METHODS); m++)
        ENCLOSES(run_method(coarse, METHODS[m], "order=4", ON_SIGNAL(signal)),
                 run_method(ref, METHODS[m], "order=4", ON_SIGNAL(signal)));
    tp_context_free(coarse);
}

static void damping_stops_at_zero_unless_growth_is_allowed(void) {
    const tp_lines *growing = make_lines(&(tp_line){120, -8, 1, 0.5}, 1, 1e-3);
    const tp_lines *undamped = make_lines(&(tp_line){120, 0, 1, 0.5}, 1, 1e-3);
    FOR_BRANCHES(ctx)
        for (size_t m = 0; m < LENGTH(METHODS); m++) {
            const tp_input input = ON_SIGNAL(make_signal(ctx, growing, 40, 0, 0));
            const tp_fit *fit = run_method(ctx, METHODS[m], "order=1", input);
            NEAR(tp_fit_line(fit, 0).damping_per_s, 0, 0);
            NEAR(tp_fit_line(fit, 0).amplitude, expm1(0.32) / expm1(0.008) / 40, 1e-14);
            CU_ASSERT(has_warning(fit, "bound d = 0") && tp_result_proved(fit) == (ctx == ref));
            fit = run_method(ctx, METHODS[m], "order=1 allow_growth=true", input);
            NEAR(tp_fit_line(fit, 0).damping_per_s, -8, 1e-11);
            fit = run_method(ctx, METHODS[m], "order=1",
                             ON_SIGNAL(make_signal(ctx, undamped, 40, 0, 0)));
            NEAR(tp_fit_line(fit, 0).damping_per_s, 0, ctx == ref ? 1e-90 : 1e-12);
        }
}

static void bad_starts_are_refused(void) {
    const tp_line twice[] = {{120, 8, 1, 0}, {120, 8, 2, 0}};
    const tp_signal *signal = make_signal(fast, make_lines(twice, 1, 1e-3), 20, 0.1, 0);
    FOR_BRANCHES(ctx) {
        REFUSES(ctx, "refine", "", ON_SIGNAL(signal), TP_INVALID, "no starting lines");
        REFUSES(ctx, "refine", "order=11", ON_SIGNAL(signal), TP_INVALID, "cannot fix 11");
        REFUSES(ctx, "varpro", "", from(signal, make_lines(twice, 2, 0)), TP_INVALID, "same pole");
        REFUSES(ctx, "refine", "order=3", from(signal, make_lines(twice, 1, 0)), TP_INVALID,
                "1 starting lines");
    }
}

TEST_MAIN(TEST(refined_lpsvd_matches_the_independent_case),
          TEST(rough_starts_lead_to_the_same_minimum), TEST(refinement_reaches_the_bound),
          TEST(fast_keeps_the_digits_that_it_claims), TEST(enclosures_hold),
          TEST(damping_stops_at_zero_unless_growth_is_allowed), TEST(bad_starts_are_refused))
