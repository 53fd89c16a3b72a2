#include "tests/support/cases.h"
#include "tests/support/tables.h"

#include <math.h>
#include <stdio.h>

static tp_status try_bound(tp_context *ctx, const tp_lines *lines, size_t points, double sigma,
                           const char *constraint, tp_fit **fit) {
    tp_bound_options options = tp_bound_defaults();
    options.points = points;
    options.sigma = sigma;
    options.constraint = constraint;
    options.covariance = true;
    const tp_status status = tp_bound(ctx, lines, &options, fit);
    keep_result(*fit);
    return status;
}

static tp_fit *bound(tp_context *ctx, const tp_lines *lines, size_t points, double sigma,
                     const char *constraint) {
    tp_fit *fit;
    OK(ctx, try_bound(ctx, lines, points, sigma, constraint, &fit));
    return fit;
}

static void write_constraints(const json_t *constraints, char *equations, size_t size) {
    size_t used = 0;
    for (size_t i = 0; i < json_array_size(constraints); i++) {
        const char *name;
        json_t *coefficient;
        json_object_foreach((json_t *)at(json_array_get(constraints, i), "coefficients"), name,
                            coefficient) {
            const char *factor = json_string_value(coefficient);
            used += snprintf(equations + used, size - used, "%s%s*%s", *factor == '-' ? "" : "+",
                             factor, name);
        }
        used += snprintf(equations + used, size - used, "=%s;",
                         string_at(json_array_get(constraints, i), "equals"));
    }
}

/* The cases order a line's parameters as a, phi, d, f. */
static size_t case_index(size_t ours) { return ours / 4 * 4 + (size_t[]){3, 2, 0, 1}[ours % 4]; }

static void matches_independent_cases(void) {
    static const char *const names[] = {"crb-single", "crb-three-lines", "crb-constrained"};
    for (size_t i = 0; i < LENGTH(names); i++) {
        const json_t *c = load_case(names[i]), *input = at(c, "input");
        char equations[1024] = "";
        write_constraints(json_object_get(input, "constraints"), equations, sizeof equations);
        FOR_BRANCHES(ctx) {
            const tp_fit *fit = bound(ctx, case_lines(input), (size_t)number_at(input, "N"),
                                      number_at(input, "sigma"), equations);
            const size_t n = TP_PARAMETERS * tp_fit_count(fit);
            const double tolerance = ctx == ref ? 1e-44 : 1e-11;
            double sd[12];
            for (size_t j = 0; j < n; j++) {
                const char *path = text("expected.sd.%zu.%s", j / 4, CASE_PARAMETERS[j % 4]);
                sd[j] = number_at(c, path);
                MATCHES(fit, text("lines.sd.%s", tp_parameter_key(j % 4)), j / 4,
                        string_at(c, path), tolerance * sd[j]);
            }
            for (size_t j = 0; j < n * n; j++)
                MATCHES(fit, "covariance", j,
                        string_at(c, text("expected.covariance.%zu.%zu", case_index(j / n),
                                          case_index(j % n))),
                        tolerance * sd[j / n] * sd[j % n]);
        }
    }
}

static void an_undamped_line_has_the_closed_form(void) {
    const double N = 40, a = 3, sigma = 0.5, dt = 0.002;
    FOR_BRANCHES(ctx) {
        const tp_line sd =
            tp_fit_sd(bound(ctx, make_lines(&(tp_line){77, 0, a, 1}, 1, dt), 40, sigma, NULL), 0);
        NEAR(sd.amplitude, sigma * sqrt(2 * (2 * N - 1) / (N * (N + 1))), 1e-14);
        NEAR(sd.damping_per_s, sigma * sqrt(12 / (N * (N * N - 1))) / (a * dt), 1e-13);
        NEAR(sd.frequency_hz, sd.damping_per_s / (2 * M_PI), 1e-14);
        NEAR(sd.phase_rad, sd.amplitude / a, 1e-14);
    }
}

static void ties_lower_the_phosphorus_bounds(void) {
    const tp_lines *lines = preset_lines("p31");
    const tp_line untied = mean_atp_bounds(bound(fast, lines, 256, 1, NULL));
    NEAR(untied.frequency_hz / 0.07340, 1, 1e-3);
    NEAR(untied.damping_per_s / 0.9224, 1, 1e-3);
    NEAR(untied.amplitude / 1.3296, 1, 1e-3);
    NEAR(untied.phase_rad / 0.7618, 1, 1e-3);
    static const char ties[] =
        "a1 = a2/2; a3 = a1; a4 = a2; a5 = a2; a6 = a2; a7 = a2;"
        "d2 = d1; d3 = d1; d5 = d4; d7 = d6;"
        "phi2 = phi1; phi3 = phi1; phi4 = phi1; phi5 = phi1; phi6 = phi1; phi7 = phi1;"
        "f2 - f1 = 16; f3 - f2 = 16; f5 = f4 + 16; f7 = f6 + 16";
    expect_tied_atp_bounds(bound(fast, lines, 256, 1, ties));
}

static void bounds_do_not_depend_on_units(void) {
    static const double scales[] = {1e-150, 1e-12, 1e9, 1e150};
    static const char ties[] = "a2 = 0.3 a1; 2*f1 = 200; 10 a2 = 3 a1";
    FOR_BRANCHES(ctx) {
        const tp_line plain = tp_fit_sd(
            bound(ctx, make_lines((tp_line[]){{100, 20, 1, 0}, {110, 30, 0.3, 1}}, 2, 1e-3), 128,
                  0.1, ties),
            1);
        for (size_t i = 0; i < LENGTH(scales); i++) {
            const double s = scales[i], t = 1e6; /* of the amplitudes, and of time */
            const tp_line lines[] = {{100 * t, 20 * t, s, 0}, {110 * t, 30 * t, 0.3 * s, 1}};
            const tp_fit *fit = bound(ctx, make_lines(lines, 2, 1e-3 / t), 128, 0.1 * s, ties);
            NEAR(tp_fit_sd(fit, 1).amplitude / s / plain.amplitude, 1, 1e-12);
            NEAR(tp_fit_sd(fit, 1).frequency_hz / t / plain.frequency_hz, 1, 1e-12);
            NEAR(tp_fit_sd(fit, 0).frequency_hz, 0, 0);
        }
    }
}

static void a_fit_reports_the_bounds_of_its_genuine_lines(void) {
    const tp_signal *signal =
        make_signal(fast, random_lines(&(unsigned long long){1}, 3), 64, 0.01, 0);
    FOR_BRANCHES(ctx) {
        const tp_fit *fit = run_method(ctx, "pade-plus", "order=12 sigma=0.01", ON_SIGNAL(signal));
        tp_lines *genuine;
        OK(ctx, tp_fit_lines(ctx, fit, true, &genuine));
        const tp_fit *alone = bound(ctx, genuine, 64, 0.01, NULL);
        EXPECT(tp_lines_count(genuine) == 3, "three genuine lines");
        tp_lines_free(genuine);
        for (size_t k = 0, next = 0; k < tp_fit_count(fit); k++) {
            if (tp_fit_genuine(fit, k))
                NEAR(tp_fit_sd(fit, k).amplitude / tp_fit_sd(alone, next++).amplitude, 1, 1e-12);
            else
                EXPECT(isnan(tp_fit_sd(fit, k).amplitude), "a spurious pole has no bound");
        }
    }
}

static void enclosures_hold_at_twice_the_digits(void) {
    tp_context *coarse = tp_context_ref(REF_DIGITS / 2);
    const tp_lines *lines = random_lines(&(unsigned long long){2}, 4);
    ENCLOSES(bound(coarse, lines, 1000, 0.3, "d1 = d2"), bound(ref, lines, 1000, 0.3, "d1 = d2"));
    tp_context_free(coarse);
}

static void names_singular_problems_and_bad_constraints(void) {
    const tp_lines *twins = make_lines((tp_line[]){{100, 20, 1, 0}, {100, 20, 2, 1}}, 2, 1e-3);
    const tp_lines *absent = make_lines(&(tp_line){100, 20, 0, 0}, 1, 1e-3);
    static const char *const mistakes[][2] = {{"a3 = a1", "line 3"},
                                              {"a1 + a2", "'='"},
                                              {"x1 = 0", "'x1"},
                                              {"1 = 2", "no parameter"},
                                              {"f1 = 0; a1 = a2/0", "constraint 2"},
                                              {"a1 = a2*a1", "'*a1'"}};
    tp_fit *fit;
    FOR_BRANCHES(ctx) {
        FAILS(ctx, try_bound(ctx, twins, 64, 1, NULL, &fit), TP_SINGULAR, "same pole");
        FAILS(ctx, try_bound(ctx, absent, 64, 1, NULL, &fit), TP_SINGULAR, "amplitude 0");
        FAILS(ctx, try_bound(ctx, preset_lines("p31"), 21, 1, NULL, &fit), TP_SINGULAR,
              "21 points");
        FAILS(ctx, try_bound(ctx, twins, 64, 0, NULL, &fit), TP_INVALID, "--sigma");
        EXPECT(tp_fit_sd(bound(ctx, absent, 64, 1, "f1 = 100; d1 = 20; phi1 = 0"), 0).amplitude > 0,
               "constraints cure it");
        NEAR(tp_fit_sd(bound(ctx, absent, 64, 1, "f1 = 100; d1 = 20; phi1 = 0; a1 = 0"), 0)
                 .amplitude,
             0, 0);
        for (size_t i = 0; i < LENGTH(mistakes); i++)
            FAILS(ctx, try_bound(ctx, twins, 64, 1, mistakes[i][0], &fit), TP_INVALID,
                  mistakes[i][1]);
    }
}

TEST_MAIN(TEST(matches_independent_cases), TEST(an_undamped_line_has_the_closed_form),
          TEST(ties_lower_the_phosphorus_bounds), TEST(bounds_do_not_depend_on_units),
          TEST(a_fit_reports_the_bounds_of_its_genuine_lines),
          TEST(enclosures_hold_at_twice_the_digits),
          TEST(names_singular_problems_and_bad_constraints))
