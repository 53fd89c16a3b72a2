/* The likelihood estimators against values computed independently, and at their edges. */
#include "tests/support/cases.h"

#include <math.h>
#include <truepole/diagnostics.h>
#include <truepole/likelihood.h>

enum { MOST_SAMPLES = 256 };

#define FOR_CASES(c, file, list)                                                                   \
    const json_t *c##_list = at(load_case(file), list), *c = at(c##_list, "0"); /* NOLINT */       \
    for (size_t number = 0; c; (c) = json_array_get(c##_list, ++number))

static tp_input input_of(size_t rows, size_t columns, const double *values) {
    return (tp_input){.size = sizeof(tp_input), .x = array_of(rows, columns, values)};
}
#define COLUMN(...) input_of(LENGTH(((double[]){__VA_ARGS__})), 1, (double[]){__VA_ARGS__})
#define PAIRS(...) input_of(LENGTH(((double[]){__VA_ARGS__})) / 2, 2, (double[]){__VA_ARGS__})

/* A list of numbers or of pairs. Returns the width. */
static size_t read_numbers(const json_t *list, double *values) {
    const size_t width = json_is_array(json_array_get(list, 0)) ? 2 : 1;
    REQUIRE(json_array_size(list) <= MOST_SAMPLES);
    for (size_t i = 0; i < width * json_array_size(list); i++)
        values[i] = number_at(list, width == 2 ? text("%zu.%zu", i / 2, i % 2) : text("%zu", i));
    return width;
}

static tp_input column_of(const json_t *list) {
    double values[2 * MOST_SAMPLES];
    const size_t width = read_numbers(list, values);
    return input_of(json_array_size(list), width, values);
}

/* `pairs` is "KEY=PATH ...": entry `row` of each key against the case. Logs and angles are judged
 * against 1 where they are smaller. */
static void agree(tp_context *ctx, const tp_result *result, size_t row, const json_t *c,
                  const char *pairs, double fast_tolerance) {
    char key[64], path[64];
    EXPECT(tp_result_proved(result) == (ctx == ref), "the reference alone proves");
    for (int used; sscanf(pairs, " %63[^=]=%63s%n", key, path, &used) == 2; pairs += used) {
        const double size = fabs(number_at(c, path));
        const bool absolute = strstr(key, "log_pdf") || strstr(key, "likelihood") ||
                              (strstr(key, "psi") && !strstr(key, "information"));
        if (size == 0 && strcmp(string_at(c, path), "0") != 0) { /* below the range of double */
            const char *exact = tp_result_exact(result, key, row), *wanted = string_at(c, path);
            EXPECT(exact ? strncmp(exact, wanted, 36) == 0 &&
                               strcmp(strchr(exact, 'e'), strchr(wanted, 'e')) == 0
                         : tp_result_value(result, key, row) == 0,
                   "%s underflows", key);
            continue;
        }
        MATCHES(result, key, row, string_at(c, path),
                (ctx == ref ? 1e-35 : fast_tolerance) * (absolute ? fmax(size, 1) : size));
    }
}

static tp_result *rice_density(tp_context *ctx, const json_t *c, double z) {
    return run_method(ctx, "rice-density",
                      text("r=%s sigma2=%s", string_at(c, "r"), string_at(c, "sigma2")), COLUMN(z));
}

static void rice_densities_match(void) {
    FOR_BRANCHES(ctx) {
        FOR_CASES(d, "rice-density", "density") {
            agree(ctx, rice_density(ctx, d, number_at(d, "z")), 0, d,
                  "points.pdf=pdf points.log_pdf=logpdf", 1e-12);
        }
        FOR_CASES(b, "rice-density", "bessel") {
            agree(ctx, run_method(ctx, "rice-density", "r=1", COLUMN(number_at(b, "x"))), 0, b,
                  "points.log_i0=logI0 points.bessel_ratio=R points.one_minus_ratio=one_minus_R",
                  1e-12);
        }
        FOR_CASES(m, "rice-density", "moments") {
            agree(ctx, rice_density(ctx, m, 1), 0, m,
                  "moments.first=raw_moments.0 moments.second=raw_moments.1 "
                  "moments.third=raw_moments.2 moments.fourth=raw_moments.3 variance=variance",
                  1e-12);
        }
        FOR_CASES(f, "rice-density", "fisher") {
            agree(ctx, rice_density(ctx, f, 1), 0, f,
                  "information.r=J.0 information.r_sigma2=J.1 information.sigma2=J.2", 1e-12);
        }
    }
}

static void rice_maxima_match(void) {
    FOR_BRANCHES(ctx) {
        FOR_CASES(c, "rice-ml", "both_unknown") {
            const tp_input z = column_of(at(c, "z"));
            const tp_result *fit = run_method(ctx, "rice", "", z);
            const bool boundary = number_at(c, "r") == 0;
            agree(ctx, fit, 0, c,
                  "r=r sigma2=sigma2 log_likelihood=loglik rayleigh.sigma2=rayleigh_sigma2 "
                  "rayleigh.log_likelihood=rayleigh_loglik",
                  strcmp(string_at(c, "name"), "nearly-flat") == 0 ? 1e-8 : 1e-12);
            EXPECT(tp_result_value(fit, "boundary", 0) == boundary &&
                       has_warning(fit, "r = 0") == boundary &&
                       !isnan(tp_result_value(fit, "sd.r", 0)) == !boundary,
                   "%s: the status", string_at(c, "name"));
            agree(ctx, run_method(ctx, "rayleigh", "", z), 0, c,
                  "sigma2=rayleigh_sigma2 log_likelihood=rayleigh_loglik", 1e-12);
        }
        FOR_CASES(k, "rice-ml", "known_sigma2") {
            const tp_input z = column_of(at(k, "z"));
            agree(ctx, run_method(ctx, "rice", text("sigma2=%s", string_at(k, "sigma2")), z), 0, k,
                  "r=r log_likelihood=loglik", 1e-12);
        }
    }
}

static void ecm_steps_match(void) {
    FOR_BRANCHES(ctx) {
        FOR_CASES(c, "rice-ml", "ecm") {
            const tp_input z = column_of(at(c, "z"));
            for (int steps = 1; steps <= 10; steps += 9) {
                const tp_result *fit = run_method(
                    ctx, "rice-ecm",
                    text("mu1=%s mu2=%s start_sigma2=%s iterations=%d", string_at(c, "start.0"),
                         string_at(c, "start.1"), string_at(c, "start.2"), steps),
                    z);
                agree(ctx, fit, 0, at(c, text("after_%d", steps)),
                      "mu1=0 mu2=1 sigma2=2 log_likelihood=3", 1e-12);
                EXPECT(has_warning(fit, "--iterations") && has_warning(fit, "direction"),
                       "it says so");
            }
        }
    }
}

static void phase_models_match(void) {
    FOR_BRANCHES(ctx) {
        FOR_CASES(d, "phase-density", "cases") {
            const tp_input point = PAIRS(number_at(d, "z"), number_at(d, "theta"));
            agree(ctx,
                  run_method(ctx, "phase-density",
                             text("polar=true r=%s psi=%s sigma2=%s", string_at(d, "r"),
                                  string_at(d, "psi"), string_at(d, "sigma2")),
                             point),
                  0, d,
                  "points.joint_pdf=joint_pdf points.joint_log_pdf=joint_logpdf "
                  "points.marginal_pdf=marginal_pdf points.marginal_log_pdf=marginal_logpdf",
                  1e-12);
        }
        FOR_CASES(j, "phase-ml", "joint") {
            agree(ctx, run_method(ctx, "phase-magnitude", "", column_of(at(j, "y"))), 0, j,
                  "r=r psi=psi sigma2=sigma2 log_likelihood=loglik information.r=fisher_diag.0 "
                  "information.psi=fisher_diag.1 information.sigma2=fisher_diag.2",
                  1e-12);
        }
        FOR_CASES(m, "phase-ml", "marginal") {
            agree(ctx, run_method(ctx, "phase-only", "", column_of(at(m, "theta"))), 0, m,
                  "psi=psi snr=snr log_likelihood=loglik", 1e-12);
        }
        FOR_CASES(t, "phase-study", "jarque_bera") {
            tp_result *test;
            OK(ctx, tp_jarque_bera(ctx, column_of(at(t, "x")).x, &test));
            agree(ctx, keep_result(test), 0, t,
                  "skewness=skewness kurtosis=kurtosis statistic=jb p=p_chi2", 1e-12);
        }
    }
}

static void peaks_match(void) {
    enum { SCANS = 4 };
    const json_t *c = at(load_case("phase-study"), "peaks.0");
    const tp_signal *scans[2 * SCANS];
    for (size_t j = 0; j < LENGTH(scans); j++) {
        double complex samples[MOST_SAMPLES];
        const json_t *list = at(c, text("%sscans.%zu", j < SCANS ? "" : "later_", j % SCANS));
        read_numbers(list, (double *)samples);
        scans[j] = signal_of(samples, json_array_size(list), 0);
    }
    tp_scans_options options = tp_scans_defaults();
    options.peak = "a=0:2; b=4:7";
    options.unit = TP_WINDOW_BIN;
    options.resamples = 50;
    FOR_BRANCHES(ctx) {
        tp_result *one, *two;
        options.paired = true;
        options.sampling = TP_SAMPLE_AVERAGE;
        OK(ctx, tp_scans(ctx, scans, LENGTH(scans), &options, &one));
        options.paired = false;
        options.sampling = TP_SAMPLE_EACH;
        OK(ctx, tp_scans(ctx, scans, SCANS, &options, &two));
        agree(ctx, keep_result(one), 0, c, "ratios.value=ratio_I", 1e-12);
        keep_result(two);
        for (size_t k = 0; k < 2; k++) {
            static const char peaks[] = "peaks.r=r peaks.psi=psi peaks.sigma2=sigma2";
            agree(ctx, one, k, at(c, text("method_I.%zu", k)), peaks, 1e-12);
            agree(ctx, two, k, at(c, text("method_II.%zu", k)), peaks, 1e-12);
            agree(ctx, one, k, at(c, text("difference.%zu", k)),
                  "differences.r=r differences.psi=psi differences.sigma2=sigma2", 1e-12);
            NEAR(tp_result_value(one, "peaks.bin", k), number_at(c, text("method_I.%zu.bin", k)),
                 0);
            for (size_t j = 0; j < SCANS; j++)
                NEAR(tp_result_value(two, "bins", k * SCANS + j),
                     number_at(c, text("method_II.%zu.bins.%zu", k, j)), 0);
        }
    }
}

static tp_input noisy_pairs(size_t count, double snr, double unit, size_t seed) {
    double values[2 * MOST_SAMPLES];
    for (size_t i = 0; i < count; i++) {
        tp_noise_pair(seed, 0, i, values + 2 * i);
        values[2 * i] = unit * (values[2 * i] + snr * cos(3));
        values[2 * i + 1] = unit * (values[2 * i + 1] + snr * sin(3));
    }
    return input_of(count, 2, values);
}

static void the_fast_branch_has_the_digits_that_it_claims(void) {
    static const double snrs[] = {0, 0.5, 1.5, 4, 50, 1e3, 1e6};
    static const struct {
        const char *method, *options, *keys[5];
    } runs[] = {{"rice", "", {"r", "sigma2", "sd.r", "sd.sigma2"}},
                {"rice-ecm", "iterations=20", {"r", "sigma2"}},
                {"phase-only", "", {"snr", "psi", "sd.psi", "sd.snr"}},
                {"phase-magnitude", "resamples=40", {"r", "sigma2", "low.r", "high.psi"}}};
    tp_context *coarse = tp_context_ref(20);
    for (size_t s = 0; s < LENGTH(snrs); s++)
        for (size_t m = 0; m < LENGTH(runs); m++) {
            const tp_input y = noisy_pairs(12, snrs[s], s % 2 ? 1e-9 : 1e9, s);
            const tp_result *quick = run_method(fast, runs[m].method, runs[m].options, y);
            const tp_result *proved = run_method(ref, runs[m].method, runs[m].options, y);
            ENCLOSES(run_method(coarse, runs[m].method, runs[m].options, y), proved);
            EXPECT(tp_result_digits(quick) >= 7, "%s at SNR %g", runs[m].method, snrs[s]);
            for (const char *const *key = runs[m].keys; *key; key++)
                if (tp_result_exact(proved, *key, 0))
                    MATCHES(quick, *key, 0, tp_result_exact(proved, *key, 0),
                            pow(10, -tp_result_digits(quick)) *
                                fabs(tp_result_value(proved, *key, 0)));
        }
    tp_context_free(coarse);
}

static void ties_are_decided_exactly_or_admitted(void) {
    /* m4 = 2 m2^2, so that the likelihood is flat to sixth order at r = 0. */
    EXPECT(tp_result_value(run_method(ref, "rice", "", COLUMN(0, 1)), "boundary", 0), "proved");
    EXPECT(has_warning(run_method(fast, "rice", "", COLUMN(0, 1)), "no digits"), "admitted");
    /* m2 = 2 sigma2. */
    NEAR(tp_result_value(run_method(ref, "rice", "sigma2=12.5", COLUMN(1, 7)), "r", 0), 0, 0);
    EXPECT(has_warning(run_method(fast, "rice", "sigma2=12.5", COLUMN(1, 7)), "no digits"), "too");
    FOR_BRANCHES(ctx) {
        const tp_result *fit = run_method(ctx, "rice", "sigma=0.5", COLUMN(0, 3, 4));
        EXPECT(tp_result_value(fit, "r", 0) > 2 && isnan(tp_result_value(fit, "log_likelihood", 0)),
               "a magnitude of 0 leaves the estimate");
        fit = run_method(ctx, "phase-magnitude", "resamples=9", PAIRS(1, 1, -1, -1));
        EXPECT(isnan(tp_result_value(fit, "psi", 0)) && has_warning(fit, "no phase"), "mean 0");
        fit = run_method(ctx, "phase-magnitude", "", PAIRS(-1, -0.0, -2, -0.0));
        NEAR(tp_result_value(fit, "psi", 0), M_PI, 0);
    }
    const tp_result *huge = run_method(fast, "rice", "", COLUMN(3e200, 4e200, 5e200));
    EXPECT(tp_result_value(huge, "r", 0) > 3e200 && has_warning(huge, "sigma2 is beyond"), "range");
}

static void bad_input_is_named(void) {
    FOR_BRANCHES(ctx) {
        REFUSES(ctx, "rice", "", COLUMN(1), TP_INVALID, "at least 2");
        REFUSES(ctx, "rice", "", COLUMN(1, -2), TP_INVALID, "magnitude 1 (counting from 0)");
        REFUSES(ctx, "rice", "", COLUMN(0, 0), TP_INVALID, "all zero");
        REFUSES(ctx, "rice", "", PAIRS(3, 4, 0, 5), TP_SINGULAR, "all equal");
        REFUSES(ctx, "rice", "sigma=1 sigma2=1", COLUMN(1, 2), TP_INVALID, "choose one");
        REFUSES(ctx, "rice", "sigma=1e-99", COLUMN(1, 2), TP_LIMIT, "times apart");
        REFUSES(ctx, "rice", "", input_of(2, 3, NULL), TP_INVALID, "not 2 x 3");
        REFUSES(ctx, "rice-ecm", "", COLUMN(0.1, 0.1, 0.1), TP_SINGULAR, "all equal");
        REFUSES(ctx, "phase-magnitude", "", COLUMN(1, 2), TP_INVALID, "--model rice");
        REFUSES(ctx, "phase-magnitude", "", PAIRS(0.1, 1, 0.1, 1, 0.1, 1), TP_SINGULAR, "equal");
        REFUSES(ctx, "phase-only", "", PAIRS(1, 2, 2, 4), TP_SINGULAR, "all equal");
        REFUSES(ctx, "phase-only", "", PAIRS(1, 2, 0, 0), TP_INVALID, "no phase");
        REFUSES(ctx, "jarque-bera", "", COLUMN(0.1, 0.1, 0.1), TP_SINGULAR, "all equal");
        REFUSES(ctx, "diagnostics", "", ON_SIGNAL(signal_of((double complex[]){1, 2}, 2, 0)),
                TP_INVALID, "tail of 16");
    }
}

TEST_MAIN(TEST(rice_densities_match), TEST(rice_maxima_match), TEST(ecm_steps_match),
          TEST(phase_models_match), TEST(peaks_match),
          TEST(the_fast_branch_has_the_digits_that_it_claims),
          TEST(ties_are_decided_exactly_or_admitted), TEST(bad_input_is_named))
