#include "tests/support/cases.h"

#include <math.h>

static void the_reference_gives_twice_its_digits(void) {
    const json_t *c = load_case("pade-close-pair");
    json_auto_t *table = json_pack("{sOsO}", "lines", at(c, "generating_lines"), "dt", at(c, "dt"));
    const tp_signal *signal = make_signal(ref, case_lines(table), 6, 0, 0);
    for (size_t i = 0; i < 12; i++)
        NEAR(decimal_distance(tp_signal_decimal(signal, i),
                              string_at(c, text("samples.%zu.%zu", i / 2, i % 2))),
             0, 1e-100);
}

static void the_presets_are_the_published_tables(void) {
    const json_t *c = load_case("pade-brain25");
    const tp_lines *brain = preset_lines("brain25"), *wet = preset_lines("brain25-water");
    REQUIRE(tp_lines_count(brain) == 25 && tp_lines_count(wet) == 26);
    for (tp_parameter p = 0; p < TP_PARAMETERS; p++) {
        CU_ASSERT_STRING_EQUAL(tp_lines_decimal(wet, 0, p),
                               string_at(at(c, "water"), CASE_PARAMETERS[p]));
        for (size_t k = 0; k < 25; k++)
            CU_ASSERT_STRING_EQUAL(tp_lines_decimal(brain, 24 - k, p),
                                   string_at(c, text("lines.%zu.%s", k, CASE_PARAMETERS[p])));
    }
    FOR_BRANCHES(ctx) {
        const double complex *samples = (const double complex *)tp_signal_samples(
            make_signal(ctx, preset_lines("p31"), 256, 0, 0));
        NEAR(cabs(samples[1] - (-2643.660788362 + 79.882047723 * I)), 0, 1e-9);
        NEAR(cabs(samples[255] - (20.992933315 + 0.244090757 * I)), 0, 1e-9);
    }
}

static void the_branches_agree_on_long_noisy_signals(void) {
    tp_lines *lines =
        make_lines((tp_line[]){{333.3, 0.01, 1, 2}, {-471.9, -0.05, 0.5, -1}}, 2, 1e-3);
    OK(fast, tp_acquisition_set(fast, tp_lines_acquisition(lines), TP_BEGIN_TIME_S, 0.0123));
    const double *rough = tp_signal_samples(make_signal(fast, lines, 3000, 0.25, 9));
    const double *exact = tp_signal_samples(make_signal(ref, lines, 3000, 0.25, 9));
    for (size_t i = 0; i < 6000; i++)
        NEAR(rough[i], exact[i], 4e-15);
}

static void noise_is_white_and_normal(void) {
    enum { N = 200000 };
    double mean = 0, variance = 0, fourth = 0, across = 0, along = 0, streams = 0, previous = 0;
    for (size_t n = 0; n < N; n++) {
        double w[2], other[2];
        tp_noise_pair(1, 0, n, w);
        tp_noise_pair(1, 1, n, other);
        mean += (w[0] + w[1]) / (2 * N);
        variance += (w[0] * w[0] + w[1] * w[1]) / (2 * N);
        fourth += pow(w[1], 4) / N;
        across += w[0] * w[1] / N;
        along += w[0] * previous / N;
        streams += w[0] * other[0] / N;
        previous = w[0];
    }
    const double error = 4 / sqrt(N);
    NEAR(mean, 0, error);
    NEAR(variance, 1, error);
    NEAR(fourth, 3, 10 * error);
    NEAR(fmax(fabs(across), fmax(fabs(along), fabs(streams))), 0, error);
}

static void refuses_what_it_cannot_make(void) {
    const tp_line exploding = {0, -1e6, 1, 0};
    FOR_BRANCHES(ctx) {
        REFUSES(ctx, "synth", "", ON_LINES(preset_lines("p31")), TP_INVALID, "--points");
        REFUSES(ctx, "synth", "points=8", ON_LINES(make_lines(&exploding, 1, 0)), TP_INVALID,
                "--dwell");
        REFUSES(ctx, "synth", "points=8", ON_LINES(make_lines(&exploding, 1, 1e-3)), TP_INVALID,
                "sample 1 overflows");
        REFUSES(ctx, "synth", "points=1e9", ON_LINES(preset_lines("p31")), TP_LIMIT,
                "over the limit");
    }
}

TEST_MAIN(TEST(the_reference_gives_twice_its_digits), TEST(the_presets_are_the_published_tables),
          TEST(the_branches_agree_on_long_noisy_signals), TEST(noise_is_white_and_normal),
          TEST(refuses_what_it_cannot_make))
