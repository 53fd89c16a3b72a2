/* The estimators' statistics, against the exact laws and the figures of Loethgren (2012). */
#include "tests/support/signals.h"

#include <math.h>
#include <truepole/diagnostics.h>
#include <truepole/likelihood.h>

static const double R0 = 0.4, SNRS[] = {0.25, 0.5, 1.5, 3};

static void draw(double complex *y, size_t count, double complex mean, double sigma, size_t seed) {
    for (size_t i = 0; i < count; i++) {
        tp_noise_pair(seed, count, i, (double *)&y[i]);
        y[i] = mean + sigma * y[i];
    }
}

typedef struct {
    double r, psi, sigma2;
} estimate;

static estimate estimate_by(const char *method, const double complex *y, size_t count) {
    tp_array *x;
    tp_request *request;
    tp_result *fit;
    OK(fast, tp_array_new(fast, count, 1, true, (const double *)y, &x));
    OK(fast, tp_request_new(fast, method, &request));
    OK(fast, tp_run(fast, request, &(tp_input){.size = sizeof(tp_input), .x = x}, &fit));
    const estimate e = {tp_result_value(fit, "r", 0), tp_result_value(fit, "psi", 0),
                        tp_result_value(fit, "sigma2", 0)};
    tp_result_free(fit);
    tp_request_free(request);
    tp_array_free(x);
    return e;
}

typedef struct {
    double count, sum, squares;
} tally;

static void add(tally *t, double x) {
    t->count++;
    t->sum += x;
    t->squares += x * x;
}

static double mean_of(tally t) { return t.sum / t.count; }
static double mean_square(tally t) { return t.squares / t.count; }

/* 4.5 standard errors of the mean. */
static double leeway(tally t) {
    return 4.5 * sqrt((mean_square(t) - pow(mean_of(t), 2)) / t.count);
}

static double wrapped(double angle) { return remainder(angle, 2 * M_PI); }

/* Figures 6.1 to 6.6 at N = 32, and 6.8 to 6.10, whose bias is that of unwrapped differences. */
static void the_closed_form_follows_its_exact_laws(void) {
    enum { N = 32, REPLICATES = 1000 };
    static const double bias[] = {0.112768, 0.026030, 0.002788, 0.000695};
    static const double phase_mse[] = {1.51841, 1.22207, 1.01444, 1.00350};
    static const double unwrapped_bias[] = {-2.6320, -2.1668, -0.7261, -0.0522};
    for (size_t s = 0; s < LENGTH(SNRS); s++) {
        const double sigma = R0 / SNRS[s], v = sigma * sigma;
        tally r = {0}, psi = {0}, psi2 = {0}, unwrapped = {0}, sigma2 = {0};
        for (size_t seed = 0; seed < REPLICATES; seed++) {
            double complex y[N];
            draw(y, N, R0 * cexp(3 * I), sigma, seed);
            const estimate e = estimate_by("phase-magnitude", y, N);
            add(&r, e.r - R0);
            add(&psi, wrapped(e.psi - 3));
            add(&psi2, N * pow(SNRS[s] * wrapped(e.psi - 3), 2));
            add(&unwrapped, e.psi - 3);
            add(&sigma2, e.sigma2 - v);
        }
        NEAR(mean_of(r), bias[s], leeway(r));
        NEAR(mean_of(psi), 0, leeway(psi));
        NEAR(mean_of(psi2), phase_mse[s], leeway(psi2));
        NEAR(mean_of(unwrapped), unwrapped_bias[s], 0.45);
        NEAR(mean_of(sigma2), -v / N, leeway(sigma2));
    }
}

/* Figures 6.11 to 6.13: mean squared errors of r and sigma2 by Rice, and of psi by the phases. */
static void magnitudes_or_phases_alone_do_worse(void) {
    enum { N = 32, REPLICATES = 1000 };
    static const double mse[][3] = {{0.853, 0.956, 0.963},
                                    {0.164, 0.0568, 0.194},
                                    {0.0169, 1.04e-3, 0.0167},
                                    {6.50e-4, 2.44e-5, 3.72e-3}};
    static const double share_at_zero[] = {0.335, 0.333, 0.072, 0};
    for (size_t s = 0; s < LENGTH(SNRS); s++) {
        const double sigma = R0 / SNRS[s];
        tally alone[3] = {{0}}, joint[3] = {{0}}, zeros = {0};
        for (size_t seed = 0; seed < REPLICATES; seed++) {
            double complex y[N];
            draw(y, N, R0, sigma, seed);
            estimate e[] = {estimate_by("rice", y, N), estimate_by("phase-magnitude", y, N)};
            e[0].psi = estimate_by("phase-only", y, N).psi;
            for (size_t m = 0; m < 2; m++) {
                tally *t = m ? joint : alone;
                add(&t[0], e[m].r - R0);
                add(&t[1], e[m].sigma2 - sigma * sigma);
                add(&t[2], e[m].psi);
            }
            add(&zeros, e[0].r == 0);
        }
        for (size_t i = 0; i < 3; i++) {
            NEAR(mean_square(alone[i]), mse[s][i], 0.2 * mse[s][i]);
            EXPECT(mean_square(alone[i]) > mean_square(joint[i]), "the joint model wins");
        }
        NEAR(mean_of(zeros), share_at_zero[s], 0.04);
    }
}

/* Figure 6.7, with the estimates for N = 2^15 drawn from their laws. That of sigma2 is chi-squared,
 * which at so many degrees is the cube of a normal deviate (Wilson and Hilferty). */
static void estimates_from_many_samples_look_normal(void) {
    enum { N = 32768, REPLICATES = 1000, REPEATS = 100 };
    const double spread = sqrt(2 / (9 * (2.0 * N - 2)));
    int rejected[3] = {0};
    for (size_t repeat = 0; repeat < REPEATS; repeat++) {
        double complex means[REPLICATES], others[REPLICATES];
        draw(means, REPLICATES, R0, R0 / SNRS[0] / sqrt(N), repeat);
        draw(others, REPLICATES, 1 - spread * spread, spread, REPEATS + repeat);
        for (size_t k = 0; k < LENGTH(rejected); k++) {
            double values[REPLICATES];
            tp_array *x;
            tp_result *test;
            for (size_t i = 0; i < REPLICATES; i++)
                values[i] = k == 0   ? carg(means[i])
                            : k == 1 ? cabs(means[i])
                                     : pow(creal(others[i]), 3);
            OK(fast, tp_array_new(fast, REPLICATES, 1, false, values, &x));
            OK(fast, tp_jarque_bera(fast, x, &test));
            rejected[k] += tp_result_value(keep_result(test), "p", 0) < 0.05;
            tp_array_free(x);
        }
    }
    for (size_t k = 0; k < LENGTH(rejected); k++)
        EXPECT(rejected[k] > 0 && rejected[k] <= 13, "%d of 100 were rejected", rejected[k]);
}

/* The share of signals of noise, with `memory` and `gain` on the real part, that fails a test. */
static double failing(size_t test, double memory, double gain) {
    enum { N = 256, SIGNALS = 400 };
    tp_diagnostics_options options = tp_diagnostics_defaults();
    options.tail = N;
    options.level = 0.1;
    tally failed = {0};
    for (size_t seed = 0; seed < SIGNALS; seed++) {
        double complex y[N];
        tp_result *tests;
        draw(y, N, 0, 1, seed);
        for (size_t n = 1; n < N; n++)
            y[n] += (gain - 1) * creal(y[n]) + memory * y[n - 1];
        OK(fast, tp_diagnostics(fast, signal_of(y, N, 0), &options, &tests));
        add(&failed, tp_result_value(tests, "tests.passed", test) == 0);
        tp_result_free(tests);
    }
    return mean_of(failed);
}

static void noise_tests_keep_their_level_and_have_power(void) {
    enum { NORMAL_RE, WHITE = 4, CIRCULAR };
    for (size_t test = 0; test <= CIRCULAR; test++)
        NEAR(failing(test, 0, 1), 0.1, 0.05);
    EXPECT(failing(WHITE, 0.5, 1) == 1 && failing(NORMAL_RE, 0.5, 1) < 0.2, "colour is not shape");
    EXPECT(failing(CIRCULAR, 0, 1.5) > 0.99, "unequal channels");
}

TEST_MAIN(TEST(the_closed_form_follows_its_exact_laws), TEST(magnitudes_or_phases_alone_do_worse),
          TEST(estimates_from_many_samples_look_normal),
          TEST(noise_tests_keep_their_level_and_have_power))
