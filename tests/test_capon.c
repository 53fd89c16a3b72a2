#include "tests/support/cases.h"

#include <math.h>
#include <string.h>
#include <truepole/capon.h>
#include <truepole/process.h>

/* The cases count in samples, so the dwell time is 1. */
static tp_signal *signal_at(const json_t *pairs) {
    double complex x[128];
    for (size_t n = 0; n < json_array_size(pairs); n++)
        x[n] = number_at(pairs, text("%zu.0", n)) + I * number_at(pairs, text("%zu.1", n));
    return signal_of(x, json_array_size(pairs), 1);
}

static double largest_in(const json_t *json) {
    double largest = json_is_string(json) ? fabs(strtod(json_string_value(json), NULL)) : 0;
    for (size_t i = 0; i < json_array_size(json); i++)
        largest = fmax(largest, largest_in(json_array_get(json, i)));
    return largest;
}

static void match_from(const tp_result *result, const char *key, const json_t *expected,
                       double tolerance, size_t *index) {
    if (json_is_string(expected))
        MATCHES(result, key, (*index)++, json_string_value(expected), tolerance);
    for (size_t i = 0; i < json_array_size(expected); i++)
        match_from(result, key, json_array_get(expected, i), tolerance, index);
}

static double tolerance_for(const tp_context *ctx, const json_t *expected) {
    const double largest = largest_in(expected);
    return (ctx == ref ? 1e-40 : 1e-10) * (largest > 0 ? largest : 1);
}

static void match_all(tp_context *ctx, const tp_result *result, const char *key,
                      const json_t *expected) {
    size_t count = 0;
    match_from(result, key, expected, tolerance_for(ctx, expected), &count);
    const tp_field *field = tp_result_field(result, key);
    CU_ASSERT_EQUAL(count, field->count * (field->type == TP_COMPLEX ? 2 : 1));
}

/* With a dwell time of 1/(2 n_omega), omega = pi k/n_omega is k Hz. */
static double set_grid(tp_signal *signal, const json_t *grid) {
    const int rate = 2 * (int)number_at(grid, "n_omega");
    char dwell[100] = "0.";
    for (int i = 2, rest = 10; i < 99; i++, rest = rest % rate * 10)
        dwell[i] = (char)('0' + rest / rate);
    OK(fast, tp_acquisition_set_decimal(fast, tp_signal_acquisition(signal), TP_DWELL_S, dwell));
    return rate;
}

static const char *grid_options(const json_t *grid, double rate) {
    const double rows = number_at(grid, "n_sigma"), columns = number_at(grid, "n_omega");
    return text("filter_length=%g snapshots=%g damping=0:%.17g:%g frequency=0:%g:%g",
                number_at(grid, "M"), number_at(grid, "N"),
                (rows - 1) * number_at(grid, "delta_sigma") * rate, rows, columns - 1, columns);
}

/* The error of magnitude is a small difference of amplitudes. The polynomial route, which squares
 * the condition and is not the default at this size, can give it only their absolute accuracy. */
static void check_peaks(tp_context *ctx, const tp_result *result, const json_t *expected,
                        bool by_polynomials) {
    static const char *const figures[] = {"missed_percent", "false_percent", "rms_magnitude",
                                          "rms_damping", "piqm"};
    const json_t *peaks = at(expected, "peaks");
    REQUIRE(tp_result_field(result, "peaks.row")->count == json_array_size(peaks));
    for (size_t p = 0; p < json_array_size(peaks); p++) {
        NEAR(tp_result_value(result, "peaks.row", p), number_at(peaks, text("%zu.0", p)), 0);
        NEAR(tp_result_value(result, "peaks.column", p), number_at(peaks, text("%zu.1", p)), 0);
    }
    for (size_t i = 0; i < LENGTH(figures); i++) {
        char key[40];
        snprintf(key, sizeof key, "merit.%s", figures[i]);
        if (by_polynomials && strcmp(figures[i], "rms_magnitude") == 0)
            match_from(result, key, at(expected, key), tolerance_for(ctx, at(expected, "S")),
                       &(size_t){0});
        else
            match_all(ctx, result, key, at(expected, key));
    }
}

static void every_form_matches_the_case(void) {
    const json_t *json = load_case("capon-single-channel");
    tp_signal *signal = signal_at(at(json, "x"));
    const double rate = set_grid(signal, at(json, "grid"));
    tp_line truth[2];
    for (size_t j = 0; j < LENGTH(truth); j++) {
        const json_t *line = at(json, text("truth.%zu", j));
        truth[j] = (tp_line){number_at(line, "k"), number_at(line, "sigma") * rate,
                             number_at(line, "amplitude"), 0};
    }
    tp_input input = ON_SIGNAL(signal);
    input.lines = make_lines(truth, LENGTH(truth), 1);
    for (size_t i = 0; i < 3 * json_array_size(at(json, "expected")); i++) {
        tp_context *ctx = i % 3 ? fast : ref;
        const json_t *e = at(json, text("expected.%zu", i / 3));
        const double gamma = number_at(e, "gamma");
        const tp_result *result = run_method(
            ctx, "surface-capon",
            text(
                "%s threshold=%s fit_length=%g alpha_slope=%s alpha=%.17g beta_slope=%s beta=%.17g "
                "route=%s%s",
                grid_options(at(json, "grid"), rate), string_at(json, "threshold"),
                number_at(e, "K"), string_at(e, "alpha1"), number_at(e, "alpha2") * rate,
                string_at(e, "beta1"), number_at(e, "beta2") * rate,
                i % 3 == 1 ? "qr" : "polynomial", gamma > 0 ? text(" gamma=%g", gamma) : ""),
            input);
        match_all(ctx, result, "amplitude", at(e, "S"));
        check_peaks(ctx, result, e, i % 3 == 2);
        CU_ASSERT_EQUAL(tp_result_proved(result), ctx == ref);
    }
}

static void coils_match_the_case(void) {
    static const char *const modes[][2] = {{"signal", "expected.S_signal_averaging"},
                                           {"spectrum", "expected.S_spectrum_averaging"},
                                           {"stacked", "expected.S_composite"}};
    const json_t *json = at(load_case("capon-coils-and-chain"), "channels");
    const tp_signal *coils[3];
    double rate = 0;
    for (size_t i = 0; i < LENGTH(coils); i++) {
        tp_signal *coil = signal_at(at(json, text("x.%zu", i)));
        rate = set_grid(coil, at(json, "grid"));
        coils[i] = coil;
    }
    const tp_input input = {sizeof input, coils[0], .signals = coils + 1, .signal_count = 2};
    FOR_BRANCHES(ctx)
        for (size_t m = 0; m < LENGTH(modes); m++) {
            const tp_result *result = run_method(ctx, "surface-capon",
                                                 text("%s coil_mode=%s gains=sum noise_start=%g",
                                                      grid_options(at(json, "grid"), rate),
                                                      modes[m][0], number_at(json, "noise_start")),
                                                 input);
            match_all(ctx, result, "coils.gain", at(json, "expected.gains"));
            match_all(ctx, result, "coils.noise_variance", at(json, "expected.noise_variances"));
            match_all(ctx, result, "coils.weight", at(json, "expected.weights"));
            match_all(ctx, result, "amplitude", at(json, modes[m][1]));
        }
}

static const tp_signal *mean_frame(tp_context *ctx, const json_t *frames) {
    const tp_signal *signals[8];
    tp_signal *mean;
    for (size_t i = 0; i < json_array_size(frames); i++)
        signals[i] = signal_at(json_array_get(frames, i));
    OK(ctx, tp_average(ctx, signals, json_array_size(frames), &mean));
    return keep_signal(mean);
}

static void match_every(tp_context *ctx, const tp_result *result, const char *key, size_t stride,
                        const json_t *pairs) {
    for (size_t i = 0; i < json_array_size(pairs); i++)
        match_from(result, key, json_array_get(pairs, i), tolerance_for(ctx, pairs),
                   &(size_t){2 * stride * i});
}

/* The case lists bins from 0 Hz on. */
static void match_spectrum(tp_context *ctx, const tp_result *chain, tp_chain_profile profile,
                           const json_t *expected) {
    tp_signal *signal;
    tp_result *result;
    OK(ctx, tp_result_signal(ctx, chain, "samples", &signal));
    OK(ctx,
       tp_absorption(ctx, keep_signal(signal),
                     &(tp_absorption_options){sizeof(tp_absorption_options), profile}, &result));
    keep_result(result);
    const size_t N = tp_signal_points(signal), count = json_array_size(expected);
    const double tolerance = tolerance_for(ctx, expected);
    for (size_t i = 0; i < count; i++) {
        const json_t *entry = json_array_get(expected, i);
        const size_t k = (i * 2 * N / count + N) % (2 * N);
        MATCHES(result, "spectrum.absorption", k,
                json_is_array(entry) ? string_at(entry, "0") : json_string_value(entry), tolerance);
        if (json_is_array(entry))
            MATCHES(result, "spectrum.dispersion", k, string_at(entry, "1"), tolerance);
    }
}

static void chain_matches_the_case(void) {
    const json_t *json = at(load_case("capon-coils-and-chain"), "chain");
    FOR_BRANCHES(ctx)
        for (tp_chain_profile profile = TP_PROFILE_LISTING; profile <= TP_PROFILE_TEXT; profile++) {
            const json_t *expected = at(json, text("expected.%d", (int)profile));
            const tp_chain_options options = {sizeof options, .profile = profile};
            const tp_signal *scans[2], *references[2];
            tp_result *result;
            for (size_t i = 0; i < LENGTH(scans); i++) {
                const json_t *e = at(expected, text("coils.%zu", i));
                scans[i] = mean_frame(ctx, at(json, text("suppressed_frames.%zu", i)));
                references[i] = mean_frame(ctx, at(json, text("reference_frames.%zu", i)));
                OK(ctx, tp_chain(ctx, scans + i, references + i, 1, &options, &result));
                match_all(ctx, keep_result(result), "coils.r_scale", at(e, "r_scale"));
                match_all(ctx, result, "coils.a_scale", at(e, "a_scale"));
                NEAR(tp_result_value(result, "coils.k_peak", 0), number_at(e, "k_peak"), 0);
                match_every(ctx, result, "correction", 8, at(e, "c_every_8th"));
                match_every(ctx, result, "samples", 4, at(e, "fid_every_4th"));
                match_spectrum(ctx, result, profile, at(e, "spectrum_every_8th"));
            }
            OK(ctx, tp_chain(ctx, scans, references, 2, &options, &result));
            match_all(ctx, keep_result(result), "coils.weight", at(expected, "coil_weights"));
            match_spectrum(ctx, result, profile, at(expected, "combined_absorption_every_4th"));
        }
}

/* max |difference| over max |exact| */
static double surface_error(const tp_result *result, const tp_result *exact) {
    const tp_field *a = tp_result_field(result, "amplitude"),
                   *b = tp_result_field(exact, "amplitude");
    double error = 0, largest = 0;
    for (size_t i = 0; i < 2 * a->count; i += 2) {
        error =
            worse(error, hypot(a->values[i] - b->values[i], a->values[i + 1] - b->values[i + 1]));
        largest = fmax(largest, hypot(b->values[i], b->values[i + 1]));
    }
    return error / largest;
}

static const tp_line LINES[] = {{-250, 10, 1, 0.5}, {125, 20, 25, 0}, {171.3, 5, 0.5, -2}};

static void each_route_keeps_the_digits_that_it_claims(void) {
    static const char *const forms[] = {
        "frequency=-500:375:8",
        "gamma=1 frequency=-500:375:8",
        "gamma=0.5 beta=-4 frequency=171.3:-33:5",
        "fit_length=1 frequency=100:150:3",
        "fit_length=20 alpha_slope=-0.5 beta=9 frequency=125:1125:9",
        "frequency_domain=true alpha=3 frequency=-250:125:2",
        "gamma=1 loading=1e-3 frequency=300:400:4"};
    for (size_t trial = 0; trial < 4 * LENGTH(forms); trial++) {
        const double sigma = pow(10, -2.0 * (double)(trial % 4));
        const tp_input input =
            ON_SIGNAL(make_signal(fast, make_lines(LINES, 3, 1e-3), 160, sigma, trial));
        char options[200];
        snprintf(options, sizeof options, "filter_length=34 damping=0:20:3 %s", forms[trial / 4]);
        const tp_result *exact = run_method(ref, "surface-capon", options, input);
        for (size_t forced = 0; forced <= (sigma > 1e-5); forced++) {
            const tp_result *result =
                run_method(fast, "surface-capon",
                           text("%s route=%s", options, forced ? "polynomial" : "auto"), input);
            const double error = surface_error(result, exact), digits = tp_result_digits(result);
            EXPECT(error <= pow(10, -digits), "%s: error %g, digits %g", options, error, digits);
            EXPECT(forced || error < 1e-6, "%s at sigma %g: error %g", options, sigma, error);
        }
    }
}

/* Five lines at 48 dB, with noise from the Lehmer generator. */
static tp_signal *example_signal(void) {
    enum { POINTS = 768 };
    static const double lines[][4] = {{20, 3, 2, 1. / 3},
                                      {22, 8, 4, -1. / 6},
                                      {50, 1, 2, 1},
                                      {210, 8, 4, 1. / 6},
                                      {220, 3, 2, -1. / 3}};
    const unsigned long long q = 2147483647;
    unsigned long long u = 1;
    double complex x[POINTS] = {0}, v[POINTS];
    double power = 0, noise = 0;
    for (int n = 0; n < POINTS; n++) {
        for (size_t k = 0; k < LENGTH(lines); k++)
            x[n] += lines[k][2] *
                    cexp(I * M_PI * (lines[k][3] + lines[k][0] * n / 256) - lines[k][1] * n / 1000);
        u = 48271 * u % q;
        v[n] = (double)u / (double)q - 0.5;
        u = 48271 * u % q;
        v[n] += I * ((double)u / (double)q - 0.5);
        power += pow(cabs(x[n]), 2);
        noise += pow(cabs(v[n]), 2);
    }
    for (int n = 0; n < POINTS; n++)
        x[n] += v[n] * sqrt(power / noise / pow(10, 4.8));
    return signal_of(x, POINTS, 1. / 512);
}

static void full_size_example(void) {
    static const size_t cells[] = {6 * 256 + 20, 16 * 256 + 22, 2 * 256 + 50, 16 * 256 + 210,
                                   6 * 256 + 220};
    static const double expected[2][5][2] = {{{0.8544463619, 1.4799069942},
                                              {2.8448120454, -1.6409844177},
                                              {-1.9829429056, -0.0000871606},
                                              {3.2528807157, 1.8796252407},
                                              {0.9679188335, -1.6771440524}},
                                             {{0.9997147123, 1.7315127796},
                                              {3.4677708104, -2.0003282373},
                                              {-2.0004325831, -0.0000879294},
                                              {3.4620888908, 2.0005128479},
                                              {0.9997576183, -1.7323121375}}};
    const tp_input input = ON_SIGNAL(example_signal());
    for (size_t i = 0; i < 6; i++) {
        const size_t form = i / 2, apes = form == TP_SURFACE_APES;
        const tp_result *result = run_method(
            fast, (const char *[]){"surface-capon", "surface-apes", "surface-capes"}[form],
            text("filter_length=128 snapshots=512 damping=0:9.984:40 frequency=0:255:256 "
                 "threshold=0.025 route=%s",
                 i % 2 ? "polynomial" : "qr"),
            input);
        const double tolerance = i % 2 ? 1e-6 : 1e-9;
        REQUIRE(tp_result_field(result, "peaks.row")->count == 5);
        for (size_t p = 0; p < 5; p++) {
            for (size_t part = 0; part < 2; part++)
                NEAR(tp_result_value(result, "amplitude", 2 * cells[p] + part),
                     expected[apes][p][part], tolerance);
            NEAR(256 * tp_result_value(result, "peaks.row", p) +
                     tp_result_value(result, "peaks.column", p),
                 (double)(cells[p] + (apes && p == 1 ? 256 : 0)), 0);
            if (form == TP_SURFACE_CAPES)
                NEAR(tp_result_value(result, "peaks.amplitude", p),
                     hypot(expected[1][p][0], expected[1][p][1]), tolerance);
        }
    }
}

static void noise_free_data_are_singular_unless_loaded(void) {
    const tp_input input = ON_SIGNAL(make_signal(fast, make_lines(LINES, 3, 1e-3), 160, 0, 0));
    FOR_BRANCHES(ctx) {
        REFUSES(ctx, "surface-capon", "filter_length=40", input, TP_SINGULAR, "noise-free");
        REFUSES(ctx, "apes", "", input, TP_SINGULAR, "noise-free");
        REFUSES(ctx, "surface-apes", "filter_length=81", input, TP_SINGULAR, "80 snapshots");
        const tp_result *result = run_method(
            ctx, "surface-apes", "loading=1e-9 damping=20:20:1 frequency=125:125:1", input);
        NEAR(tp_result_value(result, "peaks.amplitude", 0), 25, 1e-4);
    }
}

static void bad_options_are_named(void) {
    static const char *const cases[][2] = {
        {"damping=0:1", "FROM:TO:COUNT"},       {"frequency=0:1:1", "both ends"},
        {"damping=5:0:3", "must rise"},         {"ppm=1:2:3", "--mhz"},
        {"gamma=0.5 alpha=1", "--alpha"},       {"fit_length=999", "snapshots"},
        {"filter_length=999", "acquired"},      {"frequency_domain=true beta=1", "sets beta"},
        {"ppm=1:2:3 frequency=1:2:3", "one of"}};
    const tp_input input = ON_SIGNAL(make_signal(fast, make_lines(LINES, 3, 1e-3), 64, 1, 0));
    for (size_t i = 0; i < LENGTH(cases); i++)
        REFUSES(fast, "surface-capon", cases[i][0], input, TP_INVALID, cases[i][1]);
    REFUSES(fast, "surface-capon", "beta=-1e5", input, TP_LIMIT, "grows");
}

static void lines_off_the_grid_are_within_2_percent_at_30_db(void) {
    unsigned long long seed = 5;
    for (size_t trial = 0; trial < 12; trial++) {
        const tp_line line = {uniform(&seed, -500, 500), uniform(&seed, 1, 8), 1,
                              uniform(&seed, -3, 3)};
        const double decay = 2 * line.damping_per_s * 0.512, power = -expm1(-decay) / decay;
        const tp_signal *signal =
            make_signal(fast, make_lines(&line, 1, 1e-3), 512, sqrt(power / 2000), trial);
        const tp_fit *fit = run_method(fast, trial % 2 ? "apes" : "capon", "", ON_SIGNAL(signal));
        const tp_line found = tp_fit_line(fit, nearest_line(fit, line, 1e-3));
        NEAR(cabs(amplitude_of(found) - amplitude_of(line)), 0, 0.02);
        CU_ASSERT_EQUAL(genuine_count(fit), 1);
    }
}

static void refined_lines_are_proved_and_the_branches_agree(void) {
    tp_context *coarse = tp_context_ref(20);
    for (size_t trial = 0; trial < 8; trial++) {
        const double sigma = 0.1 * pow(10, -2.0 * (double)(trial % 4));
        const tp_input input =
            ON_SIGNAL(make_signal(fast, make_lines(LINES, 3, 1e-3), 96, sigma, trial));
        const char *method = trial < 4 ? "capon" : "apes";
        const tp_fit *exact = run_method(ref, method, "", input),
                     *fit = run_method(fast, method, "", input);
        ENCLOSES(run_method(coarse, method, "", input), exact);
        REQUIRE(tp_fit_count(fit) == tp_fit_count(exact));
        CU_ASSERT_EQUAL(genuine_count(exact), 3);
        for (size_t k = 0; k < tp_fit_count(fit); k++) {
            const double complex wanted = amplitude_of(tp_fit_line(exact, k));
            NEAR(cabs(amplitude_of(tp_fit_line(fit, k)) / wanted - 1), 0,
                 pow(10, -tp_result_value(fit, "lines.digits", k)));
        }
    }
    tp_context_free(coarse);
}

TEST_MAIN(TEST(every_form_matches_the_case), TEST(coils_match_the_case),
          TEST(chain_matches_the_case), TEST(each_route_keeps_the_digits_that_it_claims),
          TEST(full_size_example), TEST(noise_free_data_are_singular_unless_loaded),
          TEST(bad_options_are_named), TEST(lines_off_the_grid_are_within_2_percent_at_30_db),
          TEST(refined_lines_are_proved_and_the_branches_agree))
