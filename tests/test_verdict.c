/* Telling genuine lines from Froissart doublets. */
#include "tests/support/signals.h"

#include <math.h>

static tp_lines *six_lines(void) {
    static const double ppm[] = {1.33, 2.01, 2.37, 3.02, 3.20, 3.92},
                        d[] = {14, 12, 24, 13, 12, 15};
    static const double a[] = {0.1, 0.3, 0.11, 0.2, 0.18, 0.13};
    tp_line lines[6];
    for (size_t k = 0; k < 6; k++)
        lines[k] = (tp_line){(4.61 - ppm[k]) * 63.87, d[k], a[k], 0};
    return make_lines(lines, 6, 1e-3);
}

/* A hit is a genuine pole within d dt of a true one, and each counts once. */
static size_t hits_of(const tp_fit *fit, const tp_lines *truth) {
    bool taken[512] = {false};
    size_t hits = 0;
    for (size_t j = 0; j < tp_lines_count(truth); j++) {
        const tp_line line = tp_lines_get(truth, j);
        size_t best = LENGTH(taken);
        double reach = line.damping_per_s * 1e-3;
        for (size_t k = 0; k < tp_fit_count(fit); k++) {
            const double distance = cabs(pole_of(tp_fit_line(fit, k), 1e-3) - pole_of(line, 1e-3));
            if (distance < reach && !taken[k] && tp_fit_genuine(fit, k)) {
                reach = distance;
                best = k;
            }
        }
        if (best < LENGTH(taken))
            hits += taken[best] = true;
    }
    return hits;
}

static void precision_and_recall_are_as_measured(void) {
    const struct {
        const tp_lines *truth;
        double rms_noise;
        const char *options;
        double precision, recall;
    } rows[] = {
        {six_lines(), 0.02, "order=256 bounds=off", 0.98, 0.86},
        {six_lines(), 0.02, "order=128 bounds=off", 0.99, 1},
        {six_lines(), 0.06, "order=128 bounds=off", 0.98, 1},
        {preset_lines("brain25"), 0.002, "order=128 bounds=off", 0.95, 0.87},
        {preset_lines("brain25"), 0.02, "order=128 bounds=off", 0.80, 0.51},
    };
    enum { DRAWS = 12 };
    for (size_t i = 0; i < LENGTH(rows); i++) {
        double hits = 0, claimed = 0;
        for (size_t draw = 0; draw < DRAWS; draw++) {
            const tp_signal *signal =
                make_signal(fast, rows[i].truth, 512, rows[i].rms_noise / M_SQRT2, draw);
            const tp_fit *fit = run_method(fast, "pade-plus", rows[i].options, ON_SIGNAL(signal));
            hits += (double)hits_of(fit, rows[i].truth);
            claimed += (double)genuine_count(fit);
        }
        const double recall = hits / (double)(DRAWS * tp_lines_count(rows[i].truth));
        EXPECT(hits / claimed >= rows[i].precision - 0.1 && recall >= rows[i].recall - 0.1,
               "row %zu has precision %.2f and recall %.2f", i, hits / claimed, recall);
    }
}

static void the_evidence_explains_each_verdict(void) {
    const tp_signal *signal = make_signal(fast, six_lines(), 96, 0.004, 1);
    const tp_fit *theirs =
        run_method(ref, "pade-plus", "order=48 sigma=0.004 bounds=off", ON_SIGNAL(signal));
    const tp_fit *fit =
        run_method(fast, "pade-plus", "order=48 sigma=0.004 bounds=off", ON_SIGNAL(signal));
    size_t unstable = 0;
    for (size_t k = 0; k < tp_fit_count(fit); k++) {
        const tp_line line = tp_fit_line(fit, k);
        double energy = 0;
        for (int n = 0; n < 96; n++)
            energy += pow(line.amplitude * exp(-line.damping_per_s * n * 1e-3) / 0.004, 2) / 2;
        const char *verdict = tp_result_text(fit, "lines.verdict", k);
        unstable += strcmp(verdict, "unstable") == 0;
        NEAR(tp_result_value(fit, "lines.energy_over_noise", k) / energy, 1, 1e-10);
        CU_ASSERT_STRING_EQUAL(tp_result_text(fit, "lines.side", k),
                               line.damping_per_s > 0 ? "inside" : "outside");
        CU_ASSERT_EQUAL(strcmp(verdict, "growing") == 0, line.damping_per_s < 0);
        CU_ASSERT_EQUAL(strcmp(verdict, "weak") == 0, line.damping_per_s > 0 && energy <= 30);
        CU_ASSERT_STRING_EQUAL(verdict, tp_result_text(theirs, "lines.verdict", k));
    }
    EXPECT(unstable > 0, "a square system is tested at lower orders");
}

static void noise_comes_from_the_tail_unless_that_holds_signal(void) {
    const tp_lines *slow = make_lines((tp_line[]){{103, 1, 5, 0}}, 1, 1e-3);
    FOR_BRANCHES(ctx) {
        const tp_fit *fit = run_method(ctx, "pade-plus", "order=12 bounds=off",
                                       ON_SIGNAL(make_signal(fast, six_lines(), 2048, 0.01, 2)));
        CU_ASSERT_STRING_EQUAL(tp_result_text(fit, "noise_source", 0), "tail");
        NEAR(tp_result_value(fit, "sigma", 0), 0.01, 0.001);
        fit = run_method(ctx, "hsvd", "order=1", ON_SIGNAL(make_signal(fast, slow, 128, 0.01, 2)));
        CU_ASSERT_STRING_EQUAL(tp_result_text(fit, "noise_source", 0), "residual");
        NEAR(tp_result_value(fit, "sigma", 0), 0.01, 0.002);
        fit = run_method(ctx, "hsvd", "order=1", ON_SIGNAL(make_signal(fast, slow, 32, 0, 0)));
        CU_ASSERT_STRING_EQUAL(tp_result_text(fit, "noise_source", 0), "rounding");
    }
}

TEST_MAIN(TEST(precision_and_recall_are_as_measured), TEST(the_evidence_explains_each_verdict),
          TEST(noise_comes_from_the_tail_unless_that_holds_signal))
