#include "tests/support/cases.h"

#include <math.h>

static const char *const ENGINES[] = {"dense", "lanczos"};

static void check_case(tp_context *ctx, const json_t *c, const char *engine) {
    const size_t K = (size_t)number_at(c, "order");
    const tp_fit *fit = run_method(
        ctx, "hsvd", text("order=%zu rows=%g engine=%s", K, number_at(c, "hankel_rows"), engine),
        ON_SIGNAL(case_signal(c)));
    matches_shift_case(ctx, fit, c);
    for (size_t k = 0; k < K; k++)
        MATCHES(fit, "singular_values", k, string_at(c, text("expected.singular_values.%zu", k)),
                (ctx == ref ? 1e-39 : 1e-13) * number_at(c, "expected.singular_values.0"));
}

static void matches_independent_cases(void) {
    static const char *const names[] = {"hsvd-two-lines", "hsvd-doublet-wide", "hsvd-overfit-tall"};
    for (size_t i = 0; i < LENGTH(names); i++) {
        check_case(ref, load_case(names[i]), "auto");
        for (size_t e = 0; e < LENGTH(ENGINES); e++)
            check_case(fast, load_case(names[i]), ENGINES[e]);
    }
}

static void recovers_the_phosphorus_table(void) {
    const tp_lines *truth = preset_lines("p31");
    FOR_BRANCHES(ctx) {
        const tp_fit *fit =
            run_method(ctx, "hsvd", "order=11", ON_SIGNAL(make_signal(ctx, truth, 256, 0, 0)));
        REQUIRE(tp_fit_count(fit) == 11 && genuine_count(fit) == 11);
        for (size_t k = 0; k < 11; k++) {
            MATCHES(fit, "lines.frequency_hz", k, tp_lines_decimal(truth, k, TP_FREQUENCY),
                    ctx == ref ? 1e-47 : 1e-9);
            MATCHES(fit, "lines.damping_per_s", k, tp_lines_decimal(truth, k, TP_DAMPING),
                    ctx == ref ? 1e-47 : 1e-8);
        }
        NEAR(recovery_errors(fit, truth).amplitude, 0, 1e-10);
    }
}

static void lanczos_equals_the_dense_svd(void) {
    unsigned long long seed = 1;
    for (size_t trial = 0; trial < 40; trial++) {
        const size_t lines = 1 + trial % 7, points = 40 + 7 * trial, order = lines + trial % 5;
        const size_t rows = (size_t)uniform(&seed, (double)order + 2, (double)(points - order));
        const tp_signal *signal = make_signal(fast, random_lines(&seed, lines), points,
                                              pow(10, uniform(&seed, -4, 0)), trial);
        const tp_fit *dense = run_method(
            fast, "hsvd", text("order=%zu rows=%zu engine=dense", order, rows), ON_SIGNAL(signal));
        const tp_fit *lanczos =
            run_method(fast, "hsvd", text("order=%zu rows=%zu engine=lanczos", order, rows),
                       ON_SIGNAL(signal));
        REQUIRE(tp_fit_count(lanczos) == order);
        for (size_t k = 0; k < order; k++)
            NEAR(
                cabs(pole_of(tp_fit_line(dense, k), 1e-3) - pole_of(tp_fit_line(lanczos, k), 1e-3)),
                0, 1e-10);
    }
}

static void lowers_the_order_to_the_rank(void) {
    const tp_line three[] = {{0.1, 0.01, 1, 0}, {-0.2, 0.02, 0.5, 0}, {0.31, 0.015, 2, 0}};
    const tp_lines *truth = make_lines(three, 3, 1);
    for (size_t points = 64; points <= 4096; points *= 4)
        for (size_t order = 3; order <= 25; order += 11) {
            const tp_fit *fit = run_method(fast, "hsvd", text("order=%zu engine=lanczos", order),
                                           ON_SIGNAL(make_signal(fast, truth, points, 0, 0)));
            EXPECT(tp_fit_count(fit) == 3, "%zu lines at N = %zu", tp_fit_count(fit), points);
            EXPECT(has_warning(fit, "numerical rank 3") == (order > 3),
                   "a warning only when lowered");
            NEAR(recovery_errors(fit, truth).amplitude, 0, 1e-11);
        }
    /* Rounded to double, and at full precision. */
    FOR_BRANCHES(maker) {
        const tp_fit *fit =
            run_method(ref, "hsvd", "order=8", ON_SIGNAL(make_signal(maker, truth, 64, 0, 0)));
        EXPECT(tp_fit_count(fit) == 3 && has_warning(fit, "numerical rank 3"), "%zu lines",
               tp_fit_count(fit));
    }
}

/* A periodic signal of orthogonal lines has one singular value, repeated. */
static void finds_every_copy_of_a_singular_value(void) {
    double complex c[127];
    for (size_t n = 0; n < LENGTH(c); n++)
        c[n] = n % 8 == 0 ? 8 : 0;
    const tp_fit *fit = run_method(fast, "hsvd", "order=10 rows=64 engine=lanczos",
                                   ON_SIGNAL(signal_of(c, LENGTH(c), 1)));
    REQUIRE(tp_fit_count(fit) == 8);
    for (size_t k = 0; k < 8; k++) {
        NEAR(tp_fit_line(fit, k).amplitude, 1, 1e-12);
        EXPECT(tp_fit_genuine(fit, k), "an undamped line is genuine");
    }
    /* Three of the eight make no dominant subspace. */
    fit = run_method(fast, "hsvd", "order=3 rows=64", ON_SIGNAL(signal_of(c, LENGTH(c), 1)));
    EXPECT(has_warning(fit, "no digits left"), "the fast branch says so");
    tp_context_set_max_bits(ref, 600);
    REFUSES(ref, "hsvd", "order=3 rows=16", ON_SIGNAL(signal_of(c, 31, 1)), TP_UNDECIDED,
            "may be equal");
    tp_context_set_max_bits(ref, 0);
}

/* Large enough for the route that refines a guess and proves the gap, on either side of square. */
static void enclosures_hold_at_twice_the_digits(void) {
    static const char *const options[] = {"order=6", "order=6 rows=25", "order=3 rows=70"};
    tp_context *coarse = tp_context_ref(REF_DIGITS / 2);
    unsigned long long seed = 2;
    for (size_t i = 0; i < LENGTH(options); i++) {
        const tp_signal *signal = make_signal(fast, random_lines(&seed, 4), 96, 0.05, i);
        ENCLOSES(run_method(coarse, "hsvd", options[i], ON_SIGNAL(signal)),
                 run_method(ref, "hsvd", options[i], ON_SIGNAL(signal)));
    }
    tp_context_free(coarse);
}

static void refuses_what_it_cannot_fit(void) {
    const double complex impulse[8] = {1}, last[8] = {[7] = 1};
    const tp_signal *signal = make_signal(fast, preset_lines("p31"), 20, 1, 0);
    FOR_BRANCHES(ctx) {
        REFUSES(ctx, "hsvd", "", ON_SIGNAL(signal), TP_INVALID, "--order");
        REFUSES(ctx, "hsvd", "order=10", ON_SIGNAL(signal), TP_INVALID, "at most 9");
        REFUSES(ctx, "hsvd", "order=2 rows=21", ON_SIGNAL(signal), TP_INVALID, "--rows 21");
        const tp_status no_answer = ctx == ref ? TP_UNDECIDED : TP_SINGULAR;
        REFUSES(ctx, "hsvd", "order=1", ON_SIGNAL(signal_of(impulse, 8, 1)), no_answer, "impulse");
        REFUSES(ctx, "hsvd", "order=1", ON_SIGNAL(signal_of(last, 8, 1)), no_answer, "last sample");
    }
}

static void warns_of_a_singular_value_that_overflows(void) {
    double complex c[64];
    for (size_t n = 0; n < LENGTH(c); n++)
        c[n] = 1e308 * cpow(0.99 * I, (double)n);
    const tp_fit *fit = run_method(fast, "hsvd", "order=1", ON_SIGNAL(signal_of(c, LENGTH(c), 1)));
    EXPECT(has_warning(fit, "singular_values is beyond the range"), "a warning");
}

static void a_growing_pole_is_no_overflow(void) {
    double complex c[64];
    for (size_t n = 0; n < LENGTH(c); n++)
        c[n] = cpow(1e4 * I, (double)n) * 1e-100;
    const tp_fit *fit = run_method(fast, "pade-plus", "order=1 solver=square sigma=1e-10",
                                   ON_SIGNAL(signal_of(c, LENGTH(c), 1)));
    EXPECT(isinf(tp_result_value(fit, "lines.energy_over_noise", 0)), "its energy overflows");
    EXPECT(!has_warning(fit, "beyond the range"), "but decides nothing");
}

TEST_MAIN(TEST(a_growing_pole_is_no_overflow), TEST(warns_of_a_singular_value_that_overflows),
          TEST(matches_independent_cases), TEST(recovers_the_phosphorus_table),
          TEST(lanczos_equals_the_dense_svd), TEST(lowers_the_order_to_the_rank),
          TEST(finds_every_copy_of_a_singular_value), TEST(enclosures_hold_at_twice_the_digits),
          TEST(refuses_what_it_cannot_fit))
