#include "ref/prior.h"
#include "tests/support/suite.h"
#include "verify/case.h"

#include <complex.h>
#include <math.h>
#include <stdio.h>

enum {
    P = TP_PRIOR_PARAMETERS,
    F = TP_FREQUENCY,
    D = TP_DAMPING,
    A = TP_AMPLITUDE,
    PHI = TP_PHASE
};

static tp_prior_value v[P * 16];

/* Resolves into `v` at 100 MHz around 4.5 ppm, and checks that the reference agrees. */
static tp_status resolve(const char *text) {
    tp_prior *prior;
    tp_signal *signal;
    TP_TRY(tp_prior_parse(fast, text, &prior));
    OK(fast, tp_signal_new(fast, 1, NULL, 0, &signal));
    tp_acquisition *acquisition = tp_signal_acquisition(signal);
    OK(fast, tp_acquisition_set(fast, acquisition, TP_FREQUENCY_MHZ, 100));
    OK(fast, tp_acquisition_set(fast, acquisition, TP_CENTRE_PPM, 4.5));
    const tp_status status = tp_prior_resolve(fast, prior, acquisition, v);
    TP_SCOPE(ref);
    tp_ref_prior r;
    REQUIRE(tp_ref_prior_resolve(ref, prior, acquisition, 200, &r) == status);
    for (size_t i = 0; status == TP_OK && i < P * tp_prior_count(prior); i++) {
        const double doubles[] = {v[i].scale, v[i].offset, v[i].initial, v[i].lower, v[i].upper};
        arb_srcptr balls[] = {r.scale, r.offset, r.initial, r.lower, r.upper};
        for (size_t j = 0; j < LENGTH(balls); j++) {
            const double x = arf_get_d(arb_midref(balls[j] + i), ARF_RND_NEAR);
            EXPECT(x == doubles[j] || fabs(x - doubles[j]) < 1e-11 ||
                       (isnan(x) && isnan(doubles[j])),
                   "member %zu of %zu: %g against %g", j, i, x, doubles[j]);
            EXPECT(!isfinite(x) || mag_cmp_2exp_si(arb_radref(balls[j] + i), -180) < 0, "wide");
        }
    }
    tp_prior_free(prior);
    tp_signal_free(signal);
    return status;
}

static void shifts_and_phases_are_mirrored(void) {
    OK(fast, resolve("Index,A,B,C\nInitial Values\nchemicalshift,2,A-15Hz,B + 0.1 ppm\n"
                     "linewidth,10,A*2,0.05ppm\nphase,30,A+90,-A\nBounds\n"
                     "chemicalshift,\"(1, 3)\"\nphase,\"(0,\""));
    NEAR(v[F].initial, 250, 1e-12);
    NEAR(v[F].lower, 150, 1e-12);
    NEAR(v[F].upper, 350, 1e-12);
    NEAR(v[P + F].offset, 15, 1e-12);
    NEAR(v[2 * P + F].offset, 5, 1e-12);
    NEAR(v[P + D].initial, 20 * M_PI, 1e-12);
    NEAR(v[2 * P + D].initial, 5 * M_PI, 1e-12);
    NEAR(v[P + PHI].initial, -2 * M_PI / 3, 1e-12);
    NEAR(v[2 * P + PHI].initial, M_PI / 6, 1e-12);
    EXPECT(v[2 * P + F].root == F && v[PHI].upper == 0 && v[PHI].lower == -INFINITY, "root");
    EXPECT(isnan(v[A].initial) && v[TP_PRIOR_G].fixed && v[TP_PRIOR_G].initial == 0, "absent");
    OK(fast, resolve("Index,A,B\nchemicalshift,2,A/2\nphase_rad,1"));
    NEAR(v[P + F].initial, 350, 1e-12);
    NEAR(v[PHI].initial, 1, 0);
}

static void tables_in_hertz_have_our_signs(void) {
    OK(fast, resolve("A title\nIndex;b-ATP;b-ATP2;3PG\nfrequency_hz;-86,5;b-ATP+16Hz;1e2\n"
                     "amplitude;2*3PG/3;b-ATP/2 - 1;6\nphase;135"));
    NEAR(v[P + F].initial, -70.5, 0);
    NEAR(v[PHI].initial, 0.75 * M_PI, 1e-15);
    NEAR(v[P + A].scale, 1.0 / 3, 1e-16);
    NEAR(v[P + A].initial, 1, 1e-15);
    EXPECT(v[P + A].root == 2 * P + A, "a chain ends at its root");
}

static void bounds_reach_the_root(void) {
    OK(fast,
       resolve("Index,A,B,C\nfrequency,50,A+10,7\namplitude,1,-2*A,5\nlinewidth,1,C,2\nBounds\n"
               "frequency,\"(0,100)\",\"(,40)\",8\namplitude,,\"[-1, inf]\",\"(4, 4.0)\"\n"
               "linewidth,,,3"));
    EXPECT(v[F].upper == 30 && v[F].initial == 30 && v[P + F].lower == 10, "narrowed");
    EXPECT(v[A].upper == 0.5 && v[A].lower == -INFINITY && !v[A].fixed, "a negative ratio");
    EXPECT(v[2 * P + F].fixed && v[2 * P + F].initial == 8, "fixed at the bound");
    EXPECT(v[2 * P + A].fixed && v[2 * P + A].initial == 4, "equal bounds");
    EXPECT(v[P + D].fixed && v[P + D].initial == 3 * M_PI, "tied to a fixed value");
}

static void mistakes_are_named(void) {
    static const char *const cases[][2] = {
        {"B,C,A", "cycle"},
        {"1,B,2", "line 2: the frequency of B: it is tied to itself"},
        {"1,A2,2", "'A2' is neither"},
        {"1,A*C,2", "linear"},
        {"1,A+C,2", "linear"},
        {"1,2/A,2", "linear"},
        {"1,A/0,2", "divides by zero"},
        {"1,0*A,2", "ratio of 0"},
        {"1,A+1ppm,2", "'ppm' is not a unit"},
        {"1,1e999,2", "finite"},
        {"1,\"1,400\",2", "thousands"},
        {"1,,2", "B has no initial"},
        {"1,2,3,4", "4 cells for 3 lines"},
        {"1,2,3\nwidth,1", "'width' is not a row"},
        {"1,2,3\nfrequency,1", "second row"},
        {"1,A,3\nBounds\nfrequency,,2", "both tied and fixed"},
        {"1,2,3\nBounds\nfrequency,(0,,(0,", "write bounds as"},
        {"1,2,3\nBounds\nfrequency,\"(B,3)\"", "not a tie"},
        {"1,2,3\nBounds\nchemicalshift,1", "mixes"},
        {"1,2,3\nBounds\nfrequency,\"(3,1)\"", "no value of the frequency of A"},
        {"1,A+9,3\nBounds\nfrequency,1,\"(0,5)\"", "no value of the frequency of A"},
    };
    for (size_t i = 0; i < LENGTH(cases); i++) {
        char text[200];
        snprintf(text, sizeof text, "Index,A,B,C\nfrequency,%s", cases[i][0]);
        FAILS(fast, resolve(text), TP_INVALID, cases[i][1]);
    }
    FAILS(fast, resolve(""), TP_INVALID, "not a prior table");
    FAILS(fast, resolve("Index,A,A\nfrequency,1,2"), TP_INVALID, "two lines are named");
}

/* The table's starting values are close to the truth of that simulated signal. */
static void the_published_table_describes_its_signal(void) {
    const char *path = sample_file("prior-knowledge/example_human_brain_31P_7T.csv");
    if (!path)
        return;
    tp_prior *prior;
    tp_dataset *dataset;
    tp_signal *signal;
    OK(fast, tp_prior_read(fast, path, &prior));
    REQUIRE(tp_prior_count(prior) == 16);
    CU_ASSERT_STRING_EQUAL(tp_prior_name(prior, 2), "BATP3");
    CU_ASSERT_STRING_EQUAL(tp_prior_multiplet(prior, 2), "BATP");
    OK(fast, tp_dataset_open(fast, sample_file("nifti-mrs/brain_31p_7t.nii.gz"), &dataset));
    OK(fast, tp_dataset_signal(fast, dataset, 0, &signal));
    OK(fast, tp_prior_resolve(fast, prior, tp_signal_acquisition(signal), v));
    double residual = 0;
    for (size_t n = 0; n < 1024; n++) {
        double complex c = ((const double complex *)tp_signal_samples(signal))[n];
        for (const tp_prior_value *line = v; line < v + LENGTH(v); line += P)
            c -= line[A].initial *
                 cexp(I * line[PHI].initial + (2 * M_PI * I * line[F].initial - line[D].initial) *
                                                  (3e-4 + 1e-4 * (double)n));
        residual += pow(cabs(c), 2);
    }
    EXPECT(sqrt(residual / 2048) < 0.36, "residual %g, noise 0.313", sqrt(residual / 2048));
    tp_prior_free(prior);
    tp_signal_free(signal);
    tp_dataset_free(dataset);
}

static void methods_refuse_what_they_do_not_use(void) {
    static const char *const cases[][2] = {
        {"\"prior\": \"Index,A\\nfrequency,1\"", "hsvd does not use prior knowledge"},
        {"\"basis\": [[[1, 0]]]", "hsvd does not use basis signals"},
        {"\"signals\": [[[1, 0]], [[2, 0]]]", "hsvd does not use further signals"},
    };
    for (size_t i = 0; i < LENGTH(cases); i++) {
        char text[200];
        tp_result *result;
        snprintf(text, sizeof text,
                 "{\"method\": \"hsvd\", \"input\": {\"samples\": [[1, 0]], %s}}", cases[i][0]);
        json_t *test_case = json_loads(text, 0, NULL);
        FAILS(fast, tp_case_run(fast, test_case, &result), TP_INVALID, cases[i][1]);
        json_decref(test_case);
    }
}

TEST_MAIN(TEST(shifts_and_phases_are_mirrored), TEST(tables_in_hertz_have_our_signs),
          TEST(bounds_reach_the_root), TEST(mistakes_are_named),
          TEST(the_published_table_describes_its_signal), TEST(methods_refuse_what_they_do_not_use))
