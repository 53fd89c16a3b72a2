/* What the fast branch does at the ends of the range of double, and of the spectrum. */
#include "tests/support/spectra.h"

#include <math.h>

enum { POINTS = 32 };

static tp_signal *noisy_line(double amplitude, size_t seed) {
    const tp_line line = {125, 30, amplitude, 0.3};
    return make_signal(fast, make_lines(&line, 1, 1e-3), POINTS, amplitude / 50, seed);
}

static void amplitudes_that_overflow_are_named(void) {
    static const char *const methods[][2] = {{"hsvd", "order=1"}, {"auto", ""}};
    for (size_t i = 0; i < LENGTH(methods); i++) {
        tp_signal *signal = noisy_line(1, 1);
        for (int late = 0; late <= 1; late++) {
            OK(fast, tp_acquisition_set(fast, tp_signal_acquisition(signal), TP_BEGIN_TIME_S,
                                        late ? 100 : 1));
            const tp_fit *fit = run_method(fast, methods[i][0], methods[i][1], ON_SIGNAL(signal));
            EXPECT(has_warning(fit, "amplitudes at t = 0") == late, "%s", methods[i][0]);
        }
    }
}

/* Valid until the next call. */
static tp_input two_coils(double first, double second) {
    static const tp_signal *other;
    other = noisy_line(second, 2);
    return (tp_input){sizeof(tp_input), noisy_line(first, 1), .signals = &other, .signal_count = 1};
}

static void a_variance_that_overflows_is_named(void) {
    const tp_result *result = run_method(fast, "coils", "", two_coils(1e200, 2e200));
    EXPECT(has_warning(result, "coils.noise_variance is beyond"), "no warning");
}

static void a_coil_in_other_units_costs_no_digits(void) {
    for (int power = -120; power <= 120; power += 12) {
        const tp_input coils = two_coils(1, pow(10, power));
        const tp_result *result = run_method(fast, "coils", "", coils);
        EXPECT(tp_result_digits(result) > 13, "%g digits", tp_result_digits(result));
        NEAR(relative_distance(complexes(result, "samples"),
                               complexes(run_method(ref, "coils", "", coils), "samples"), POINTS),
             0, pow(10, -tp_result_digits(result)));
    }
}

static void a_coil_that_underflows_is_refused(void) {
    REFUSES(fast, "coils", "gains=equal", two_coils(1e200, 1e-200), TP_LIMIT, "coil 1");
    REFUSES(fast, "coils", "", two_coils(1e-160, 1), TP_LIMIT, "coil 0");
    NEAR(tp_result_value(run_method(fast, "coils", "", two_coils(0, 1)), "coils.weight", 0), 0, 0);
}

/* The fundamental of a square wave is 4/pi times as high. */
static void a_window_that_overflows_fails(void) {
    double complex c[POINTS];
    for (size_t n = 0; n < POINTS; n++)
        c[n] = n < POINTS / 2 ? 1.7e308 : -1.7e308;
    FOR_BRANCHES(ctx)
        REFUSES(ctx, "box-window", "hz_range=-40:40", ON_SIGNAL(signal_of(c, POINTS, 1e-3)),
                TP_INVALID, "overflows");
}

static void a_real_signal_has_its_nyquist_line_last(void) {
    static const char *const methods[] = {"hsvd", "htls", "lpsvd", "pade-plus"};
    unsigned long long seed = 1;
    for (size_t trial = 0; trial < 100 * LENGTH(methods); trial++) {
        const char *method = methods[trial % LENGTH(methods)];
        double complex c[POINTS];
        for (int n = 0; n < POINTS; n++)
            c[n] = cos(3.1 * n) * pow(0.8, n) + pow(-0.8, n) + uniform(&seed, -1e-9, 1e-9);
        const tp_fit *fit =
            run_method(fast, method, "order=3", ON_SIGNAL(signal_of(c, POINTS, 0x1p-10)));
        EXPECT(tp_fit_line(fit, 2).frequency_hz == 512, "%s, trial %zu", method, trial);
    }
}

TEST_MAIN(TEST(amplitudes_that_overflow_are_named), TEST(a_variance_that_overflows_is_named),
          TEST(a_coil_in_other_units_costs_no_digits), TEST(a_coil_that_underflows_is_refused),
          TEST(a_window_that_overflows_fails), TEST(a_real_signal_has_its_nyquist_line_last))
