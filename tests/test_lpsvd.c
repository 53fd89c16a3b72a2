#include "tests/support/cases.h"

#include <math.h>

static const char *const FORMS[][2] = {
    {"lpsvd", ""},
    {"lpsvd", "direction=forward root_selection=subspace"},
    {"lpsvd", "sv_correction=mean"},
    {"lpsvd", "sv_correction=power root_selection=largest"},
    {"minimum-norm", ""},
    {"prony", ""},
    {"pisarenko", ""},
};

static const tp_line PAIR[] = {{-750, 50, 250, 0}, {-687.5, 50, 250, 0}};

static double rejected_modulus(const tp_fit *fit, size_t i) {
    return hypot(tp_result_value(fit, "rejected_roots", 2 * i),
                 tp_result_value(fit, "rejected_roots", 2 * i + 1));
}

static void check_roots(const tp_fit *fit, const json_t *c) {
    const size_t L = (size_t)number_at(c, "input.L"), count = tp_fit_count(fit);
    REQUIRE(tp_result_field(fit, "rejected_roots")->count == L - count);
    for (size_t i = count; i < L; i++) {
        double nearest = INFINITY;
        for (size_t j = 0; j < L - count; j++)
            nearest = fmin(nearest, fabs(rejected_modulus(fit, j) -
                                         number_at(c, text("expected.root_moduli.%zu", i))));
        NEAR(nearest, 0, 1e-11);
    }
}

static void check_case(tp_context *ctx, const json_t *c) {
    const size_t M = (size_t)number_at(c, "input.M"), L = (size_t)number_at(c, "input.L");
    const tp_fit *fit = run_method(
        ctx, "lpsvd",
        text("order=%zu prediction_order=%zu direction=%s sv_correction=%s polynomial=true", M, L,
             string_at(c, "input.direction"), string_at(c, "input.sv_correction")),
        ON_SIGNAL(case_signal(at(c, "input"))));
    const double tolerance = ctx == ref ? 1e-40 : 1e-11, dt = number_at(c, "input.dt");
    REQUIRE(tp_fit_count(fit) == (size_t)number_at(c, "expected.line_count"));
    for (size_t k = 0; k < tp_fit_count(fit); k++) {
        const double scales[] = {1 / dt, 1 / dt, tp_fit_line(fit, k).amplitude, 1};
        for (tp_parameter p = 0; p < TP_PARAMETERS; p++)
            MATCHES(fit, text("lines.%s", tp_parameter_key(p)), k,
                    string_at(c, text("expected.lines.%zu.%s", k, CASE_PARAMETERS[p])),
                    tolerance * scales[p]);
    }
    for (size_t m = 0; m < M; m++)
        MATCHES(fit, "singular_values", m, string_at(c, text("expected.singular_values.%zu", m)),
                tolerance * number_at(c, "expected.singular_values.0"));
    for (size_t i = 0; i < 2 * L; i++)
        MATCHES(fit, "coefficients", i, string_at(c, text("expected.g.%zu.%zu", i / 2, i % 2)),
                tolerance / 10);
    NEAR(pow(tp_result_value(fit, "residual_norm", 0), 2) / number_at(c, "expected.rss"), 1, 1e-11);
    check_roots(fit, c);
    EXPECT(has_warning(fit, "unit circle selects") == (tp_fit_count(fit) != M),
           "a warning where the counts differ");
    EXPECT(tp_result_proved(fit) == (ctx == ref), "only the reference proves");
}

static void matches_independent_cases(void) {
    static const char *const names[] = {"backward", "forward", "mean-corrected", "rank-too-high",
                                        "real"};
    FOR_BRANCHES(ctx)
        for (size_t i = 0; i < LENGTH(names); i++)
            check_case(ctx, load_case(text("lpsvd-%s", names[i])));
}

static void recovers_the_phosphorus_table(void) {
    const tp_lines *truth = preset_lines("p31");
    FOR_BRANCHES(ctx) {
        const tp_signal *signal = make_signal(ctx, truth, 256, 0, 0);
        for (size_t i = 0; i < LENGTH(FORMS); i++) {
            const bool square = FORMS[i][0][0] == 'p'; /* and badly conditioned */
            const char *length = ctx == ref && !square ? "prediction_order=16" : "";
            const tp_fit *fit =
                run_method(ctx, FORMS[i][0], text("order=11 bounds=off %s %s", FORMS[i][1], length),
                           ON_SIGNAL(signal));
            const line_errors errors = recovery_errors(fit, truth);
            REQUIRE(tp_fit_count(fit) == 11);
            EXPECT(errors.amplitude < (square ? 1e-3 : 1e-10), "form %zu: %g", i, errors.amplitude);
            for (size_t k = 0; ctx == ref && k < 11; k++)
                MATCHES(fit, "lines.damping_per_s", k, tp_lines_decimal(truth, k, TP_DAMPING),
                        1e-46);
        }
    }
}

/* Table 3.4.1 and example 4.2.1 of Ho (1991). */
static void reproduces_the_noise_free_figures(void) {
    static const double values[][4] = {{50, 5810.392475384, 4208.973905772, 961.6921875906},
                                       {150, 5833.208550008, 1390.079182943, 668.6488375775},
                                       {200, 5888.598611775, 1238.060820210, 473.5375871299},
                                       {250, 5928.881789277, 1213.202414987, 339.0971936695}};
    for (size_t i = 0; i < LENGTH(values); i++) {
        const tp_line lines[] = {PAIR[0], {-700, values[i][0], 200, 0}, {-625, 210, 200, 0}};
        const tp_signal *signal = make_signal(fast, make_lines(lines, 3, 4e-4), 150, 0, 0);
        const tp_fit *fit = run_method(fast, "lpsvd", "order=4 rcond=1e-13", ON_SIGNAL(signal));
        EXPECT(has_warning(fit, "numerical rank 3"), "the fourth value is rounding");
        for (size_t m = 0; m < 3; m++)
            NEAR(tp_result_value(fit, "singular_values", m) / values[i][m + 1], 1, 1e-11);
    }
    static const double rings[][3] = {{6, 0.745691, 0.776588}, {16, 0.845364, 0.904130}, {2}, {23}};
    const tp_lines *truth = make_lines(PAIR, 2, 4e-4);
    for (size_t i = 0; i < 2 * LENGTH(rings); i++) {
        const double *ring = rings[i / 2];
        const tp_fit *fit =
            run_method(fast, "lpsvd",
                       text("order=2 polynomial=true prediction_order=%g direction=%s", ring[0],
                            i % 2 ? "forward" : "backward"),
                       ON_SIGNAL(make_signal(fast, truth, 25, 0, 0)));
        NEAR(recovery_errors(fit, truth).pole, 0, 1e-12);
        double least = 1, most = 0;
        for (size_t j = 0; j < (size_t)ring[0] - 2; j++) {
            least = fmin(least, rejected_modulus(fit, j));
            most = fmax(most, rejected_modulus(fit, j));
        }
        EXPECT(ring[1] == 0 || fabs(least - ring[1]) + fabs(most - ring[2]) < 1e-6, "%g to %g",
               least, most);
    }
}

static void variances_match_the_case(void) {
    const json_t *c = load_case("lpsvd-perturbation");
    FOR_BRANCHES(ctx) {
        const tp_fit *fit =
            run_method(ctx, "lpsvd-variance", "points=50 prediction_order=26 sigma=12.5",
                       ON_LINES(case_lines(at(c, "input"))));
        for (size_t k = 0; k < 2; k++)
            for (tp_parameter p = TP_FREQUENCY; p <= TP_DAMPING; p++)
                MATCHES(fit, text("lines.sd.%s", tp_parameter_key(p)), k,
                        string_at(c, text("expected.sd.%zu.%s", k, CASE_PARAMETERS[p])),
                        ctx == ref ? 1e-40 : 1e-11);
        const tp_line same[] = {PAIR[0], PAIR[0]};
        REFUSES(ctx, "lpsvd-variance", "points=50 sigma=1", ON_LINES(make_lines(same, 2, 1e-3)),
                TP_SINGULAR, "same pole");
    }
}

static void scatter_follows_the_variances(void) {
    enum { RUNS = 400 };
    const tp_lines *truth = make_lines(PAIR, 2, 4e-4);
    const tp_line sd =
        tp_fit_sd(run_method(fast, "lpsvd-variance", "points=50 prediction_order=26 sigma=5",
                             ON_LINES(truth)),
                  1);
    double f = 0, d = 0;
    for (size_t run = 0; run < RUNS; run++) {
        const tp_fit *fit = run_method(fast, "lpsvd", "order=2 prediction_order=26 bounds=off",
                                       ON_SIGNAL(make_signal(fast, truth, 50, 5, run)));
        f += pow((tp_fit_line(fit, 1).frequency_hz - PAIR[1].frequency_hz) / sd.frequency_hz, 2) /
             RUNS;
        d +=
            pow((tp_fit_line(fit, 1).damping_per_s - PAIR[1].damping_per_s) / sd.damping_per_s, 2) /
            RUNS;
    }
    NEAR(f, 1, 4 * sqrt(2.0 / RUNS));
    NEAR(d, 1, 4 * sqrt(2.0 / RUNS));
}

static void digits_are_honest_and_enclosures_hold(void) {
    tp_context *coarse = tp_context_ref(17);
    unsigned long long seed = 5;
    for (size_t trial = 0; trial < 3 * LENGTH(FORMS); trial++) {
        const char *const *form = FORMS[trial % LENGTH(FORMS)];
        const tp_line lines[] = {{uniform(&seed, -400, 0), 20, pow(10, uniform(&seed, 0, 5)), 1},
                                 {100, 15, 1, -2},
                                 {100 + pow(10, uniform(&seed, -1, 2)), 18, 0.7, 0.4}};
        const tp_signal *signal = make_signal(fast, make_lines(lines, 3, 1e-3), 24 + trial,
                                              pow(10, uniform(&seed, -8, -3)), trial);
        const char *options = text("order=3 bounds=off polynomial=true %s", form[1]);
        const tp_fit *got = run_method(fast, form[0], options, ON_SIGNAL(signal));
        const tp_fit *exact = run_method(ref, form[0], options, ON_SIGNAL(signal));
        ENCLOSES(run_method(coarse, form[0], options, ON_SIGNAL(signal)), exact);
        REQUIRE(tp_fit_count(got) == tp_fit_count(exact));
        for (size_t k = 0; k < tp_fit_count(got); k++) {
            const double complex ratio =
                amplitude_of(tp_fit_line(got, k)) / amplitude_of(tp_fit_line(exact, k));
            const double digits = tp_result_value(got, "lines.digits", k);
            EXPECT(cabs(ratio - 1) <= pow(10, -digits), "trial %zu: %g at %g digits", trial,
                   cabs(ratio - 1), digits);
        }
    }
    tp_context_free(coarse);
}

static void threshold_chooses_the_rank(void) {
    const tp_signal *signal = make_signal(fast, preset_lines("p31"), 256, 1, 3);
    const tp_fit *fit = run_method(fast, "lpsvd", "sv_threshold=100", ON_SIGNAL(signal));
    NEAR(tp_result_value(fit, "rank", 0), 11, 0);
    NEAR(tp_result_value(run_method(fast, "lpsvd", "sv_threshold=100 order=9", ON_SIGNAL(signal)),
                         "rank", 0),
         9, 0);
    const char *at_a_value =
        text("sv_threshold=%.17g", tp_result_value(fit, "singular_values", 10));
    EXPECT(has_warning(run_method(fast, "lpsvd", at_a_value, ON_SIGNAL(signal)),
                       "no digits left in the rank"),
           "a close call");
    FOR_BRANCHES(ctx)
        REFUSES(ctx, "lpsvd", "sv_threshold=1e9 prediction_order=8", ON_SIGNAL(signal), TP_SINGULAR,
                "--sv-threshold");
}

static void the_circle_keeps_undamped_lines_and_may_keep_none(void) {
    FOR_BRANCHES(ctx) {
        const tp_signal *steady =
            make_signal(ctx, make_lines(&(tp_line){120, 0, 1, 1}, 1, 1e-3), 16, 0, 0);
        EXPECT(tp_fit_count(run_method(ctx, "lpsvd", "order=1", ON_SIGNAL(steady))) == 1,
               "on the circle");
        const tp_signal *growing =
            make_signal(ctx, make_lines(&(tp_line){120, -30, 1, 1}, 1, 1e-3), 16, 0.001, 0);
        const tp_fit *fit = run_method(ctx, "lpsvd", "order=1", ON_SIGNAL(growing));
        EXPECT(tp_fit_count(fit) == 0 && has_warning(fit, "may be lost"), "no line, and a warning");
        REFUSES(ctx, "extrapolate", "order=1 after=4", ON_SIGNAL(growing), TP_SINGULAR,
                "no decaying line");
        REFUSES(ctx, "extrapolate", "order=1 after=30000 direction=forward", ON_SIGNAL(growing),
                TP_INVALID, "overflows");
    }
}

static void warns_where_the_largest_roots_are_not_the_lines(void) {
    FOR_BRANCHES(ctx)
        for (int broad = 0; broad <= 1; broad++) {
            const tp_line lines[] = {{-200, 10, 1, 1}, {130, broad ? 400 : 20, 2, -1}};
            const tp_signal *signal = make_signal(ctx, make_lines(lines, 2, 1e-3), 32, 1e-4, 0);
            const tp_fit *fit =
                run_method(ctx, "lpsvd", "order=2 direction=forward", ON_SIGNAL(signal));
            EXPECT(has_warning(fit, "a line is lost") == broad, "broad %d", broad);
        }
}

static void long_signals_need_no_matrix(void) {
    const tp_line lines[] = {{-200, 0.5, 1, 1}, {130, 0.8, 2, -1}};
    const tp_lines *truth = make_lines(lines, 2, 1e-3);
    const tp_signal *signal = make_signal(fast, truth, 32768, 0.001, 1);
    static const char *const options[] = {"prediction_order=2000 sv_correction=power",
                                          "prediction_order=64 sv_correction=mean"};
    for (size_t i = 0; i < LENGTH(options); i++)
        NEAR(
            recovery_errors(
                run_method(fast, "lpsvd", text("order=2 %s", options[i]), ON_SIGNAL(signal)), truth)
                .pole,
            0, 1e-4);
}

static void extrapolation_restores_and_continues(void) {
    FOR_BRANCHES(ctx) {
        const tp_signal *whole = make_signal(ctx, make_lines(PAIR, 2, 0x1p-11), 40, 0, 0);
        tp_signal *part, *extended;
        OK(ctx, tp_signal_slice(ctx, whole, 2, 28, &part));
        OK(ctx, tp_signal_set_decimal(ctx, keep_signal(part), 3, "1e4"));
        const tp_result *result =
            run_method(ctx, "extrapolate", "order=2 before=2 restore=2 after=10", ON_SIGNAL(part));
        OK(ctx, tp_result_signal(ctx, result, "samples", &extended));
        REQUIRE(tp_signal_points(keep_signal(extended)) == 40);
        NEAR(tp_acquisition_get(tp_signal_acquisition(extended), TP_BEGIN_TIME_S), -0x1p-10, 0);
        for (size_t i = 0; i < 80; i++)
            if (ctx == ref)
                MATCHES(result, "samples", i, tp_signal_decimal(whole, i),
                        i >= 8 && i < 60 ? 0 : 1e-80);
            else
                NEAR(tp_signal_samples(extended)[i], tp_signal_samples(whole)[i],
                     i >= 8 && i < 60 ? 0 : 500 * pow(10, -tp_result_digits(result)));
        EXPECT(tp_result_digits(result) > 9, "%g digits", tp_result_digits(result));
    }
}

static void refuses_what_has_no_answer(void) {
    const tp_input input = ON_SIGNAL(make_signal(fast, make_lines(PAIR, 2, 4e-4), 20, 1, 0));
    const tp_input impulse = ON_SIGNAL(signal_of((const double complex[8]){1}, 8, 1));
    FOR_BRANCHES(ctx) {
        REFUSES(ctx, "lpsvd", "", input, TP_INVALID, "--order K or --sv-threshold");
        REFUSES(ctx, "prony", "", input, TP_INVALID, "--order K");
        REFUSES(ctx, "pisarenko", "order=11", input, TP_INVALID, "needs 22 points");
        REFUSES(ctx, "lpsvd", "order=3 prediction_order=18", input, TP_INVALID, "between 3 and 17");
        REFUSES(ctx, "lpsvd", "order=2 direction=forward root_selection=circle", input, TP_INVALID,
                "backward");
        REFUSES(ctx, "lpsvd", "order=1", impulse, TP_SINGULAR, "impulse");
        REFUSES(ctx, "extrapolate", "order=2", input, TP_INVALID, "nothing to do");
        REFUSES(ctx, "extrapolate", "order=2 restore=20", input, TP_INVALID, "no samples");
    }
}

static void extrapolation_keeps_the_begin_time_at_few_digits(void) {
    tp_context *coarse = tp_context_ref(3);
    const tp_signal *signal = make_signal(fast, make_lines(PAIR, 2, 0x1p-11), 16, 0, 0);
    const tp_result *result =
        run_method(coarse, "extrapolate", "order=2 before=3", ON_SIGNAL(signal));
    tp_signal *extended;
    OK(coarse, tp_result_signal(coarse, result, "samples", &extended));
    NEAR(tp_acquisition_get(tp_signal_acquisition(keep_signal(extended)), TP_BEGIN_TIME_S),
         -3 * 0x1p-11, 0);
    tp_context_free(coarse);
}

TEST_MAIN(TEST(matches_independent_cases), TEST(recovers_the_phosphorus_table),
          TEST(reproduces_the_noise_free_figures), TEST(variances_match_the_case),
          TEST(scatter_follows_the_variances), TEST(digits_are_honest_and_enclosures_hold),
          TEST(threshold_chooses_the_rank), TEST(the_circle_keeps_undamped_lines_and_may_keep_none),
          TEST(warns_where_the_largest_roots_are_not_the_lines), TEST(long_signals_need_no_matrix),
          TEST(extrapolation_restores_and_continues), TEST(refuses_what_has_no_answer),
          TEST(extrapolation_keeps_the_begin_time_at_few_digits))
