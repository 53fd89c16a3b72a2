#include "tests/support/spectra.h"

static double size_of(const json_t *pair) {
    return hypot(number_at(pair, "0"), number_at(pair, "1"));
}

static void check_poles(const tp_fit *fit, const json_t *poles, double tolerance, double dt) {
    double largest = 0;
    REQUIRE(tp_fit_count(fit) == json_array_size(poles));
    for (size_t k = 0; k < tp_fit_count(fit); k++)
        largest = fmax(largest, number_at(poles, text("%zu.a", k)));
    for (size_t k = 0; k < tp_fit_count(fit); k++) {
        const json_t *pole = json_array_get(poles, k);
        const double of_z = tolerance * fmax(1, size_of(at(pole, "z"))), a = number_at(pole, "a");
        matches_pair(fit, "lines.pole", k, at(pole, "z"), of_z);
        MATCHES(fit, "lines.frequency_hz", k, string_at(pole, "f"), of_z / dt);
        MATCHES(fit, "lines.damping_per_s", k, string_at(pole, "d"), of_z / dt);
        MATCHES(fit, "lines.amplitude", k, string_at(pole, "a"), tolerance * largest);
        MATCHES(fit, "lines.nearest_zero_distance", k, string_at(pole, "nearest_zero_distance"),
                2 * of_z);
        if (a > 0)
            MATCHES(fit, "lines.phase_rad", k, string_at(pole, "phi"), tolerance * largest / a);
    }
}

static void check_case(tp_context *ctx, const json_t *c) {
    const char *method = strcmp(string_at(c, "variant"), "plus") == 0 ? "pade-plus" : "pade-minus";
    const tp_fit *fit = run_method(
        ctx, method, text("order=%g solver=%s", number_at(c, "K"), string_at(c, "solver")),
        ON_SIGNAL(case_signal(c)));
    const double tolerance = number_at(c, ctx == fast ? "tolerance.double" : "tolerance.reference");
    check_poles(fit, at(c, "expected.poles"), tolerance, number_at(c, "dt"));
    static const char *const arrays[] = {"zeros", "p", "q"};
    for (size_t i = 0; i < LENGTH(arrays); i++) {
        const json_t *expected = at(at(c, "expected"), arrays[i]);
        REQUIRE(tp_result_field(fit, arrays[i])->count == json_array_size(expected));
        for (size_t k = 0; k < json_array_size(expected); k++)
            matches_pair(fit, arrays[i], k, json_array_get(expected, k),
                         tolerance * fmax(1, size_of(json_array_get(expected, k))));
    }
}

static void matches_independent_cases(void) { for_pade_cases(check_case); }

/* The brain signal with its 14th line, by ppm, moved to 1e-11 ppm from the 13th. */
static void only_the_reference_resolves_1e_11_ppm(void) {
    tp_lines *lines = preset_lines("brain25");
    OK(ref, tp_lines_set_decimal(ref, lines, 11, TP_FREQUENCY, "124.5464999993613"));
    OK(ref, tp_lines_set_decimal(ref, lines, 11, TP_DAMPING, "18"));
    const tp_signal *signal = make_signal(ref, lines, 256, 0, 0);
    const tp_fit *fit = run_method(ref, "pade-plus", "order=25 bounds=off", ON_SIGNAL(signal));
    EXPECT(tp_result_proved(fit) && genuine_count(fit) == 25, "25 proved lines");
    MATCHES(fit, "lines.frequency_hz", 11, "124.5464999993613", 1e-40);
    MATCHES(fit, "lines.frequency_hz", 12, "124.5465", 1e-40);
    MATCHES(fit, "lines.amplitude", 11, "0.03", 1e-30);
    MATCHES(fit, "lines.amplitude", 12, "0.04", 1e-30);
    EXPECT(
        has_warning(run_method(fast, "pade-plus", "order=25", ON_SIGNAL(signal)), "no digits left"),
        "fast warns");
    fit = run_method(fast, "pade-plus", "order=3",
                     ON_SIGNAL(case_signal(load_case("pade-close-pair"))));
    EXPECT(has_warning(fit, "no digits left") && tp_result_digits(fit) < 1,
           "fast warns on six samples too");
}

static void minimum_norm_separates_by_side(void) {
    const tp_lines *truth = preset_lines("brain25");
    for (size_t K = 128; K <= 200; K += 72)
        for (int minus = 0; minus <= 1; minus++) {
            const tp_signal *signal = make_signal(fast, truth, 2 * K + minus, 0, 0);
            const tp_fit *fit =
                run_method(fast, minus ? "pade-minus" : "pade-plus",
                           text("order=%zu solver=minimum-norm", K), ON_SIGNAL(signal));
            NEAR(recovery_errors(fit, truth).pole, 0, 1e-11);
            NEAR(recovery_errors(fit, truth).amplitude, 0, 1e-8);
            EXPECT(genuine_count(fit) == 25 && tp_result_value(fit, "rank", 0) == 25, "25 lines");
            for (size_t k = 0; k < K; k++) {
                if (tp_fit_genuine(fit, k))
                    continue;
                EXPECT((tp_fit_line(fit, k).damping_per_s > 0) == minus,
                       "spurious poles are damped in FPT(-) only");
                EXPECT(minus || tp_fit_line(fit, k).amplitude < 1e-12, "spurious amplitude %g",
                       tp_fit_line(fit, k).amplitude);
            }
        }
}

static void short_records_need_the_reference(void) {
    const tp_lines *truth = preset_lines("brain25");
    for (size_t K = 25; K <= 64; K += 39) {
        const tp_fit *fit = run_method(fast, "pade-plus", text("order=%zu", K),
                                       ON_SIGNAL(make_signal(fast, truth, 2 * K, 0, 0)));
        EXPECT(has_warning(fit, "no digits left"), "K = %zu must warn", K);
    }
    const tp_fit *fit = run_method(ref, "pade-plus", "order=25 stability=off bounds=off",
                                   ON_SIGNAL(make_signal(ref, truth, 50, 0, 0)));
    for (size_t k = 0; k < 25; k++) {
        MATCHES(fit, "lines.damping_per_s", k, tp_lines_decimal(truth, k, TP_DAMPING), 1e-28);
        MATCHES(fit, "lines.amplitude", k, tp_lines_decimal(truth, k, TP_AMPLITUDE), 1e-28);
    }
}

/* Square FPT(-) on c_0 .. c_2K has the poles of FPT(+) on c_1 .. c_2K, and its amplitudes over z.
 */
static void the_variants_differ_by_a_shift(void) {
    const tp_signal *signal = make_signal(fast, preset_lines("brain25"), 81, 0.014, 3);
    tp_signal *shifted;
    OK(fast, tp_signal_slice(fast, signal, 1, 80, &shifted));
    const tp_fit *minus = run_method(fast, "pade-minus", "order=40", ON_SIGNAL(signal));
    const tp_fit *plus = run_method(fast, "pade-plus", "order=40", ON_SIGNAL(keep_signal(shifted)));
    for (size_t k = 0; k < 40; k++) {
        const tp_line a = tp_fit_line(minus, k), b = tp_fit_line(plus, k);
        NEAR(cabs(pole_of(a, 1e-3) - pole_of(b, 1e-3)), 0, 1e-10);
        NEAR(cabs(amplitude_of(a) - amplitude_of(b) / pole_of(b, 1e-3)), 0, 1e-10);
    }
}

/* On the unit circle P/Q is the sum of A z/(z - z_k) over all poles. */
static void the_poles_add_up_to_the_quotient(void) {
    const size_t K = 380;
    const tp_fit *fit =
        run_method(fast, "pade-plus", "order=380 stability=off",
                   ON_SIGNAL(make_signal(fast, preset_lines("brain25"), 2 * K, 0.014, 4)));
    const double complex *p = complexes(fit, "p");
    const double complex *q = complexes(fit, "q");
    for (int m = 0; m < 32; m++) {
        const double complex z = cexp(I * (0.1 + M_PI * m / 16));
        double complex P = 0, Q = 0, sum = 0;
        for (size_t r = K + 1; r-- > 0;) {
            P = P * z + p[r];
            Q = Q * z + q[r];
        }
        for (size_t k = 0; k < K; k++)
            sum += amplitude_of(tp_fit_line(fit, k)) * z / (z - pole_of(tp_fit_line(fit, k), 1e-3));
        NEAR(cabs(sum / (P / Q) - 1), 0, 1e-10);
    }
}

static void enclosures_hold_at_twice_the_digits(void) {
    static const char *const options[] = {"order=8", "order=30", "order=16 solver=square",
                                          "order=20 solver=minimum-norm rank=3"};
    tp_context *coarse = tp_context_ref(REF_DIGITS / 2);
    unsigned long long seed = 5;
    for (size_t i = 0; i < LENGTH(options); i++) {
        const tp_signal *signal = make_signal(fast, random_lines(&seed, 3), 80, 0.02, i);
        const char *method = i % 2 ? "pade-minus" : "pade-plus";
        ENCLOSES(run_method(coarse, method, options[i], ON_SIGNAL(signal)),
                 run_method(ref, method, options[i], ON_SIGNAL(signal)));
    }
    tp_context_free(coarse);
}

static void names_singular_systems(void) {
    const tp_signal *rank_two = case_signal(load_case("pade-singular"));
    double complex padded[32] = {0};
    memcpy(padded, tp_signal_samples(make_signal(fast, preset_lines("p31"), 16, 5, 0)),
           16 * sizeof *padded);
    FOR_BRANCHES(ctx) {
        REFUSES(ctx, "pade-plus", "order=6", ON_SIGNAL(rank_two), TP_SINGULAR,
                "rank is 2 at order 6");
        REFUSES(ctx, "pade-minus", "order=3", ON_SIGNAL(rank_two), TP_SINGULAR,
                "rank is 2 at order 3");
        REFUSES(ctx, "pade-plus", "order=16", ON_SIGNAL(signal_of(padded, 32, 1)), TP_SINGULAR,
                "rank is 15");
        REFUSES(ctx, "pade-plus", "order=1",
                ON_SIGNAL(signal_of((double complex[]){1, 0, 0}, 3, 1)), TP_SINGULAR, "all zero");
        REFUSES(ctx, "pade-plus", "order=7", ON_SIGNAL(rank_two), TP_INVALID, "needs 14 points");
        REFUSES(ctx, "pade-minus", "order=6", ON_SIGNAL(rank_two), TP_INVALID, "needs 13 points");
        REFUSES(ctx, "pade-plus", "order=2 rank=1", ON_SIGNAL(rank_two), TP_INVALID,
                "minimum-norm only");
        EXPECT(has_warning(
                   run_method(ctx, "pade-plus", "order=10", ON_SIGNAL(signal_of(padded, 32, 1))),
                   "--points 16"),
               "zero filling is pointed out");
    }
}

static void handles_degenerate_denominators(void) {
    /* 4, 2, 1, 1 gives q = (1, -2, 0); and n 2^-n has a double pole. */
    const tp_signal *lower_degree = signal_of((double complex[]){4, 2, 1, 1}, 4, 1);
    const tp_signal *double_pole = signal_of((double complex[]){0, 0.5, 0.5, 0.375}, 4, 1);
    FOR_BRANCHES(ctx) {
        const tp_fit *fit = run_method(ctx, "pade-plus", "order=2", ON_SIGNAL(lower_degree));
        EXPECT(tp_fit_count(fit) == 1 && has_warning(fit, "infinity"), "one pole is at infinity");
        MATCHES(fit, "lines.pole", 0, "0.5", 1e-15);
        EXPECT(tp_result_digits(fit) > 12, "and truly so");
    }
    REFUSES(ref, "pade-plus", "order=2", ON_SIGNAL(double_pole), TP_UNDECIDED, "2 form a cluster");
    EXPECT(tp_result_digits(run_method(fast, "pade-plus", "order=2", ON_SIGNAL(double_pole))) <
               TP_FEW_DIGITS,
           "fast warns");
}

/* One rounded line leaves the second pole to rounding, which may make its coefficient 0. */
static void a_pole_that_rounding_removes_costs_the_digits(void) {
    static const char *const methods[] = {"pade-plus", "pade-minus"};
    unsigned long long seed = 1;
    size_t lost = 0;
    for (size_t trial = 0; trial < 200; trial++) {
        const double z = uniform(&seed, 0.3, 0.99), a = uniform(&seed, 1, 2);
        const double complex c[] = {a, a * z, a * z * z, a * z * z * z, a * z * z * z * z};
        const tp_signal *signal = signal_of(c, 4 + trial % 2, 1);
        tp_pade_options options = tp_pade_defaults();
        options.order = 2;
        options.variant = trial % 2 ? TP_PADE_MINUS : TP_PADE_PLUS;
        tp_fit *fit;
        if (tp_pade(fast, signal, &options, &fit) != TP_OK)
            continue;
        keep_result(fit);
        lost += tp_fit_count(fit) == 1;
        EXPECT(tp_result_digits(fit) < TP_FEW_DIGITS, "%s, trial %zu", methods[trial % 2], trial);
    }
    EXPECT(lost > 0, "no trial lost a pole");
}

TEST_MAIN(TEST(a_pole_that_rounding_removes_costs_the_digits), TEST(matches_independent_cases),
          TEST(only_the_reference_resolves_1e_11_ppm), TEST(minimum_norm_separates_by_side),
          TEST(short_records_need_the_reference), TEST(the_variants_differ_by_a_shift),
          TEST(the_poles_add_up_to_the_quotient), TEST(enclosures_hold_at_twice_the_digits),
          TEST(names_singular_systems), TEST(handles_degenerate_denominators))
