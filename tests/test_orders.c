/* Averaging and the stability test, which run over a range of orders. */
#include "tests/support/spectra.h"

#define PUBLISHED "orders=385:415 zero_fill=1024 " REGION

static void check_array(const tp_result *result, const char *key, const json_t *expected,
                        size_t shift, double tolerance) {
    const size_t N = json_array_size(expected);
    double largest = 0;
    for (size_t m = 0; m < N; m++)
        largest = fmax(largest, hypot(number_at(expected, text("%zu.0", m)),
                                      number_at(expected, text("%zu.1", m))));
    for (size_t m = 0; m < N; m++)
        matches_pair(result, key, (m + shift) % N, json_array_get(expected, m),
                     tolerance * largest);
}

static void matches_the_independent_case(void) {
    const json_t *c = load_case("pade-averaging");
    const tp_input input = ON_SIGNAL(case_signal(c));
    tp_context *precise = tp_context_ref(55);
    for (size_t run = 0; run < 8; run++) {
        tp_context *ctx = run & 4 ? precise : fast;
        const char *mode = run & 2 ? "literal" : "finite";
        const size_t pass = run & 1;
        const tp_result *result = run_method(
            ctx, "averaging",
            text("orders=9:13 zero_fill=32 hz_range=-380:360 mode=%s passes=%zu", mode, pass + 1),
            input);
        const json_t *expected = at(c, text("expected.%s.%zu", mode, pass));
        const double tolerance = number_at(
            c, ctx == fast ? text("tolerance.double.%s.%zu", mode, pass) : "tolerance.reference");
        check_array(result, "spectrum.averaged", at(expected, "envelope"), 15, tolerance);
        check_array(result, "samples", at(expected, "fid"), 0, tolerance);
        /* The second finite pass is numerically singular. */
        const bool doubtful = has_warning(result, "decides the counts");
        EXPECT(doubtful == (run == 1), "run %zu", run);
        for (size_t i = 0; !doubtful && i < 5; i++)
            NEAR(tp_result_value(result, "poles_kept", 5 * pass + i),
                 number_at(expected, text("poles_kept.%zu", i)), 0);
    }
    tp_context_free(precise);
}

static void the_fast_branch_knows_its_digits(void) {
    static const char *const runs[] = {
        "orders=20:32", "orders=30:44:2 zero_fill=96 hz_range=-300:400 mode=literal",
        "orders=24:32 passes=2 hz_range=-450:450 mode=literal", "orders=20:32 passes=2"};
    unsigned long long seed = 2;
    for (size_t i = 0; i < LENGTH(runs); i++) {
        const tp_input input = ON_SIGNAL(make_signal(fast, random_lines(&seed, 4), 64, 0.01, i));
        const tp_result *quick = run_method(fast, "averaging", runs[i], input);
        const double error = relative_distance(
            complexes(quick, "samples"),
            complexes(run_method(ref, "averaging", runs[i], input), "samples"), 64);
        NEAR(error, 0, pow(10, -tp_result_digits(quick)));
        EXPECT(i > 1 || tp_result_digits(quick) > 9, "one pass keeps %g digits",
               tp_result_digits(quick));
    }
}

static void noise_free_lines_survive_nine_passes(void) {
    const tp_result *result =
        run_method(fast, "averaging", PUBLISHED " passes=9 mode=literal",
                   ON_SIGNAL(make_signal(fast, preset_lines("brain25-water"), 512, 0, 0)));
    NEAR(envelope_error(result, "spectrum.averaged", preset_lines("brain25")), 0, 1e-3);
}

static void finite_settles_and_literal_drifts(void) {
    const tp_lines *brain = preset_lines("brain25");
    const tp_input input =
        ON_SIGNAL(make_signal(fast, preset_lines("brain25-water"), 512, NOISE, 0));
    const tp_result *once = run_method(fast, "averaging", PUBLISHED, input);
    const tp_result *finite = run_method(fast, "averaging", PUBLISHED " passes=9", input);
    const tp_result *literal =
        run_method(fast, "averaging", PUBLISHED " passes=9 mode=literal", input);
    const double error = envelope_error(once, "spectrum.averaged", brain);
    NEAR(error, 0.06, 0.015);
    NEAR(envelope_error(finite, "spectrum.averaged", brain), error, 0.003);
    NEAR(tp_result_value(finite, "passes.change", 8), 0, 1e-3);
    EXPECT(!has_warning(finite, "not settled") && has_warning(literal, "no fixed point"),
           "only literal warns");
    EXPECT(tp_result_value(literal, "passes.change", 8) > 1e-2, "literal drifts");
    EXPECT(envelope_error(literal, "spectrum.averaged", brain) > 2 * error, "away from the truth");
    NEAR(tp_result_value(literal, "passes.spread", 8), 0, 1e-3);
}

static bool is_damped_in_region(const tp_fit *fit, size_t k) {
    const double ppm = tp_result_value(fit, "lines.ppm", k);
    return tp_fit_line(fit, k).damping_per_s > 0 && ppm >= 0.75 && ppm <= 4.5;
}

/* The negative control: averaging makes as many steady "lines" from noise as from a brain. */
static void pure_noise_gives_steady_lines_too(void) {
    tp_lines *silence = preset_lines("brain25");
    for (size_t k = 0; k < tp_lines_count(silence); k++)
        OK(fast, tp_lines_set_decimal(fast, silence, k, TP_AMPLITUDE, "0"));
    const tp_signal *noise = make_signal(fast, silence, 512, NOISE, 0), *signal = noise;
    const char *final = "order=450 stability=off bounds=off sigma=0.014 solver=";
    const tp_fit *fits[3];
    for (size_t i = 0; i < 3; i++) {
        signal = samples_of(run_method(fast, "averaging",
                                       text(PUBLISHED " mode=literal passes=%d", i ? 1 : 7),
                                       ON_SIGNAL(signal)));
        fits[i] = run_method(fast, "pade-plus", text("%ssquare", final), ON_SIGNAL(signal));
    }
    tp_signal *head;
    OK(fast, tp_signal_slice(fast, signal, 0, 900, &head));
    /* Nine passes leave errors above the default rcond, and rounding would then choose the rank. */
    const tp_fit *separated = run_method(
        fast, "pade-plus", text("%sminimum-norm rcond=1e-10", final), ON_SIGNAL(keep_signal(head)));
    int damped = 0, steady = 0, inside = 0, outside = 0;
    for (size_t k = 0; k < 450; k++) {
        const tp_line line = tp_fit_line(fits[2], k);
        double moved = 0;
        for (size_t i = 0; i < 2; i++)
            moved =
                fmax(moved,
                     cabs(pole_of(line, 1e-3) -
                          pole_of(tp_fit_line(fits[i], nearest_line(fits[i], line, 1e-3)), 1e-3)));
        damped += is_damped_in_region(fits[2], k);
        steady += is_damped_in_region(fits[2], k) && moved < 0.05e-3 * line.damping_per_s;
        inside += is_damped_in_region(separated, k);
        outside +=
            tp_fit_line(separated, k).damping_per_s > 0 && !is_damped_in_region(separated, k);
    }
    NEAR(damped, 122, 15);
    NEAR(steady, 92, 25);
    NEAR(inside, 121, 15);
    NEAR(outside, 0, 2);
    EXPECT(genuine_count(run_method(fast, "pade-plus", "", ON_SIGNAL(noise))) == 0 &&
               tp_fit_count(run_method(fast, "stability", "", ON_SIGNAL(noise))) == 0,
           "the samples themselves show no line");
}

/* The means and spreads are those of separate fits, also for a line whose frequency and phase wrap.
 */
static void stable_lines_are_means_over_fits(void) {
    const tp_line truth[] = {{-120, 30, 1, 0.4}, {500, 20, 2, M_PI}};
    const tp_input input = ON_SIGNAL(make_signal(fast, make_lines(truth, 2, 1e-3), 64, 0.05, 7));
    FOR_BRANCHES(ctx) {
        const tp_result *result = run_method(ctx, "stability", "orders=6:16:2", input);
        REQUIRE(tp_fit_count(result) == 2 && tp_result_field(result, "poles.order")->count == 66);
        for (size_t l = 0; l < 2; l++) {
            const size_t row = nearest_line(result, truth[l], 1e-3);
            double sum = 0, squares = 0, turn = 0, phase = 0;
            for (size_t K = 6, first = 0; K <= 16; first += K, K += 2) {
                const tp_fit *fit = run_method(fast, "pade-plus", text("order=%zu", K), input);
                const size_t k = nearest_line(fit, truth[l], 1e-3);
                const tp_line line = tp_fit_line(fit, k), mean = tp_fit_line(result, row);
                NEAR(tp_result_value(result, "poles.line", first + k), (double)row, 0);
                NEAR(tp_result_value(result, "poles.order", first + k), (double)K, 0);
                NEAR(tp_result_value(result, "poles.frequency_hz", first + k), line.frequency_hz,
                     1e-9);
                sum += line.amplitude - mean.amplitude;
                squares += pow(line.amplitude - mean.amplitude, 2);
                turn += remainder(line.frequency_hz - mean.frequency_hz, 1000);
                phase += remainder(line.phase_rad - mean.phase_rad, 2 * M_PI);
            }
            NEAR(fabs(sum) + fabs(turn) + fabs(phase), 0, 1e-9);
            NEAR(tp_result_value(result, "lines.spread.amplitude", row), sqrt(squares / 5), 1e-12);
            NEAR(tp_result_value(result, "lines.spread.frequency_hz", row), 0, 0.2);
            NEAR(tp_result_value(result, "lines.spread.phase_rad", row), 0, 0.1);
        }
    }
}

static void names_bad_requests(void) {
    const tp_input input = ON_SIGNAL(make_signal(fast, preset_lines("p31"), 32, 1, 0));
    static const char *const ranges[] = {"8",  "9:8",   "0:4",  "4:8:0",        "4:8:1:1",
                                         "4:", "4.5:8", "-1:4", "4:99999999999"};
    FOR_BRANCHES(ctx) {
        for (size_t i = 0; i < LENGTH(ranges); i++)
            REFUSES(ctx, "averaging", text("orders=%s", ranges[i]), input, TP_INVALID,
                    "FIRST:LAST");
        REFUSES(ctx, "averaging", "orders=10:17", input, TP_INVALID, "--zero-fill");
        REFUSES(ctx, "averaging", "orders=30:32 zero_fill=64", input, TP_SINGULAR,
                "rank is 31 at order 32");
        REFUSES(ctx, "averaging", "orders=12:12 passes=2 hz_range=0:500", input, TP_SINGULAR,
                "the next is singular");
        REFUSES(ctx, "averaging", "orders=2:3 hz_range=-1400:-1300", input, TP_SINGULAR,
                "no damped pole");
        REFUSES(ctx, "stability", "orders=4:5:2", input, TP_INVALID, "two orders");
        REFUSES(ctx, "stability", "orders=4:17", input, TP_INVALID, "needs 34 points");
    }
}

TEST_MAIN(TEST(matches_the_independent_case), TEST(the_fast_branch_knows_its_digits),
          TEST(noise_free_lines_survive_nine_passes), TEST(finite_settles_and_literal_drifts),
          TEST(pure_noise_gives_steady_lines_too), TEST(stable_lines_are_means_over_fits),
          TEST(names_bad_requests))
