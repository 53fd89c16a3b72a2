#include "tests/support/tables.h"

#include <math.h>
#include <truepole/basis.h>

enum { POINTS = 512, PARTS = 4 };
static const double DWELL = 1e-3, AMOUNTS[PARTS] = {3, 2, 1, 0.5};
static const double SHIFTS[PARTS] = {1, -1.5, 0.5, 0}, BROADENING[PARTS] = {12, 9, 15, 10};

/* Multiplets that overlap one another. */
static double complex part_at(size_t part, double t) {
    static const tp_line lines[PARTS][3] = {
        {{330, 6, 1, 0}, {265, 6, 0.2, 0.5}, {250, 6, 0.2, -0.5}},
        {{205, 6, 1, 0}, {95, 8, 0.6, 0}},
        {{182, 6, 1.5, 0}, {80, 6, 0.2, 1}},
        {{290, 6, 0.5, 0.3}, {283, 6, 0.8, 0}, {112, 6, 0.5, 0}}};
    return line_at(lines[part][0], 0, t) + line_at(lines[part][1], 0, t) +
           line_at(lines[part][2], 0, t);
}

static double complex baseline_at(double t) {
    return line_at((tp_line){300, 3e4, 12, 0}, 1, t) + line_at((tp_line){150, 250, 15, 0.5}, 0, t);
}

static const tp_signal *const *basis_of(double scale) {
    static const tp_signal *basis[PARTS];
    double complex c[POINTS];
    for (size_t k = 0; k < PARTS; k++) {
        for (size_t n = 0; n < POINTS; n++)
            c[n] = scale * part_at(k, DWELL * (double)n);
        basis[k] = signal_of(c, POINTS, DWELL);
    }
    return basis;
}

static tp_input mixture(size_t points, double baseline, double shift, double sigma, size_t seed) {
    double complex c[POINTS];
    for (size_t n = 0; n < points; n++) {
        const double t = DWELL * (double)n;
        c[n] = baseline * baseline_at(t);
        for (size_t k = 0; k < PARTS; k++)
            c[n] +=
                part_at(k, t) * line_at((tp_line){SHIFTS[k], BROADENING[k], AMOUNTS[k], 0}, 0, t);
        c[n] *= cexp(I * (2 * M_PI * shift * t + 2));
    }
    add_noise(c, points, sigma, seed);
    return (tp_input){.size = sizeof(tp_input),
                      .signal = signal_of(c, points, DWELL),
                      .basis = basis_of(1),
                      .basis_count = PARTS};
}

static void exact_amounts_and_corrections_are_recovered(void) {
    const tp_input input = mixture(POINTS, 0, -27, 0, 0);
    tp_fit *fit;
    OK(fast, tp_basis(fast, input.signal, basis_of(1e-20), PARTS, NULL, NULL, &fit));
    keep_result(fit);
    for (size_t k = 0; k < PARTS; k++) {
        const tp_line got = tp_fit_line(fit, k);
        NEAR(got.amplitude / 1e20, AMOUNTS[k], 1e-10);
        NEAR(got.frequency_hz, SHIFTS[k] - 27, 1e-10);
        NEAR(got.damping_per_s, BROADENING[k], 1e-9);
        NEAR(got.phase_rad, 2, 1e-10);
    }
    EXPECT(has_warning(fit, "shifted from its basis"), "no warning");
}

static void amounts_under_a_baseline_lie_within_their_bounds(void) {
    enum { RUNS = 50 };
    unsigned long long seed = 3;
    double squares = 0, covered = 0;
    for (size_t run = 0; run < RUNS; run++) {
        const tp_input input = mixture(POINTS, 1, uniform(&seed, -30, 30), 0.1, run);
        const tp_fit *fit = run_method(fast, "basis", "", input);
        for (size_t k = 0; k < PARTS; k++) {
            const double z =
                (tp_fit_line(fit, k).amplitude - AMOUNTS[k]) / tp_fit_sd(fit, k).amplitude;
            squares += z * z / (RUNS * PARTS);
            covered += (fabs(z) < 1.96) / (double)(RUNS * PARTS);
        }
    }
    /* The bounds allow for more baseline than there is, but must not be idly wide. */
    EXPECT(0.5 < sqrt(squares) && sqrt(squares) < 1.1, "errors of %g bounds", sqrt(squares));
    EXPECT(covered >= 0.9, "95%% intervals cover %g", covered);
}

static void the_baseline_is_found_and_needed(void) {
    const tp_input input = mixture(POINTS, 1, 0, 0.02, 1);
    const tp_fit *fit = run_method(fast, "basis", "", input);
    for (size_t n = 0; n < 30; n++)
        NEAR(tp_result_value(fit, "baseline", 2 * n),
             creal(baseline_at(DWELL * (double)n) * cexp(2 * I)), 0.3);
    const tp_fit *bare = run_method(fast, "basis", "baseline=off", input);
    EXPECT(fabs(tp_fit_line(bare, 3).amplitude / AMOUNTS[3] - 1) > 0.3, "a harmless baseline");
    const tp_fit *flat = run_method(fast, "basis", "", mixture(POINTS, 0, 0, 0.02, 1));
    EXPECT(tp_result_value(flat, "baseline_hz", 0) > 8 * tp_result_value(fit, "baseline_hz", 0),
           "the stiffness does not follow the data");
}

/* Twelve multiplets of unequal amounts: a weak one must not be lost while the others settle. */
static void a_crowded_basis_keeps_its_weak_members(void) {
    enum { CROWD = 12, RUNS = 20 };
    static double complex parts[CROWD][POINTS];
    const tp_signal *basis[CROWD];
    unsigned long long seed = 7;
    for (size_t k = 0; k < CROWD; k++) {
        for (size_t j = 0; j < 2 + k % 5; j++) {
            const tp_line line = {uniform(&seed, 60, 420), 6, uniform(&seed, 0.2, 1), 0};
            for (size_t n = 0; n < POINTS; n++)
                parts[k][n] += line_at(line, 0, DWELL * (double)n);
        }
        basis[k] = signal_of(parts[k], POINTS, DWELL);
    }
    for (size_t run = 0; run < RUNS; run++) {
        double complex c[POINTS] = {0};
        double amounts[CROWD];
        for (size_t k = 0; k < CROWD; k++) {
            amounts[k] = pow(10, uniform(&seed, -2, 0));
            const tp_line factor = {uniform(&seed, -2, 2), uniform(&seed, 5, 20), amounts[k], 1};
            for (size_t n = 0; n < POINTS; n++)
                c[n] += parts[k][n] * line_at(factor, 0, DWELL * (double)n);
        }
        tp_fit *fit;
        OK(fast, tp_basis(fast, signal_of(c, POINTS, DWELL), basis, CROWD, NULL, NULL, &fit));
        keep_result(fit);
        for (size_t k = 0; k < CROWD; k++)
            NEAR(tp_fit_line(fit, k).amplitude, amounts[k], 1e-9);
    }
}

static void the_branches_agree(void) {
    static const char *const options[] = {"names=a;b;c;d sum=b+c ratio_to=b+c",
                                          "common=phase;linewidth;frequency baseline_hz=40",
                                          "filter_hz=-60:0 filter_length=12 common=none"};
    const tp_input input = mixture(160, 0.3, 8, 0.05, 2);
    for (size_t i = 0; i < LENGTH(options); i++) {
        const tp_fit *proved = run_method(ref, "basis", options[i], input);
        EXPECT(tp_result_proved(proved), "%s is not proved", options[i]);
        expect_agreement(run_method(fast, "basis", options[i], input), proved, 1e-9);
    }
}

static void a_table_ties_the_corrections(void) {
    tp_input input = mixture(POINTS, 0, 0, 0, 0);
    input.prior = table_of("Index,a,b,c,d\nfrequency_hz,0,a-2.5,0,0\namplitude,1,1,1,c/2\n"
                           "damping_per_s,5,5,5,5\nphase,0,a,a,a\n");
    const tp_fit *fit = run_method(fast, "basis", "", input);
    NEAR(tp_result_value(fit, "free_parameters", 0), 11, 0);
    NEAR(named_value(fit, "sums.amplitude", "d", 0), 0.5, 1e-10);
    REFUSES(fast, "basis", "common=phase", input, TP_INVALID, "replaces");
    input.prior = table_of("Index,a\nfrequency_hz,0\n");
    REFUSES(fast, "basis", "", input, TP_INVALID, "1 columns for 4");
}

static void bad_input_is_refused(void) {
    tp_input input = mixture(POINTS, 0, 0, 0.1, 0);
    REFUSES(fast, "basis", "", ON_SIGNAL(input.signal), TP_INVALID, "--basis");
    REFUSES(fast, "basis", "baseline_hz=0.01", input, TP_INVALID, "raise --baseline-hz");
    REFUSES(fast, "basis", "names=a;b", input, TP_INVALID, "2 names for 4");
    REFUSES(fast, "basis", "names=a;b;a;c", input, TP_INVALID, "named 'a'");
    REFUSES(fast, "basis", "common=amplitude", input, TP_INVALID, "--common takes");
    REFUSES(fast, "basis", "broadening_hz=1:2;3:4", input, TP_INVALID, "one range");
    static const double complex zeros[POINTS], ones[POINTS] = {1, 1};
    const tp_signal *bad[] = {signal_of(zeros, POINTS, DWELL), signal_of(ones, 100, DWELL),
                              signal_of(ones, POINTS, 2 * DWELL)};
    static const char *const causes[] = {"all zero", "--points 100", "dwell time"};
    input.basis_count = 1;
    for (size_t i = 0; i < LENGTH(bad); i++) {
        input.basis = bad + i;
        REFUSES(fast, "basis", "", input, TP_INVALID, causes[i]);
    }
}

static void a_component_lost_in_noise_is_named(void) {
    static const char words[] = "may be far too small";
    const tp_input noisy = mixture(POINTS, 0, 0, 2, 1);
    EXPECT(!has_warning(run_method(fast, "basis", "", mixture(POINTS, 0, 0, 0.1, 1)), words),
           "all are clear");
    EXPECT(has_warning(run_method(fast, "basis", "", noisy), words), "a weak one");
    EXPECT(
        !has_warning(run_method(fast, "basis", "common=phase,linewidth,frequency", noisy), words),
        "none is loose");
}

TEST_MAIN(TEST(a_component_lost_in_noise_is_named),
          TEST(exact_amounts_and_corrections_are_recovered),
          TEST(amounts_under_a_baseline_lie_within_their_bounds),
          TEST(the_baseline_is_found_and_needed), TEST(a_crowded_basis_keeps_its_weak_members),
          TEST(the_branches_agree), TEST(a_table_ties_the_corrections), TEST(bad_input_is_refused))
