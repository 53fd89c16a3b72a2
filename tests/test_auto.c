#include "tests/support/cases.h"

#include <math.h>
#include <truepole/auto.h>

static const tp_line THREE[] = {{-200, 20, 0.5, -1.1}, {100, 10, 1, 0.5}, {310, 15, 2, 2.3}};

static tp_fit *fit_of(const tp_signal *signal) {
    return run_method(fast, "auto", "", ON_SIGNAL(signal));
}

static double complex *samples_of(const tp_signal *signal, double complex *c) {
    return memcpy(c, tp_signal_samples(signal), tp_signal_points(signal) * sizeof *c);
}

typedef struct {
    size_t exact, values, covered;
    double square; /* of errors over their bounds */
} tally;

static void count_errors(const tp_fit *fit, const tp_lines *truth, double dwell_s, tally *t) {
    if (tp_fit_count(fit) != tp_lines_count(truth))
        return;
    bool near = true;
    for (size_t k = 0; k < tp_lines_count(truth); k++) {
        const tp_line wanted = tp_lines_get(truth, k);
        const size_t index = nearest_line(fit, wanted, dwell_s);
        const tp_line line = tp_fit_line(fit, index), sd = tp_fit_sd(fit, index);
        near &= fabs(line.frequency_hz - wanted.frequency_hz) <= 8;
        for (int p = 0; p < TP_PARAMETERS; p++, t->values++) {
            const double error = ((const double *)&line)[p] - ((const double *)&wanted)[p];
            const double z =
                (p == TP_PHASE ? remainder(error, 2 * M_PI) : error) / ((const double *)&sd)[p];
            t->square += z * z;
            t->covered += fabs(z) <= 1.96;
        }
    }
    t->exact += near;
}

static void expect_efficient(tally t) {
    NEAR(t.square / (double)t.values, 1, 0.2);
    NEAR((double)t.covered / (double)t.values, 0.95, 0.025);
}

static void finds_the_phosphorus_lines(void) {
    const tp_lines *truth = preset_lines("p31");
    tally quiet = {0}, noisy = {0};
    for (size_t seed = 0; seed < 30; seed++) {
        count_errors(fit_of(make_signal(fast, truth, 256, 5, seed)), truth, 1 / 3e3, &quiet);
        count_errors(fit_of(make_signal(fast, truth, 256, 25, seed)), truth, 1 / 3e3, &noisy);
    }
    EXPECT(quiet.exact >= 29 && noisy.exact >= 21, "%zu and %zu of 30", quiet.exact, noisy.exact);
    expect_efficient(quiet);
}

static void finds_random_lines(void) {
    unsigned long long seed = 11;
    tally t = {0};
    for (size_t run = 0; run < 60; run++) {
        const tp_lines *truth = random_lines(&seed, 1 + run % 12);
        const size_t points = (size_t)uniform(&seed, 100, 400);
        const double sigma = pow(10, uniform(&seed, -7, -1.3));
        count_errors(fit_of(make_signal(fast, truth, points, sigma, run)), truth, 1e-3, &t);
    }
    EXPECT(t.exact >= 58, "%zu of 60", t.exact);
    expect_efficient(t);
}

static void finds_nothing_in_noise(void) {
    double complex c[160];
    size_t alarms = 0;
    for (size_t run = 0; run < 200; run++) {
        const size_t points = 3 + run % 157;
        for (size_t n = 0; n < points; n++)
            tp_noise_pair(3, run, n, (double *)&c[n]);
        const tp_fit *fit = fit_of(signal_of(c, points, 1e-3));
        alarms += tp_fit_count(fit) > 0 || tp_result_warning(fit, 0);
    }
    EXPECT(alarms <= 2, "%zu alarms", alarms);
    const tp_fit *proved = run_method(ref, "auto", "", ON_SIGNAL(signal_of(c, 40, 1e-3)));
    CU_ASSERT(tp_fit_count(proved) == 0 && tp_result_exact(proved, "sigma", 0));
}

static void scale_changes_nothing(void) {
    double complex c[256];
    const tp_signal *signal = make_signal(fast, preset_lines("p31"), 256, 25, 4);
    const tp_fit *plain = fit_of(signal);
    for (int exponent = -200; exponent <= 200; exponent += 133) {
        samples_of(signal, c);
        for (size_t n = 0; n < LENGTH(c); n++)
            c[n] *= pow(10, exponent);
        const tp_fit *fit = fit_of(signal_of(c, LENGTH(c), 1 / 3e3));
        REQUIRE(tp_fit_count(fit) == tp_fit_count(plain));
        for (size_t k = 0; k < tp_fit_count(fit); k++) {
            NEAR(tp_fit_line(fit, k).amplitude / pow(10, exponent), tp_fit_line(plain, k).amplitude,
                 1e-7);
            NEAR(tp_fit_sd(fit, k).frequency_hz, tp_fit_sd(plain, k).frequency_hz, 1e-8);
        }
    }
}

static void noise_free_signals_give_their_lines(void) {
    const tp_lines *brain = preset_lines("brain25-water"), *three = make_lines(THREE, 3, 1e-3);
    const tp_fit *fit = fit_of(make_signal(fast, brain, 1024, 0, 0));
    CU_ASSERT(tp_fit_count(fit) == 26 && recovery_errors(fit, brain).amplitude < 1e-6);
    CU_ASSERT(tp_result_value(fit, "residual_white", 0) == 1);
    for (size_t points = 7; points < 4000; points *= 3) {
        fit = fit_of(make_signal(fast, three, points, 0, 0));
        CU_ASSERT(tp_fit_count(fit) == 3 && recovery_errors(fit, three).amplitude < 1e-12);
    }
    fit = run_method(ref, "auto", "", ON_SIGNAL(make_signal(ref, three, 32, 0, 0)));
    CU_ASSERT(tp_fit_count(fit) == 3 && tp_result_proved(fit));
    MATCHES(fit, "lines.phase_rad", 0, "-1.100000000000000088817841970012523233890533447265625",
            1e-48);
}

static void crowded_lorentzians_are_not_taken_for_shapes(void) {
    for (size_t seed = 14; seed <= 21; seed += 7) {
        const tp_fit *fit = fit_of(make_signal(fast, preset_lines("brain25"), 1024, 0.01, seed));
        CU_ASSERT(tp_result_value(fit, "lenient", 0) == 0 && !tp_result_warning(fit, 0));
    }
}

static void lines_that_fill_the_spectrum_are_not_taken_for_noise(void) {
    unsigned long long seed = 3;
    tp_line lines[80];
    for (size_t k = 0; k < LENGTH(lines); k++)
        lines[k] = (tp_line){-500 + 12.5 * ((double)k + uniform(&seed, 0.1, 0.9)),
                             uniform(&seed, 5, 15), uniform(&seed, 0.5, 2), uniform(&seed, -3, 3)};
    const tp_lines *truth = make_lines(lines, LENGTH(lines), 1e-3);
    CU_ASSERT(tp_fit_count(fit_of(make_signal(fast, truth, 1024, 0, 0))) == LENGTH(lines));
    CU_ASSERT(tp_fit_count(fit_of(make_signal(fast, truth, 1024, 0.01, 0))) == LENGTH(lines));
}

static void real_and_zero_filled_signals(void) {
    double complex c[512] = {0};
    const tp_signal *signal = make_signal(fast, make_lines(THREE, 3, 1e-3), 128, 0.02, 1);
    samples_of(signal, c);
    FOR_BRANCHES(ctx) {
        const tp_fit *fit = run_method(ctx, "auto", "", ON_SIGNAL(signal_of(c, 512, 1e-3)));
        CU_ASSERT(tp_fit_count(fit) == 3 && has_warning(fit, "384 samples are zero"));
        NEAR(tp_fit_sd(fit, 1).amplitude, tp_fit_sd(fit_of(signal), 1).amplitude, 1e-13);
    }
    for (size_t n = 0; n < 128; n++)
        c[n] = creal(c[n]) + exp(-0.03 * (double)n);
    FOR_BRANCHES(ctx) {
        const tp_fit *fit = run_method(ctx, "auto", "", ON_SIGNAL(signal_of(c, 128, 1e-3)));
        REQUIRE(tp_fit_count(fit) == 7);
        for (size_t k = 0; k < 7; k++)
            NEAR(tp_fit_line(fit, k).frequency_hz, -tp_fit_line(fit, 6 - k).frequency_hz, 1e-10);
    }
}

static void decaying_noise_gives_no_lines_but_a_warning(void) {
    double complex c[1024];
    for (size_t seed = 0; seed < 4; seed++) {
        samples_of(make_signal(fast, make_lines(THREE, 3, 1e-3), 1024, 0.1, seed), c);
        for (size_t n = 0; n < LENGTH(c); n++)
            c[n] *= exp(-0.008 * (double)n);
        const tp_fit *fit = fit_of(signal_of(c, LENGTH(c), 1e-3));
        EXPECT(tp_fit_count(fit) == 3, "%zu lines", tp_fit_count(fit));
        CU_ASSERT(has_warning(fit, "not white"));
    }
}

static void voigt_lines_stay_whole(void) {
    static const tp_line lines[] = {
        {-200, 8, 1, 0}, {-50, 8, 1, 1}, {100, 8, 1, 2}, {300, 8, 1, 3}};
    double complex c[1024], noise;
    samples_of(make_signal(fast, make_lines(lines, 4, 1e-3), 1024, 0, 0), c);
    for (size_t n = 0; n < LENGTH(c); n++) {
        tp_noise_pair(1, 0, n, (double *)&noise);
        c[n] = c[n] * exp(-pow(0.004 * (double)n, 2)) + 0.04 * noise;
    }
    const tp_input input = ON_SIGNAL(signal_of(c, LENGTH(c), 1e-3));
    const size_t lenient = tp_fit_count(run_method(fast, "auto", "lineshape_rule=lenient", input));
    const size_t strict = tp_fit_count(run_method(fast, "auto", "lineshape_rule=strict", input));
    EXPECT(lenient == 4 && strict > 4, "%zu and %zu lines", lenient, strict);
}

static void a_crowded_signal_is_fitted_in_bands(void) {
    enum { COUNT = 160, POINTS = 8192 };
    unsigned long long seed = 5;
    tp_line lines[COUNT];
    for (size_t k = 0; k < COUNT; k++)
        lines[k] =
            (tp_line){-499 + 998 * ((double)k + uniform(&seed, 0.1, 0.9)) / COUNT,
                      uniform(&seed, 0.5, 1.5), uniform(&seed, 0.5, 2), uniform(&seed, -3, 3)};
    tp_lines *truth = make_lines(lines, COUNT, 1e-3);
    OK(fast, tp_acquisition_set(fast, tp_lines_acquisition(truth), TP_BEGIN_TIME_S, 0.0037));
    const tp_signal *signal = make_signal(fast, truth, POINTS, 0.2, 1);
    const tp_fit *fit = fit_of(signal);
    tally t = {0};
    count_errors(fit, truth, 1e-3, &t);
    EXPECT(t.exact == 1 && tp_result_value(fit, "bands", 0) > 1, "%zu lines", tp_fit_count(fit));
    expect_efficient(t);
    NEAR(tp_result_value(fit, "sigma", 0), 0.2, 0.02);

    fit = run_method(fast, "auto", "hz_range=0:49.9", ON_SIGNAL(signal));
    CU_ASSERT(tp_fit_count(fit) == 8 && tp_result_value(fit, "bands", 0) <= 2);
    NEAR(tp_fit_line(fit, 0).frequency_hz, lines[COUNT / 2].frequency_hz, 0.02);
    REFUSES(ref, "auto", "bands=on hz_range=0:9", ON_SIGNAL(signal), TP_LIMIT, "band by band");
}

static void options_and_their_errors(void) {
    const tp_lines *lines = make_lines(THREE, 3, 1e-3);
    const tp_input input = ON_SIGNAL(make_signal(fast, lines, 64, 0.01, 1));
    FOR_BRANCHES(ctx) {
        tp_fit *all;
        OK(ctx, tp_auto(ctx, input.signal, NULL, &all));
        const tp_fit *fit = run_method(ctx, "auto", "hz_range=200:0", input);
        CU_ASSERT(tp_fit_count(fit) == 1);
        NEAR(tp_fit_sd(fit, 0).amplitude, tp_fit_sd(keep_result(all), 1).amplitude, 0);
        fit = run_method(ctx, "auto", "max_lines=2", input);
        CU_ASSERT(tp_fit_count(fit) == 2 && has_warning(fit, "--max-lines"));
        CU_ASSERT(tp_fit_count(run_method(ctx, "auto", "sigma=1", input)) == 2);
        REFUSES(ctx, "auto", "ppm_range=1:2", input, TP_INVALID, "--mhz");
        REFUSES(ctx, "auto", "hz_range=1", input, TP_INVALID, "LO:HI");
        REFUSES(ctx, "auto", "hz_range=600:700", input, TP_INVALID, "outside the spectrum");
        REFUSES(ctx, "auto", "bands=on", input, TP_INVALID, "1024 points");
        REFUSES(ctx, "auto", "", ON_SIGNAL(make_signal(fast, lines, 2, 0, 0)), TP_INVALID,
                "needs 3");
    }
}

TEST_MAIN(TEST(finds_the_phosphorus_lines), TEST(finds_random_lines), TEST(finds_nothing_in_noise),
          TEST(scale_changes_nothing), TEST(noise_free_signals_give_their_lines),
          TEST(crowded_lorentzians_are_not_taken_for_shapes),
          TEST(lines_that_fill_the_spectrum_are_not_taken_for_noise),
          TEST(real_and_zero_filled_signals), TEST(decaying_noise_gives_no_lines_but_a_warning),
          TEST(voigt_lines_stay_whole), TEST(a_crowded_signal_is_fitted_in_bands),
          TEST(options_and_their_errors))
