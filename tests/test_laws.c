/* Laws that every estimator of lines obeys, on seeded random signals. */
#include "tests/support/signals.h"

#include <math.h>

enum { POINTS = 40 };
static const double DWELL = 1e-3;

static const struct {
    const char *method, *options;
} ESTIMATORS[] = {
    {"pade-plus", "order=8"},
    {"pade-minus", "order=8"},
    {"pade-plus", "order=6 solver=square"},
    {"pade-minus", "order=8 solver=minimum-norm rank=3"},
    {"hsvd", "order=4 engine=dense"},
    {"hsvd", "order=4 engine=lanczos"},
};

/* c[n] becomes gain turn^n c[n], or the conjugate of that. */
typedef struct {
    double complex gain, turn;
    bool conjugate;
} change;

static void check_law(tp_context *ctx, size_t estimator, const tp_signal *signal, change law) {
    const char *method = ESTIMATORS[estimator].method, *options = ESTIMATORS[estimator].options;
    double complex c[POINTS];
    for (size_t n = 0; n < POINTS; n++) {
        c[n] = law.gain * cpow(law.turn, (double)n) *
               ((const double complex *)tp_signal_samples(signal))[n];
        c[n] = law.conjugate ? conj(c[n]) : c[n];
    }
    const tp_fit *before =
        run_method(ctx, method, text("%s sigma=0.02", options), ON_SIGNAL(signal));
    const tp_fit *after =
        run_method(ctx, method, text("%s sigma=%.17g", options, 0.02 * cabs(law.gain)),
                   ON_SIGNAL(signal_of(c, POINTS, DWELL)));
    REQUIRE(tp_fit_count(before) == tp_fit_count(after));
    for (size_t k = 0; k < tp_fit_count(before); k++) {
        tp_line line = tp_fit_line(before, k);
        line.frequency_hz =
            (law.conjugate ? -1 : 1) * (line.frequency_hz + carg(law.turn) / (2 * M_PI * DWELL));
        line.phase_rad = (law.conjugate ? -1 : 1) * (line.phase_rad + carg(law.gain));
        const size_t j = nearest_line(after, line, DWELL);
        NEAR(cabs(pole_of(tp_fit_line(after, j), DWELL) / pole_of(line, DWELL) - 1), 0, 1e-10);
        NEAR(cabs(amplitude_of(tp_fit_line(after, j)) / cabs(law.gain) - amplitude_of(line)), 0,
             1e-10);
        EXPECT(tp_fit_genuine(after, j) == tp_fit_genuine(before, k), "%s keeps its verdicts",
               method);
        if (tp_fit_genuine(before, k))
            NEAR(tp_fit_sd(after, j).frequency_hz / tp_fit_sd(before, k).frequency_hz, 1, 1e-8);
    }
}

static void for_all_estimators(unsigned long long seed, change (*draw)(unsigned long long *seed)) {
    FOR_BRANCHES(ctx) {
        for (size_t trial = 0; trial < LENGTH(ESTIMATORS) * (ctx == fast ? 10 : 1); trial++) {
            const tp_signal *signal =
                make_signal(fast, random_lines(&seed, 3), POINTS, 0.02, trial);
            check_law(ctx, trial % LENGTH(ESTIMATORS), signal, draw(&seed));
        }
    }
}

static change draw_scale(unsigned long long *seed) {
    return (change){pow(10, uniform(seed, -200, 200)), 1, false};
}
static change draw_phase(unsigned long long *seed) {
    return (change){cexp(I * uniform(seed, -3, 3)), 1, false};
}
static change draw_shift(unsigned long long *seed) {
    return (change){1, cexp(I * uniform(seed, -3, 3)), false};
}
static change draw_mirror(unsigned long long *seed) {
    return (change){uniform(seed, 1, 2), 1, true};
}

static void scaling(void) { for_all_estimators(1, draw_scale); }
static void phase_rotation(void) { for_all_estimators(2, draw_phase); }
static void frequency_shift(void) { for_all_estimators(3, draw_shift); }
static void conjugation(void) { for_all_estimators(4, draw_mirror); }

/* From easy to hopeless: the fast branch may underrate its digits, but not overrate them. */
static void estimated_digits_are_honest(void) {
    unsigned long long seed = 5;
    tp_context *quick = tp_context_ref(17);
    double underrated = 0, lines_seen = 0;
    for (size_t trial = 0; trial < 8 * LENGTH(ESTIMATORS); trial++) {
        const double gap = pow(10, uniform(&seed, -2, 2)), water = pow(10, uniform(&seed, 0, 5));
        const tp_line lines[] = {{100, 20, 1, 0.3}, {100 + gap, 20, 0.7, 1}, {-30, 10, water, 2}};
        const tp_signal *signal = make_signal(fast, make_lines(lines, 3, DWELL), POINTS,
                                              water * pow(10, uniform(&seed, -11, -3)), trial);
        const char *method = ESTIMATORS[trial % LENGTH(ESTIMATORS)].method;
        const char *options = text("%s bounds=off", ESTIMATORS[trial % LENGTH(ESTIMATORS)].options);
        const tp_fit *rough = run_method(fast, method, options, ON_SIGNAL(signal)),
                     *proved = run_method(quick, method, options, ON_SIGNAL(signal));
        for (size_t k = 0; k < tp_fit_count(rough); k++) {
            const tp_line line = tp_fit_line(rough, k),
                          truth = tp_fit_line(proved, nearest_line(proved, line, DWELL));
            const double error = line_error(line, truth, DWELL);
            const double claimed = tp_result_value(rough, "lines.digits", k),
                         actual = fmin(16, fmax(0, -log10(error)));
            EXPECT(claimed <= actual + 0.5, "trial %zu, %s %s: %.1f digits claimed, %.1f true",
                   trial, method, options, claimed, actual);
            underrated += actual - claimed;
            lines_seen++;
        }
    }
    EXPECT(underrated / lines_seen < 3, "the estimate is %.1f digits too low on average",
           underrated / lines_seen);
    tp_context_free(quick);
}

TEST_MAIN(TEST(scaling), TEST(phase_rotation), TEST(frequency_shift), TEST(conjugation),
          TEST(estimated_digits_are_honest))
