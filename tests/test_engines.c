#include "tests/support/signals.h"

#include <math.h>

static const char *const ITERATIVE[] = {"lanczos", "pro", "irl", "hlsvd"};

static const tp_fit *fit_with(const char *engine, const char *options, const tp_signal *signal) {
    return run_method(fast, "hsvd", text("engine=%s bounds=off %s", engine, options),
                      ON_SIGNAL(signal));
}

static void expect_the_dense_answer(const tp_signal *signal, size_t order, size_t rows,
                                    size_t engines) {
    const tp_fit *dense = fit_with("dense", text("order=%zu rows=%zu", order, rows), signal);
    for (size_t e = 0; e < engines; e++) {
        const tp_fit *fit = fit_with(ITERATIVE[e], text("order=%zu rows=%zu", order, rows), signal);
        REQUIRE(tp_fit_count(fit) == tp_fit_count(dense));
        for (size_t k = 0; k < tp_fit_count(fit); k++) {
            const double complex ratio =
                pole_of(tp_fit_line(fit, k), 1e-3) / pole_of(tp_fit_line(dense, k), 1e-3);
            EXPECT(cabs(ratio - 1) < pow(10, -tp_result_value(fit, "lines.digits", k)),
                   "%s, order %zu, %zu rows: %g", ITERATIVE[e], order, rows, cabs(ratio - 1));
            NEAR(tp_result_value(fit, "singular_values", k),
                 tp_result_value(dense, "singular_values", k),
                 1e-13 * tp_result_value(dense, "singular_values", 0));
        }
    }
}

static void all_equal_the_dense_svd(void) {
    unsigned long long seed = 2;
    for (size_t trial = 0; trial < 36; trial++) {
        const size_t lines = 1 + trial % 7, points = 30 + 7 * trial, order = lines + trial % 5;
        const size_t rows = (size_t)uniform(&seed, (double)order + 2, (double)(points - order));
        const double sigma = trial % 6 ? pow(10, uniform(&seed, -6, 0)) : 0;
        expect_the_dense_answer(make_signal(fast, random_lines(&seed, lines), points, sigma, trial),
                                order, rows, LENGTH(ITERATIVE));
    }
}

static void restarts_converge_in_noise(void) {
    unsigned long long seed = 3;
    const tp_signal *signal = make_signal(fast, random_lines(&seed, 1), 600, 1, 0);
    expect_the_dense_answer(signal, 6, 300, 3);
    EXPECT(tp_result_value(fit_with("irl", "order=6", signal), "lanczos_steps", 0) >
               2 * (2 * 6 + 16),
           "it restarted");
}

/* The Hankel matrix of an impulse in the middle is a permutation, so all its values are equal. */
static void repeated_values_are_all_found_or_refused(void) {
    double complex c[79] = {[39] = 1};
    for (size_t n = 0; n < LENGTH(c); n++)
        c[n] += cexp(0.7 * I * (double)n);
    const tp_signal *signal = signal_of(c, LENGTH(c), 1e-3);
    for (size_t e = 0; e < 3; e++) {
        const tp_fit *fit = fit_with(ITERATIVE[e], "order=5 rows=40", signal);
        NEAR(tp_result_value(fit, "singular_values", 4), 1, 1e-13);
    }
    REFUSES(fast, "hsvd", "order=5 rows=40 engine=hlsvd", ON_SIGNAL(signal), TP_NOT_CONVERGED,
            "ghost");
}

/* With every other sample zero, the two blocks of an even square matrix have the same values. */
static void copies_are_found_without_a_breakdown(void) {
    unsigned long long seed = 1;
    double complex c[127];
    for (size_t n = 0; n < LENGTH(c); n++)
        c[n] = n % 2 ? cexp((0.4 * I - 0.02) * (double)n) + uniform(&seed, -0.2, 0.2) : 0;
    const tp_signal *signal = signal_of(c, LENGTH(c), 1e-3);
    expect_the_dense_answer(signal, 2, 64, 3);
    for (size_t e = 0; e < LENGTH(ITERATIVE); e++)
        EXPECT(tp_result_digits(fit_with(ITERATIVE[e], "order=1 rows=64", signal)) == 0,
               "%s takes half of a pair for a dominant subspace", ITERATIVE[e]);
    REFUSES(fast, "hsvd", "order=2 rows=64 engine=hlsvd", ON_SIGNAL(signal), TP_NOT_CONVERGED,
            "repeated");
}

/* The leading values of a chirp's matrix are equal to rounding. */
static void copies_are_found_in_a_chirp(void) {
    double complex c[133];
    for (size_t n = 0; n < LENGTH(c); n++)
        c[n] = cexp(I * M_PI * (double)(n * n) / 66);
    const tp_signal *signal = signal_of(c, LENGTH(c), 1e-3);
    const double wanted =
        tp_result_value(fit_with("dense", "order=4 rows=123", signal), "singular_values", 3);
    for (size_t e = 0; e < 3; e++)
        NEAR(tp_result_value(fit_with(ITERATIVE[e], "order=4 rows=123", signal), "singular_values",
                             3),
             wanted, 1e-13 * wanted);
}

static void the_original_reports_its_ghosts(void) {
    const tp_signal *signal = make_signal(fast, preset_lines("p31"), 256, 5, 1);
    const tp_fit *fit = fit_with("hlsvd", "order=11", signal);
    EXPECT(has_warning(fit, "ghost singular value"), "a warning");
    NEAR(tp_result_value(fit, "ghost_singular_values", 0) /
             tp_result_value(fit, "singular_values", 0),
         1, 1e-10);
    EXPECT(!tp_result_warning(fit_with("pro", "order=11", signal), 0),
           "none with reorthogonalisation");
    const tp_signal *one =
        make_signal(fast, make_lines(&(tp_line){120, 25, 1, 0}, 1, 1e-3), 64, 0, 0);
    EXPECT(!has_warning(fit_with("hlsvd", "order=1", one), "ghost"), "none after two steps");
}

static void the_default_goes_by_size(void) {
    const tp_signal *signal = make_signal(fast, preset_lines("p31"), 300, 1, 0);
    static const char *const choices[][2] = {
        {"order=11 rows=20", "dense"}, {"order=11", "lanczos"}, {"order=64", "pro"}};
    for (size_t i = 0; i < LENGTH(choices); i++)
        CU_ASSERT_STRING_EQUAL(tp_result_text(fit_with("auto", choices[i][0], signal), "engine", 0),
                               choices[i][1]);
}

static void cadzow_reports_its_engine(void) {
    const tp_signal *signal = make_signal(fast, preset_lines("p31"), 256, 5, 1);
    const tp_result *result =
        run_method(fast, "cadzow", "order=11 engine=hlsvd iterations=2", ON_SIGNAL(signal));
    EXPECT(has_warning(result, "ghost singular value") && !tp_result_warning(result, 1),
           "one warning of ghosts");
    NEAR(tp_result_value(result, "lanczos_steps", 0),
         tp_result_value(fit_with("hlsvd", "order=11", signal), "lanczos_steps", 0), 0);
}

TEST_MAIN(TEST(the_default_goes_by_size), TEST(all_equal_the_dense_svd),
          TEST(restarts_converge_in_noise), TEST(repeated_values_are_all_found_or_refused),
          TEST(copies_are_found_without_a_breakdown), TEST(copies_are_found_in_a_chirp),
          TEST(the_original_reports_its_ghosts), TEST(cadzow_reports_its_engine))
