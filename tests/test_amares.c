#include "tests/support/tables.h"

#include <math.h>
#include <truepole/amares.h>

enum { POINTS = 128 };
static const double DWELL = 1e-3;

/* The ties of Laudadio (2005): one damping in each multiplet, and one phase and scale for ATP. */
static const char PHOSPHORUS[] =
    "Index,B,B2,B3,A,A2,G,G2,PCr,PDE,Pi,PME\nInitial Values\n"
    "amplitude,75,2*B,B,2*B,A,2*B,G,150,1400,60,500\n"
    "frequency_hz,-86,B+16,B+32,152,A+16,292,G+16,360,440,490,530\n"
    "damping_per_s,50,B,B,50,A,50,G,25,285.7,25,200\nphase,135,B,B,B,B,B,B,135,135,135,135\n";

static const tp_line TRIO[] = {{-210, 30, 2, 0.7}, {90, 40, 1, 0.7}, {120, 40, 0.5, 0.7}};
#define TRIO_TABLE                                                                                 \
    "Index,S,D,D2\nInitial Values\namplitude,1,1,D/2\nfrequency_hz,-208,88,D+30\n"                 \
    "damping_per_s,25,35,D\nphase_rad,0,S,S\n"

static tp_signal *trio(double sigma, size_t seed) {
    return make_signal(fast, make_lines(TRIO, 3, DWELL), POINTS, sigma, seed);
}

static tp_signal *moved(const tp_signal *signal, double complex factor, double shift_hz) {
    static double complex c[1024];
    const tp_acquisition *acquisition = tp_signal_acquisition(signal);
    for (size_t n = 0; n < tp_signal_points(signal); n++) {
        const double t = tp_acquisition_get(acquisition, TP_BEGIN_TIME_S) +
                         (double)n * tp_acquisition_get(acquisition, TP_DWELL_S);
        c[n] = ((const double complex *)tp_signal_samples(signal))[n] * factor *
               cexp(2 * M_PI * I * shift_hz * t);
    }
    tp_signal *result = signal_of(c, tp_signal_points(signal), 0);
    OK(fast, tp_acquisition_merge(fast, tp_signal_acquisition(result), acquisition));
    return result;
}

/* Returns the fast result, after comparing it with a proved one. */
static tp_result *in_both(const char *method, const char *options, tp_input input) {
    tp_result *quick = run_method(fast, method, options, input);
    const tp_result *proved = run_method(ref, method, options, input);
    EXPECT(tp_result_proved(proved), "%s %s is not proved", method, options);
    EXPECT(tp_result_digits(quick) >= 8, "%g digits", tp_result_digits(quick));
    expect_agreement(quick, proved, 1e-9);
    return quick;
}

static void the_reference_recovers_exact_lines(void) {
    tp_signal *signal = make_signal(ref, make_lines(TRIO, 3, DWELL), 48, 0, 0);
    tp_fit *fit;
    OK(ref, tp_amares(ref, signal, table_of(TRIO_TABLE), NULL, &fit));
    keep_result(fit);
    EXPECT(tp_result_proved(fit), "not proved");
    CU_ASSERT_STRING_EQUAL(tp_result_exact(fit, "sums.amplitude", 1),
                           "1.5000000000000000000000000000000000000000000000000");
    CU_ASSERT_STRING_EQUAL(tp_result_text(fit, "noise_source", 0), "rounding");
}

static void tied_bounds_match_the_published_ties(void) {
    const tp_lines *truth = preset_lines("p31");
    const tp_fit *fit =
        run_method(fast, "amares", "sigma=1",
                   WITH_TABLE(make_signal(fast, truth, 256, 0, 0), table_of(PHOSPHORUS)));
    expect_tied_atp_bounds(fit);
}

/* The errors that SciPy's least squares makes from the true values at sigma 15, within 20%. */
static void rough_starts_reach_the_bound(void) {
    enum { RUNS = 100 };
    const tp_lines *truth = preset_lines("p31");
    const tp_prior *table = table_of(PHOSPHORUS);
    unsigned long long seed = 1;
    double frequency = 0, damping = 0, amplitude = 0;
    for (size_t run = 0; run < RUNS; run++) {
        const double shift = uniform(&seed, -140, 140), scale = pow(10, uniform(&seed, -9, 9));
        const tp_signal *signal = moved(make_signal(fast, truth, 256, 15, run),
                                        scale * cexp(I * uniform(&seed, -M_PI, M_PI)), shift);
        const tp_fit *fit = run_method(fast, "amares", "", WITH_TABLE(signal, table));
        for (size_t k = 0; k < 11; k++) {
            const tp_line got = tp_fit_line(fit, k), line = tp_lines_get(truth, k);
            NEAR(got.frequency_hz - shift, line.frequency_hz, 8);
            if (k >= 7)
                continue;
            frequency += pow(got.frequency_hz - shift - line.frequency_hz, 2);
            damping += pow(got.damping_per_s / line.damping_per_s - 1, 2);
            amplitude += pow(got.amplitude / scale / line.amplitude - 1, 2);
        }
    }
    NEAR(sqrt(frequency / (7 * RUNS)), 0.22, 0.044);
    NEAR(100 * sqrt(damping / (7 * RUNS)), 2.71, 0.54);
    NEAR(100 * sqrt(amplitude / (7 * RUNS)), 1.00, 0.2);
}

static void gaussian_and_voigt_lines_with_a_begin_time(void) {
    const tp_line lines[] = {{-150, 900, 2, 1}, {130, 400, 1, -2}};
    const double g[] = {1, 0.95}, t0 = 0.0025;
    double complex c[POINTS];
    for (size_t n = 0; n < POINTS; n++)
        c[n] = line_at(lines[0], g[0], t0 + DWELL * (double)n) +
               line_at(lines[1], g[1], t0 + DWELL * (double)n);
    add_noise(c, POINTS, 1e-5, 1);
    tp_signal *signal = signal_of(c, POINTS, DWELL);
    OK(fast, tp_acquisition_set(fast, tp_signal_acquisition(signal), TP_BEGIN_TIME_S, t0));
    const tp_prior *shaped = table_of("Index,G,V\nfrequency_hz,-147,133\ng,1,0.5\n");
    const tp_prior *plain = table_of("Index,G,V\nfrequency_hz,-147,133\n");
    const tp_fit *fits[] = {in_both("amares", "", WITH_TABLE(signal, shaped)),
                            in_both("amares", "lineshape=voigt", WITH_TABLE(signal, plain))};
    for (size_t i = 0; i < 4; i++) {
        const tp_line got = tp_fit_line(fits[i / 2], i % 2);
        NEAR(cabs(amplitude_of(got) - amplitude_of(lines[i % 2])), 0, 1e-4);
        NEAR(got.damping_per_s, lines[i % 2].damping_per_s, 0.2);
        NEAR(tp_result_value(fits[i / 2], "lines.g", i % 2), g[i % 2], 1e-4);
    }
    NEAR(tp_result_value(fits[0], "lines.gauss_hz", 0), 2 * sqrt(900 * M_LN2) / M_PI, 1e-3);
    NEAR(tp_result_value(fits[0], "lines.lorentz_hz", 1), 20 / M_PI, 1e-2);
    NEAR(tp_result_value(fits[0], "model", 0), creal(c[0]), 1e-4);
}

static void bounds_and_fixed_values_hold(void) {
    const tp_prior *table =
        table_of(TRIO_TABLE "Bounds\nfrequency_hz,-210\n"
                            "damping_per_s,,\"(10, 37)\"\nphase,\"(-180,180)\"\n");
    const tp_fit *fit =
        in_both("amares", "", WITH_TABLE(moved(trio(0.01, 1), cexp(2.5 * I), 0), table));
    NEAR(tp_fit_line(fit, 0).frequency_hz, -210, 0);
    NEAR(tp_fit_sd(fit, 0).frequency_hz, 0, 0);
    NEAR(tp_fit_line(fit, 2).damping_per_s, 37, 0);
    NEAR(tp_fit_line(fit, 1).phase_rad, 3.2 - 2 * M_PI, 0.01);
    EXPECT(tp_fit_sd(fit, 2).damping_per_s > 0, "a parameter on a bound is not known exactly");
    EXPECT(has_warning(fit, "1 parameter ends on a bound: the linewidth of D"), "no warning");
    CU_ASSERT_STRING_EQUAL(tp_result_text(fit, "lines.on_bound", 2), "linewidth");
}

static void a_shift_is_reported_and_can_be_followed(void) {
    const tp_prior *table =
        table_of(TRIO_TABLE "Bounds\nfrequency_hz,\"(-212,-206)\",\"(86,92)\"\n");
    const tp_input input = WITH_TABLE(moved(trio(0.01, 2), 1, 33), table);
    const tp_fit *held = run_method(fast, "amares", "", input);
    EXPECT(has_warning(held, "looks shifted from its table by +3"), "no warning");
    EXPECT(tp_fit_line(held, 0).frequency_hz <= -206, "the bounds are not kept");
    NEAR(tp_fit_line(in_both("amares", "search=align", input), 0).frequency_hz, -177, 0.05);
    EXPECT(!tp_result_warning(run_method(fast, "amares", "", WITH_TABLE(trio(0.01, 2), table)), 0),
           "a warning for a spectrum in its place");
}

static void a_table_of_one_line_is_not_drawn_to_a_neighbour(void) {
    const tp_line lines[] = {{0, 15, 1, 0}, {40, 15, 1.1, 0}, {300, 15, 2, 0}};
    const tp_signal *signal = make_signal(fast, make_lines(lines, 3, DWELL), 512, 0.01, 1);
    const tp_prior *table = table_of("Index,A\nfrequency_hz,1\n");
    NEAR(tp_fit_line(run_method(fast, "amares", "", WITH_TABLE(signal, table)), 0).frequency_hz, 0,
         1);
}

/* The spread of a result over seeded runs, over its stated bound. Water is added if it is given. */
static double spread_over_bound(const char *options, const char *key, const char *sd_key,
                                size_t row, double truth, double water) {
    enum { RUNS = 200 };
    const tp_line lines[] = {TRIO[0], TRIO[1], TRIO[2], {-350, 12, water, 1}};
    const tp_lines *all = make_lines(lines, 4, DWELL);
    const tp_prior *table = table_of(TRIO_TABLE);
    double errors = 0, variances = 0;
    for (size_t run = 0; run < RUNS; run++) {
        const tp_fit *fit = run_method(
            fast, "amares", options, WITH_TABLE(make_signal(fast, all, POINTS, 0.05, run), table));
        errors += pow(tp_result_value(fit, key, row) - truth, 2);
        variances += pow(tp_result_value(fit, sd_key, row), 2);
    }
    return sqrt(errors / variances);
}

static void sums_and_ratios_have_true_bounds(void) {
    const char *options = "sum=all=S+D ratio_to=all";
    const tp_fit *fit = in_both("amares", options, WITH_TABLE(trio(0.01, 3), table_of(TRIO_TABLE)));
    NEAR(named_value(fit, "sums.sd.amplitude", "D", 0), 1.5 * tp_fit_sd(fit, 1).amplitude, 1e-15);
    NEAR(spread_over_bound(options, "sums.amplitude", "sums.sd.amplitude", 2, 3.5, 0), 1, 0.15);
    NEAR(spread_over_bound(options, "sums.ratio", "sums.sd.ratio", 0, 2 / 3.5, 0), 1, 0.15);
}

static void the_filter_leaves_out_water(void) {
    const char *options = "filter_hz=-380:-320";
    const tp_line lines[] = {TRIO[0], TRIO[1], TRIO[2], {-350, 12, 300, 1}};
    const tp_input input = WITH_TABLE(
        make_signal(fast, make_lines(lines, 4, DWELL), POINTS, 0.01, 1), table_of(TRIO_TABLE));
    NEAR(tp_fit_line(in_both("amares", options, input), 0).amplitude, 2, 0.03);
    EXPECT(fabs(tp_fit_line(run_method(fast, "amares", "", input), 0).amplitude - 2) > 0.3,
           "this water does no harm");
    NEAR(spread_over_bound(options, "lines.amplitude", "lines.sd.amplitude", 0, 2, 300), 1, 0.15);
}

static void a_series_shares_what_it_is_told_to(void) {
    const tp_signal *series[] = {trio(0.02, 1), moved(trio(0.02, 2), 0.5, 0),
                                 moved(trio(0.02, 3), 2, 0)};
    tp_input input = WITH_TABLE(series[0], table_of(TRIO_TABLE));
    const tp_fit *alone = run_method(fast, "amares", "sigma=0.02", input);
    input.signals = series + 1;
    input.signal_count = 2;
    const tp_fit *tied = in_both("amares", "sigma=0.02", input);
    NEAR(tp_fit_line(tied, 3).frequency_hz, tp_fit_line(tied, 0).frequency_hz, 0);
    NEAR(tp_fit_line(tied, 3).amplitude, 1, 0.02);
    NEAR(tp_result_value(tied, "sums.signal", 5), 2, 0);
    NEAR(tp_fit_sd(alone, 0).frequency_hz / tp_fit_sd(tied, 0).frequency_hz, sqrt(5.25), 0.03);
    const tp_fit *apart = run_method(fast, "amares", "shared=none", input);
    NEAR(tp_fit_line(apart, 1).damping_per_s, tp_fit_line(alone, 1).damping_per_s, 1e-10);
    NEAR(tp_result_value(run_method(fast, "amares", "shared=D.linewidth", input), "free_parameters",
                         0),
         3 * 7 - 2, 0);
    tp_fit *typed;
    OK(fast, tp_amares_series(fast, series, 3, input.prior, NULL, &typed));
    NEAR(tp_fit_line(keep_result(typed), 8).amplitude, tp_fit_line(tied, 8).amplitude, 1e-12);
}

static void lothgren_finds_signed_amplitudes_anywhere_in_the_band(void) {
    const tp_prior *table = table_of("Index,A,B,C\nfrequency_hz,-60,0,45\n"
                                     "damping_per_s,20,30,25\nphase_rad,0,0.4,0\n");
    unsigned long long seed = 5;
    for (size_t run = 0; run < 20; run++) {
        const double shift = uniform(&seed, -420, 420), phase = uniform(&seed, -3, 3);
        const tp_line lines[] = {{shift - 60, 20, 1, phase},
                                 {shift, 30, -1.5, phase + 0.4},
                                 {shift + 45, 25, 0.8, phase}};
        const tp_input input =
            WITH_TABLE(make_signal(fast, make_lines(lines, 3, DWELL), POINTS, 0.02, run), table);
        const tp_fit *fit =
            run ? run_method(fast, "lothgren", "", input) : in_both("lothgren", "", input);
        NEAR(tp_result_value(fit, "common.shift_hz", 0), shift, 0.1);
        NEAR(tp_result_value(fit, "common.phase_rad", 0), phase, 0.02);
        NEAR(tp_fit_line(fit, 1).amplitude, -1.5, 0.03);
        NEAR(tp_fit_line(fit, 1).damping_per_s, 30, 0);
    }
}

static void what_the_data_leave_open_is_said(void) {
    const tp_prior *twice =
        table_of("Index,A,B\nfrequency_hz,-210,A\ndamping_per_s,30,A\nphase,0,A\n");
    const tp_fit *fit = run_method(fast, "amares", "", WITH_TABLE(trio(0.01, 1), twice));
    EXPECT(has_warning(fit, "no bounds") && tp_result_digits(fit) == 0, "silently undetermined");

    const tp_prior *inverted = table_of("Index,S,D\nfrequency_hz,-210,90\ndamping_per_s,30,40\n"
                                        "phase,0,S+180\nBounds\namplitude,\"(0,\",\"(0,\"\n"
                                        "frequency_hz,,\"(89,91)\"\n");
    FOR_BRANCHES(ctx) {
        fit = run_method(ctx, "amares", "ratio_to=D", WITH_TABLE(trio(0.01, 1), inverted));
        NEAR(tp_fit_line(fit, 1).amplitude, 0, 0);
        EXPECT(isnan(tp_fit_sd(fit, 1).frequency_hz), "a bound for a line that is not there");
        EXPECT(isnan(tp_result_value(fit, "sums.ratio", 0)), "a ratio to 0");
        EXPECT(!tp_result_proved(fit), "a minimum that is not strict is proved");
    }
}

static void a_table_may_fix_everything(void) {
    const tp_prior *table = table_of("Index,S\nfrequency_hz,-210\nBounds\nfrequency_hz,-210\n"
                                     "damping_per_s,30\namplitude,2\nphase_rad,0.7\n");
    const tp_signal *signal = make_signal(fast, make_lines(TRIO, 1, DWELL), POINTS, 0.1, 1);
    NEAR(tp_result_value(in_both("amares", "", WITH_TABLE(signal, table)), "sigma", 0), 0.1, 0.015);
}

static void bad_input_is_refused(void) {
    tp_input input = WITH_TABLE(trio(0.01, 1), table_of(TRIO_TABLE));
    static const char *const cases[][2] = {{"ratio_to=X", "no multiplet or sum 'X'"},
                                           {"sum=T=S+X", "no line 'X'"},
                                           {"sum=S=D", "is taken"},
                                           {"sum=T=", "NAME=A+B"},
                                           {"shared=phase", "needs a series"},
                                           {"filter_ppm=4:5", "--mhz"},
                                           {"filter_hz=-500:500", "whole spectrum"},
                                           {"filter_db=60", "needs a band"},
                                           {"filter_hz=0:9 filter_length=128", "too long"},
                                           {"filter_hz=0:9 filter_length=126", "too few"},
                                           {"baseline=off baseline_hz=9", "contradicts"}};
    for (size_t i = 0; i < LENGTH(cases); i++)
        REFUSES(fast, "amares", cases[i][0], input, TP_INVALID, cases[i][1]);
    REFUSES(fast, "amares", "", ON_SIGNAL(input.signal), TP_INVALID, "--prior");
    REFUSES(fast, "amares", "",
            WITH_TABLE(input.signal, table_of("Index,A\nfrequency_hz,1\ng,2\n")), TP_INVALID,
            "outside 0 to 1");
    REFUSES(fast, "lothgren", "", WITH_TABLE(input.signal, table_of("Index,A\nfrequency_hz,1\n")),
            TP_INVALID, "linewidth of A");
    const tp_signal *other = input.signal;
    input.signals = &other;
    input.signal_count = 1;
    REFUSES(fast, "amares", "shared=width", input, TP_INVALID, "not 'width'");
    other = make_signal(fast, make_lines(TRIO, 3, DWELL), 64, 0, 0);
    REFUSES(fast, "amares", "", input, TP_INVALID, "has 64 points");
    other = make_signal(fast, make_lines(TRIO, 3, 2 * DWELL), POINTS, 0, 0);
    REFUSES(fast, "amares", "", input, TP_INVALID, "dwell time");
}

/* pyAMARES 0.3.29 gives 114.650 and 4.4537. */
static void the_example_of_pyamares_at_any_scale_phase_and_shift(void) {
    const char *path = sample_file("nifti-mrs/brain_31p_7t.nii.gz");
    if (!path)
        return;
    tp_dataset *dataset;
    tp_signal *signal;
    OK(fast, tp_dataset_open(fast, path, &dataset));
    OK(fast, tp_acquisition_set(fast, tp_dataset_acquisition(dataset), TP_BEGIN_TIME_S, 3e-4));
    OK(fast, tp_dataset_signal(fast, dataset, 0, &signal));
    const tp_prior *table =
        table_from(sample_file("prior-knowledge/example_human_brain_31P_7T.csv"));
    const double scales[] = {1, 1e-6, 1e9, 1e-200, 1e200}, shifts[] = {0, 0, 0, 60, -310};
    double first = 0;
    for (size_t i = 0; i < LENGTH(scales); i++) {
        const tp_fit *fit = run_method(
            fast, "amares", shifts[i] ? "search=align" : "",
            WITH_TABLE(moved(signal, scales[i] * cexp(I * (double)i), shifts[i]), table));
        const double amplitude = named_value(fit, "sums.amplitude", "PCr", 0);
        const double relative = named_value(fit, "sums.sd.amplitude", "PCr", 0) / amplitude;
        first = i ? first : relative;
        NEAR(pow(tp_result_value(fit, "residual_norm", 0) / scales[i], 2), 114.6499, 1e-4);
        NEAR(amplitude / scales[i], 4.4537, 1e-4);
        NEAR(relative, first, 1e-9);
    }
    tp_signal_free(signal);
    tp_dataset_free(dataset);
}

static void a_line_that_has_died_out_has_no_digits(void) {
    tp_signal *late = trio(0.01, 1);
    OK(fast, tp_acquisition_set(fast, tp_signal_acquisition(late), TP_BEGIN_TIME_S, 100));
    const tp_fit *fit = run_method(fast, "amares", "", WITH_TABLE(late, table_of(TRIO_TABLE)));
    EXPECT(has_warning(fit, "S has died out") && tp_result_digits(fit) == 0,
           "the start passes for a fit");
}

TEST_MAIN(TEST(the_reference_recovers_exact_lines), TEST(tied_bounds_match_the_published_ties),
          TEST(rough_starts_reach_the_bound), TEST(gaussian_and_voigt_lines_with_a_begin_time),
          TEST(bounds_and_fixed_values_hold), TEST(a_shift_is_reported_and_can_be_followed),
          TEST(a_table_of_one_line_is_not_drawn_to_a_neighbour),
          TEST(sums_and_ratios_have_true_bounds), TEST(the_filter_leaves_out_water),
          TEST(a_series_shares_what_it_is_told_to),
          TEST(lothgren_finds_signed_amplitudes_anywhere_in_the_band),
          TEST(what_the_data_leave_open_is_said), TEST(a_table_may_fix_everything),
          TEST(bad_input_is_refused), TEST(the_example_of_pyamares_at_any_scale_phase_and_shift),
          TEST(a_line_that_has_died_out_has_no_digits))
