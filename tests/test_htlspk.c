/* HTLSPK and KNOB, mostly on the 31P signal of Laudadio (2005). */
#include "tests/support/cases.h"
#include "tests/support/tables.h"

#include <math.h>
#include <truepole/htls.h>

/* A NULL table is the example for the p31 preset. */
static tp_input with_prior(const tp_signal *signal, const char *table) {
    return WITH_TABLE(signal, table ? table_of(table) : table_from("examples/p31-prior.csv"));
}

static tp_signal *phosphorus(tp_context *ctx, size_t points, double sigma, size_t seed) {
    return make_signal(ctx, preset_lines("p31"), points, sigma, seed);
}

#define PCR_AND_PI "Index,PCr,Pi\nfrequency_hz,360,490\n"
static const struct {
    const char *method, *options, *table;
} FORMS[] = {
    {"htlspk", "", PCR_AND_PI "Bounds\nfrequency_hz,360,490\ndamping_per_s,25,25"},
    {"htlspk", "", PCR_AND_PI "Bounds\nfrequency_hz,360\nphase,135"},
    {"htlspk", "", PCR_AND_PI "Bounds\nfrequency_hz,360\ndamping_per_s,25\nphase,135"},
    {"htlspk", "", PCR_AND_PI "Bounds\nphase,135,135"},
    {"htlspk", "intersection=printed", NULL},
    {"htlspk", "", NULL},
    {"knob-svd", "", NULL},
    {"knob-tls", "", NULL},
};

static void check_table(tp_context *ctx, const tp_fit *fit) {
    const tp_lines *truth = preset_lines("p31");
    static const double of_double[] = {1e-9, 1e-8, 1e-7, 1e-10};
    REQUIRE(tp_fit_count(fit) == 11 && genuine_count(fit) == 11);
    for (size_t k = 0; k < 11; k++)
        for (tp_parameter p = 0; p < TP_PARAMETERS; p++)
            MATCHES(fit, text("lines.%s", tp_parameter_key(p)), k, tp_lines_decimal(truth, k, p),
                    ctx != fast ? 1e-16 : of_double[p]);
    NEAR(recovery_errors(fit, truth).amplitude, 0, 1e-10);
    EXPECT(ctx != fast ? tp_result_proved(fit) : tp_result_digits(fit) > 8, "digits");
}

static void every_form_recovers_the_table(void) {
    tp_context *coarse = tp_context_ref(20);
    for (tp_context *ctx = fast; ctx; ctx = ctx == fast ? coarse : NULL) {
        const tp_signal *signal = phosphorus(ctx, ctx == fast ? 256 : 112, 0, 0);
        check_table(ctx, run_method(ctx, "htls", "order=11 sigma=1 bounds=off", ON_SIGNAL(signal)));
        for (size_t i = 0; i < LENGTH(FORMS); i++) {
            const tp_fit *fit = run_method(ctx, FORMS[i].method,
                                           text("order=11 sigma=1 bounds=off %s", FORMS[i].options),
                                           with_prior(signal, FORMS[i].table));
            check_table(ctx, fit);
            CU_ASSERT_STRING_EQUAL(tp_result_text(fit, "lines.name", 7), "PCr");
        }
    }
    tp_context_free(coarse);
}

static void every_engine_lowers_the_order_to_the_rank(void) {
    static const char *const engines[] = {"dense", "lanczos", "pro", "irl"};
    const tp_signal *signal = phosphorus(fast, 256, 0, 0);
    for (size_t e = 0; e < LENGTH(engines); e++)
        for (size_t i = 0; i < LENGTH(FORMS); i++) {
            const tp_fit *fit = run_method(
                fast, FORMS[i].method, text("order=15 engine=%s %s", engines[e], FORMS[i].options),
                with_prior(signal, FORMS[i].table));
            check_table(fast, fit);
            EXPECT(has_warning(fit, "numerical rank 11"), "%s, form %zu", engines[e], i);
            const char *engine = tp_result_text(fit, "engine", 0);
            EXPECT(engine && strcmp(engine, engines[e]) == 0, "%s is not named", engines[e]);
        }
}

static void long_signals_need_no_matrix(void) {
    const tp_input input = with_prior(phosphorus(fast, 32768, 0, 0), NULL);
    tp_fit *fit;
    OK(fast, tp_knob_tls(fast, input.signal, input.prior, NULL, &fit));
    check_table(fast, keep_result(fit));
}

/* At low noise the surplus pole is ill-conditioned, and every stage after it. */
static void digits_are_not_overstated(void) {
    static const tp_line lines[] = {{-100, 20, 1, 0.5}, {-75, 20, 1, 0.5}, {200, 30, 50, -1}};
    static const char doublet[] =
        "Index,A,B\nfrequency,-98,A+25\nlinewidth,5,A\namplitude,1,A\nphase,0,A";
    static const char *const runs[][2] = {
        {"htlspk", "Index,C\nfrequency,200\nBounds\nfrequency,200\ndamping,30"},
        {"htlspk", "Index,C\nfrequency,200\nBounds\nfrequency,200\nphase_rad,-1"},
        {"htlspk", doublet},
        {"knob-svd", doublet},
        {"knob-tls", doublet}};
    tp_context *coarse = tp_context_ref(17);
    for (size_t trial = 0; trial < 3 * LENGTH(runs); trial++) {
        const char *const *run = runs[trial / 3], *options = "order=4 bounds=off";
        const double sigma = pow(1e-3, (double)(trial % 3)) / 100;
        const tp_input input =
            with_prior(make_signal(fast, make_lines(lines, 3, 1e-3), 48, sigma, trial), run[1]);
        const tp_fit *fit = run_method(fast, run[0], options, input);
        const tp_fit *truth = run_method(coarse, run[0], options, input);
        if (trial % 3 == 0)
            ENCLOSES(truth, run_method(ref, run[0], options, input));
        for (size_t k = 0; k < 4; k++)
            NEAR(line_error(tp_fit_line(fit, k), tp_fit_line(truth, k), 1e-3), 0,
                 pow(10, -tp_result_value(fit, "lines.digits", k)));
    }
    tp_context_free(coarse);
}

static void constraints_hold_in_noise(void) {
    tp_signal *signal = phosphorus(fast, 256, 10, 1);
    OK(fast, tp_acquisition_set(fast, tp_signal_acquisition(signal), TP_BEGIN_TIME_S, 1e-4));
    const tp_fit *fit = run_method(fast, "knob-tls", "", with_prior(signal, NULL));
    const tp_line low = tp_fit_line(fit, 0), top = tp_fit_line(fit, 2), gamma = tp_fit_line(fit, 6);
    NEAR(top.frequency_hz - low.frequency_hz, 32, 1e-10);
    NEAR(top.damping_per_s, low.damping_per_s, 1e-10);
    NEAR(cabs(amplitude_of(gamma) / amplitude_of(low) - 2), 0, 1e-12);
    EXPECT(tp_result_field(fit, "not_imposed")->count == 0, "all is imposed");

    fit = run_method(fast, "htlspk", "order=11", with_prior(signal, FORMS[2].table));
    NEAR(tp_fit_line(fit, 7).frequency_hz, 360, 1e-11);
    NEAR(tp_fit_line(fit, 7).damping_per_s, 25, 1e-11);
    NEAR(tp_fit_line(fit, 7).phase_rad, 0.75 * M_PI, 1e-13);
    EXPECT(!tp_result_warning(fit, 0), "nothing is left out");
}

static void bounds_respect_what_is_imposed(void) {
    static const tp_line lines[] = {{-100, 20, 1, 0.5}, {-75, 20, 2, 0.5}, {200, 30, 5, -1}};
    static const char table[] =
        "Index,C,B,A\nfrequency,200,-74,B-25\ndamping,30,9,B\namplitude,1,1,B/2\n"
        "phase,0,0,B\nBounds\nfrequency,200\ndamping,30\nphase_rad,-1";
    const tp_lines *truth = make_lines(lines, 3, 1e-3);
    const tp_fit *bound = run_method(
        fast, "bound",
        "points=40 sigma=0.01 constraint=f2=f1+25;d2=d1;a2=2*a1;phi2=phi1;f3=200;d3=30;phi3=-1",
        ON_LINES(truth));
    FOR_BRANCHES(ctx) {
        const tp_fit *fit = run_method(ctx, "knob-tls", "sigma=0.01",
                                       with_prior(make_signal(fast, truth, 40, 0, 0), table));
        for (size_t i = 0; i < 12; i++) {
            const char *key = text("lines.sd.%s", tp_parameter_key(i % TP_PARAMETERS));
            NEAR(tp_result_value(fit, key, i / 4), tp_result_value(bound, key, i / 4), 1e-10);
        }
    }
}

static void tied_bounds_of_the_phosphorus_table(void) {
    const tp_fit *fit =
        run_method(fast, "knob-tls", "sigma=1", with_prior(phosphorus(fast, 256, 0, 0), NULL));
    expect_tied_atp_bounds(fit);
    NEAR(tp_fit_sd(fit, 0).amplitude / 75, 0.00067650, 1e-8);
    NEAR(tp_fit_sd(fit, 0).phase_rad * 180 / M_PI, 0.038761, 1e-6);
}

static size_t successes(const char *method, const char *options, double sigma, size_t runs) {
    const tp_lines *truth = preset_lines("p31");
    size_t count = 0;
    for (size_t seed = 0; seed < runs; seed++) {
        const tp_signal *signal = phosphorus(fast, 256, sigma, seed);
        const tp_fit *fit =
            run_method(fast, method, text("order=11 rows=102 bounds=off %s", options),
                       strcmp(method, "htls") == 0 ? ON_SIGNAL(signal) : with_prior(signal, NULL));
        bool all = true;
        for (size_t k = 0; k < 11; k++)
            all &= fabs(tp_fit_line(fit, k).frequency_hz - tp_lines_get(truth, k).frequency_hz) < 8;
        count += all;
    }
    return count;
}

static void knowledge_resolves_what_htls_cannot(void) {
    EXPECT(successes("knob-tls", "", 25, 40) >= 36, "about 98%%");
    EXPECT(successes("htls", "", 25, 40) <= 10, "about 11%%");
    EXPECT(successes("htlspk", "", 15, 20) >= 16, "about 96%%");
    EXPECT(successes("htlspk", "intersection=printed", 15, 20) <= 3, "about 2%%");
}

static void says_what_it_could_not_do(void) {
    static const char *const cases[][2] = {
        {"Index,A\nfrequency,-70\nBounds\nfrequency,-70\nphase,135", "hide each other"},
        {PCR_AND_PI "Bounds\nphase,-45", "outside theirs: phase of PCr"},
        {PCR_AND_PI "Bounds\nphase,135\nlinewidth,,\"(20,\"", "outside theirs: linewidth of Pi"},
        {PCR_AND_PI "g,0.5\nBounds\nphase,135", "the g that the table gives to PCr"},
        {PCR_AND_PI "Bounds\nphase,135\nfrequency,,490",
         "the frequency that the table gives to Pi"},
        {PCR_AND_PI "amplitude,1,PCr\nBounds\nphase,135,135", "the amplitude that the table gives"},
        {PCR_AND_PI "linewidth,8,PCr\nBounds\nphase,135",
         "the linewidth that the table gives to Pi"},
    };
    const tp_signal *signal = phosphorus(fast, 256, 0, 0);
    for (size_t i = 0; i < LENGTH(cases); i++)
        EXPECT(has_warning(run_method(fast, "htlspk", "order=11", with_prior(signal, cases[i][0])),
                           cases[i][1]),
               "%s", cases[i][1]);
    EXPECT(has_warning(run_method(fast, "htlspk", "order=1", with_prior(signal, FORMS[3].table)),
                       "no pole is left for"),
           "two lines and one pole");
}

static void refuses_tables_that_do_not_fit(void) {
    static const char *const cases[][3] = {
        {"", PCR_AND_PI, "holds nothing"},
        {"", "Index,A,B,C\nfrequency,1,A+5,A+15\nlinewidth,1,A,A", "holds nothing"},
        {"", "Index,A,B\nfrequency,1,A+5", "holds nothing"},
        {"", "Index,A\nfrequency,1600", "outside the sampled band"},
        {"", "Index,A\nchemicalshift,1", "--mhz"},
        {"", PCR_AND_PI "Bounds\nfrequency,1,1\nlinewidth,2,2", "the same pole"},
        {"order=6", NULL, "the 7 lines"},
        {"engine=hlsvd", NULL, "hlsvd"},
        {"order=11 rows=20", PCR_AND_PI "Bounds\nfrequency,360\nphase,135", "at least 22 rows"},
    };
    const tp_signal *signal = phosphorus(fast, 256, 0, 0);
    for (size_t i = 0; i < LENGTH(cases); i++)
        REFUSES(fast, "knob-tls", cases[i][0], with_prior(signal, cases[i][1]), TP_INVALID,
                cases[i][2]);
    REFUSES(fast, "htlspk", "", ON_SIGNAL(signal), TP_INVALID, "--prior TABLE");
    const tp_signal *singlet =
        make_signal(fast, make_lines(&(tp_line){50, 9, 1}, 1, 1e-3), 40, 0, 0);
    FOR_BRANCHES(ctx)
        REFUSES(ctx, "knob-svd", "",
                with_prior(singlet, "Index,A,B\nfrequency,50,A+9\nlinewidth,3,A"), TP_SINGULAR,
                "need 2 components, but the signal has 1");
}

TEST_MAIN(TEST(every_form_recovers_the_table), TEST(every_engine_lowers_the_order_to_the_rank),
          TEST(long_signals_need_no_matrix), TEST(digits_are_not_overstated),
          TEST(constraints_hold_in_noise), TEST(tied_bounds_of_the_phosphorus_table),
          TEST(bounds_respect_what_is_imposed), TEST(knowledge_resolves_what_htls_cannot),
          TEST(says_what_it_could_not_do), TEST(refuses_tables_that_do_not_fit))
