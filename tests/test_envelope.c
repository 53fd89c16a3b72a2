/* Envelopes, heights, the window, the continuation and robust Pade approximation. */
#include "tests/support/spectra.h"

#include <stdio.h>
#include <truepole/spectrum.h>

static void check_heights(const tp_result *result, const json_t *poles, double tolerance) {
    for (size_t k = 0; k < json_array_size(poles); k++) {
        const json_t *pole = json_array_get(poles, k);
        if (!json_object_get(pole, "height_ersatz")) {
            EXPECT(isnan(tp_result_value(result, "lines.height_ersatz", k)), "only damped poles");
            continue;
        }
        const double height = number_at(pole, "height_ersatz"), d = number_at(pole, "d");
        MATCHES(result, "lines.height_ersatz", k, string_at(pole, "height_ersatz"),
                100 * tolerance * fmax(height, 1));
        MATCHES(result, "lines.height_ersatz_finite", k, string_at(pole, "height_ersatz_finite"),
                100 * tolerance * fmax(height, 1));
        NEAR(tp_result_value(result, "lines.t2_star_s", k) * d, 1, 1e-8);
        NEAR(cabs(complexes(result, "lines.height_usual")[k] -
                  height * cexp(I * number_at(pole, "phi"))),
             0, 1e-8 * height);
    }
}

static void check_case(tp_context *ctx, const json_t *c) {
    enum { BINS = 400 }; /* of 2.5 Hz */
    char system[64];
    snprintf(system, sizeof system, "order=%g solver=%s", number_at(c, "K"),
             string_at(c, "solver"));
    const tp_input input = ON_SIGNAL(case_signal(c));
    const char *variant = string_at(c, "variant");
    const tp_result *result =
        run_method(ctx, "envelope", text("%s variant=%s bins=%d", system, variant, BINS), input);
    const tp_fit *fit =
        run_method(ctx, text("pade-%s", variant), text("%s heights=true", system), input);
    const double tolerance = number_at(c, ctx == fast ? "tolerance.double" : "tolerance.reference");
    const json_t *points = at(c, "expected.spectrum");
    for (size_t i = 0; i < json_array_size(points); i++) {
        const json_t *point = json_array_get(points, i), *value = at(point, "value");
        const size_t row = (size_t)(number_at(point, "f") / 2.5 + 199);
        const double size = fmax(1, hypot(number_at(value, "0"), number_at(value, "1")));
        MATCHES(result, "spectrum.frequency_hz", row, string_at(point, "f"), 1000 * tolerance);
        matches_pair(result, "spectrum.non_parametric", row, value, tolerance * size);
        matches_pair(result, "spectrum.parametric", row, value, tolerance * size);
    }
    check_heights(result, at(c, "expected.poles"), tolerance);
    check_heights(fit, at(c, "expected.poles"), tolerance);
    if (strcmp(variant, "minus") == 0)
        matches_pair(fit, "b0", 0, at(c, "expected.b0"), tolerance);
}

static void matches_independent_cases(void) { for_pade_cases(check_case); }

static void components_add_up(void) {
    const tp_signal *signal = make_signal(fast, preset_lines("p31"), 64, 1, 0);
    FOR_BRANCHES(ctx) {
        const tp_result *result = run_method(
            ctx, "envelope", "order=16 bins=9 hz_range=0:600 poles=damped components=true",
            ON_SIGNAL(signal));
        const double complex *usual = complexes(result, "usual_components"),
                             *ersatz = complexes(result, "ersatz_components");
        double complex sum = 0;
        for (size_t k = 0; k < tp_fit_count(result); k++) {
            const tp_line line = tp_fit_line(result, k);
            const bool kept =
                line.damping_per_s > 0 && line.frequency_hz > 0 && line.frequency_hz < 600;
            REQUIRE(tp_result_value(result, "lines.kept", k) == kept);
            if (!kept)
                continue;
            const double complex shape =
                1 / (1 - pole_of(line, 1.0 / 3000) * cexp(-2 * M_PI * I / 9));
            NEAR(cabs(usual[5] / (amplitude_of(line) * shape) - 1), 0, 1e-12);
            NEAR(cabs(ersatz[5] / (line.amplitude * shape) - 1), 0, 1e-12);
            sum += ersatz[5];
            usual += 9;
            ersatz += 9;
        }
        NEAR(cabs(complexes(result, "spectrum.ersatz")[5] / sum - 1), 0, 1e-12);
    }
}

static void short_records_gain_only_without_noise(void) {
    const tp_lines *brain = preset_lines("brain25");
    const tp_result *exact = run_method(fast, "envelope", "order=100 bins=1024",
                                        ON_SIGNAL(make_signal(fast, brain, 200, 0, 0)));
    NEAR(envelope_error(exact, "spectrum.non_parametric", brain), 0, 1e-7);
    EXPECT(envelope_error(exact, "spectrum.dft", brain) > 1e-2, "the DFT is truncated");

    const tp_signal *noisy = make_signal(fast, brain, 512, NOISE, 1);
    const char *options = "order=380 solver=square zero_fill=1024 stability=off";
    const tp_result *plus = run_method(fast, "envelope", options, ON_SIGNAL(noisy));
    const tp_result *minus =
        run_method(fast, "envelope", text("%s variant=minus", options), ON_SIGNAL(noisy));
    const double complex *quotient = complexes(plus, "spectrum.non_parametric");
    NEAR(relative_distance(complexes(plus, "spectrum.parametric"), quotient, 1024), 0, 1e-10);
    EXPECT(relative_distance(complexes(minus, "spectrum.non_parametric"), quotient, 1024) > 1e-3,
           "the variants differ");
    NEAR(envelope_error(plus, "spectrum.dft", brain), 0.053, 0.005);
    EXPECT(envelope_error(plus, "spectrum.non_parametric", brain) >
               0.95 * envelope_error(plus, "spectrum.dft", brain),
           "no gain");
}

static void the_region_bypasses_water(void) {
    const tp_signal *signal = make_signal(fast, preset_lines("brain25-water"), 400, 0, 0);
    const tp_result *result = run_method(
        fast, "envelope", "order=200 bins=1024 stability=off " REGION, ON_SIGNAL(signal));
    NEAR(envelope_error(result, "spectrum.parametric", preset_lines("brain25")), 0, 1e-10);
    EXPECT(envelope_error(result, "spectrum.non_parametric", preset_lines("brain25")) > 0.1,
           "P/Q holds the water");
}

static void the_window_keeps_lines_and_the_tail_of_water(void) {
    const tp_lines *brain = preset_lines("brain25");
    const tp_result *result =
        run_method(fast, "box-window", REGION,
                   ON_SIGNAL(make_signal(fast, preset_lines("brain25-water"), 1024, 0, 0)));
    const tp_fit *fit =
        run_method(fast, "pade-plus", "order=400 solver=square stability=off bounds=off",
                   ON_SIGNAL(samples_of(result)));
    NEAR(recovery_errors(fit, brain).amplitude, 0, 1e-3);
    EXPECT(envelope_error(result, "spectrum.windowed", brain) > 0.1, "the tail stays");
    FOR_BRANCHES(ctx) {
        const tp_signal *impulse = signal_of((double complex[10]){10}, 10, 1e-3);
        result = run_method(ctx, "box-window", "hz_range=100:300", ON_SIGNAL(impulse));
        MATCHES(result, "samples", 0, "3", 1e-14); /* three bins, with both ends */
    }
}

static void the_recurrence_continues_exact_lines(void) {
    const tp_lines *lines = preset_lines("p31");
    FOR_BRANCHES(ctx) {
        const tp_signal *whole = make_signal(ctx, lines, 160, 0, 0);
        const tp_result *result = run_method(ctx, "continuation", "order=11 after=64",
                                             ON_SIGNAL(make_signal(ref, lines, 96, 0, 0)));
        NEAR(relative_distance(complexes(result, "samples"),
                               (const double complex *)tp_signal_samples(whole), 160),
             0, ctx == fast ? 1e-7 : 1e-15);
        if (ctx == ref)
            MATCHES(result, "samples", 319, tp_signal_decimal(whole, 319), 1e-35);
        const tp_signal *doubling = signal_of((double complex[]){1, 2, 4}, 3, 1);
        result = run_method(ctx, "continuation", "order=1", ON_SIGNAL(doubling));
        MATCHES(result, "samples", 10, "32", 1e-13);
        EXPECT(has_warning(result, "grow to 8 times"), "growth is pointed out");
        REFUSES(ctx, "continuation", "order=1 after=1100", ON_SIGNAL(doubling), TP_INVALID,
                "sample 1024 overflows");
    }
}

static const tp_result *robust(tp_context *ctx, const double complex *c, size_t count,
                               const char *options, int m, int n) {
    const tp_result *result = run_method(ctx, "robust-envelope", text("%s bins=1", options),
                                         ON_SIGNAL(signal_of(c, count, 1)));
    EXPECT(tp_result_value(result, "numerator_degree", 0) == m &&
               tp_result_value(result, "denominator_degree", 0) == n,
           "%s gives (%g, %g), not (%d, %d)", options,
           tp_result_value(result, "numerator_degree", 0),
           tp_result_value(result, "denominator_degree", 0), m, n);
    return result;
}

/* From Trefethen (2013), chapter 27. */
static void robust_pade_finds_the_exact_type(void) {
    double complex quartic[21] = {0}, cosine[17] = {1}, ones[21];
    for (int k = 0; k < 21; k++) /* (x^4 - 3)/(x^2 + x - 7.04) */
        quartic[k] = ((k > 0 ? quartic[k - 1] : 0) + (k > 1 ? quartic[k - 2] : 0) + 3 * (k == 0) -
                      (k == 4)) /
                     7.04;
    for (int k = 2; k < 17; k += 2)
        cosine[k] = -cosine[k - 2] / (k * (k - 1));
    unsigned long long seed = 1;
    for (int k = 0; k < 21; k++)
        ones[k] = 1 + uniform(&seed, -1e-6, 1e-6);
    FOR_BRANCHES(ctx) {
        const double complex *q = complexes(
            robust(ctx, (double complex[]){1, 1, 1, 2, 3, 4, 5, 6}, 8, "type=2:5", 0, 3), "q");
        NEAR(relative_distance(q, (double complex[]){1, -1, 0, -1}, 4), 0, 1e-14);
        q = complexes(robust(ctx, quartic, 21, "type=10:10", 4, 2), "q");
        const double complex root = csqrt(q[1] * q[1] - 4 * q[2]);
        NEAR(cabs((-q[1] + root) / (2 * q[2]) + 3.2) + cabs((-q[1] - root) / (2 * q[2]) - 2.2), 0,
             1e-10);
        NEAR(
            cabs(complexes(robust(ctx, (double complex[]){1, I}, 2, "type=0:1", 0, 1), "q")[1] + I),
            0, 1e-15);
        for (int m = 0; m < 8; m++)
            for (int n = 0; n < 8; n++)
                robust(ctx, cosine, 17, text("type=%d:%d", m, n), m / 2 * 2, n / 2 * 2);
        robust(ctx, cosine, 17, "type=8:8", 8, 8);
        const tp_result *result = robust(ctx, cosine, 17, "type=2:2", 2, 2);
        NEAR(cabs(complexes(result, "p")[2] + 5.0 / 12) +
                 cabs(complexes(result, "q")[2] - 1.0 / 12),
             0, 1e-15);
        robust(ctx, ones, 21, "type=10:10 tolerance=1e-5", 0, 1);
        robust(ctx, ones, 21, "type=10:10", 10, 10);
        EXPECT(*complexes(robust(ctx, (double complex[]){0, 0, 1, 1}, 4, "type=1:2", 0, 0), "p") ==
                   0,
               "zero");
    }
}

static void robust_pade_loses_crowded_lines(void) {
    for (size_t K = 64; K <= 256; K *= 2)
        robust(fast,
               (const double complex *)tp_signal_samples(
                   make_signal(fast, preset_lines("brain25"), 2 * K, 0, 0)),
               2 * K, text("order=%zu", K), 9, 10);
    unsigned long long seed = 3;
    const tp_lines *lines = random_lines(&seed, 4);
    FOR_BRANCHES(ctx) {
        const tp_fit *fit =
            run_method(ctx, "pade-robust", "", ON_SIGNAL(make_signal(fast, lines, 40, 0, 0)));
        EXPECT(tp_fit_count(fit) == 4, "four lines");
        NEAR(recovery_errors(fit, lines).amplitude, 0, 1e-10);
    }
}

static void enclosures_hold_at_twice_the_digits(void) {
    static const char *const runs[][2] = {
        {"envelope", "variant=minus components=true hz_range=0:400"},
        {"box-window", "hz_range=0:400"},
        {"continuation", "after=100"},
        {"pade-robust", "tolerance=0.01"},
        {"robust-envelope", "type=9:5"},
        {"averaging", "passes=2 mode=literal hz_range=-400:400"},
        {"stability", ""}};
    tp_context *coarse = tp_context_ref(REF_DIGITS / 2);
    unsigned long long seed = 5;
    const tp_signal *signal = make_signal(fast, random_lines(&seed, 3), 32, 0.02, 0);
    for (size_t i = 0; i < LENGTH(runs); i++)
        ENCLOSES(run_method(coarse, runs[i][0], runs[i][1], ON_SIGNAL(signal)),
                 run_method(ref, runs[i][0], runs[i][1], ON_SIGNAL(signal)));
    tp_context_free(coarse);
}

static void names_bad_requests(void) {
    const tp_input input = ON_SIGNAL(make_signal(fast, preset_lines("p31"), 32, 1, 0));
    const tp_input constant = ON_SIGNAL(signal_of((double complex[]){1, 1, 1, 1}, 4, 1));
    FOR_BRANCHES(ctx) {
        REFUSES(ctx, "envelope", "zero_fill=16", input, TP_INVALID, "less than the signal's 32");
        REFUSES(ctx, "envelope", "ppm_range=1:2", input, TP_INVALID, "--mhz");
        REFUSES(ctx, "box-window", "", input, TP_INVALID, "needs a region");
        REFUSES(ctx, "box-window", "hz_range=1:2", input, TP_INVALID, "no frequency");
        REFUSES(ctx, "pade-robust", "order=3 type=2:3", input, TP_INVALID, "one of");
        REFUSES(ctx, "pade-robust", "type=2", input, TP_INVALID, "M:N");
        REFUSES(ctx, "pade-robust", "type=16:16", input, TP_INVALID, "needs 33 points");
        REFUSES(ctx, "pade-robust", "type=5:0", input, TP_SINGULAR, "no poles");
        EXPECT(has_warning(run_method(ctx, "envelope", "hz_range=9000:9001", input),
                           "none of the 8 poles"),
               "an empty region is pointed out");
    }
    EXPECT(has_warning(run_method(fast, "envelope", "order=1", constant), "no digits left"),
           "a pole on the grid");
    REFUSES(ref, "envelope", "order=1", constant, TP_UNDECIDED, "undamped line is infinite");

    tp_result *result;
    tp_robust_pade_options options = tp_robust_pade_defaults();
    options.envelope = true;
    OK(fast, tp_robust_pade(fast, input.signal, &options, &result));
    EXPECT(tp_result_field(keep_result(result), "spectrum.dft")->count == 32, "the typed call");
}

TEST_MAIN(TEST(matches_independent_cases), TEST(components_add_up),
          TEST(short_records_gain_only_without_noise), TEST(the_region_bypasses_water),
          TEST(the_window_keeps_lines_and_the_tail_of_water),
          TEST(the_recurrence_continues_exact_lines), TEST(robust_pade_finds_the_exact_type),
          TEST(robust_pade_loses_crowded_lines), TEST(enclosures_hold_at_twice_the_digits),
          TEST(names_bad_requests))
