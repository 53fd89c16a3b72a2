/* HTLS, the choice of order and Cadzow denoising. */
#include "tests/support/cases.h"

#include <math.h>
#include <truepole/cadzow.h>
#include <truepole/htls.h>
#include <truepole/mdl.h>

static void matches_independent_cases(void) {
    static const char *const names[] = {"htls-two-lines", "htls-doublet-wide", "htls-overfit-tall"};
    FOR_BRANCHES(ctx)
        for (size_t i = 0; i < LENGTH(names); i++) {
            const json_t *c = load_case(names[i]);
            tp_htls_options options = tp_htls_defaults();
            options.order = (size_t)number_at(c, "order");
            options.rows = (size_t)number_at(c, "hankel_rows");
            tp_fit *fit;
            OK(ctx, tp_htls(ctx, case_signal(c), &options, &fit));
            matches_shift_case(ctx, keep_result(fit), c);
        }
}

static void digits_are_not_overstated(void) {
    unsigned long long seed = 5;
    for (size_t trial = 0; trial < 24; trial++) {
        const size_t lines = 1 + trial % 4, points = 24 + trial, order = lines + trial % 5;
        const char *options =
            text("order=%zu rows=%zu bounds=off", order,
                 (size_t)uniform(&seed, (double)order + 1, (double)(points - order)));
        const tp_input input = ON_SIGNAL(make_signal(fast, random_lines(&seed, lines), points,
                                                     pow(10, uniform(&seed, -9, 0)), trial));
        const tp_fit *fit = run_method(fast, "htls", options, input);
        const tp_fit *truth = run_method(ref, "htls", options, input);
        for (size_t k = 0; k < order; k++)
            NEAR(line_error(tp_fit_line(fit, k), tp_fit_line(truth, k), 1e-3), 0,
                 2 * pow(10, -tp_result_value(fit, "lines.digits", k)));
    }
}

static void refuses_what_has_no_answer(void) {
    const tp_input last = ON_SIGNAL(signal_of((double complex[]){0, 0, 0, 0, 0, 1}, 6, 1));
    REFUSES(fast, "htls", "order=1", last, TP_SINGULAR, "no total-least-squares solution");
    REFUSES(fast, "htls", "", last, TP_INVALID, "--order K, or use --mdl");
    REFUSES(fast, "htls", "order=3", last, TP_INVALID, "at most 2");
    REFUSES(fast, "mdl", "rows=1", last, TP_INVALID, "two rows");
    REFUSES(fast, "cadzow", "order=1", ON_SIGNAL(signal_of(NULL, 6, 1)), TP_INVALID, "all zero");
    const tp_lines *silence = make_lines(&(tp_line){0}, 1, 1);
    REFUSES(fast, "htls", "mdl=true rows=16", ON_SIGNAL(make_signal(fast, silence, 256, 1, 0)),
            TP_SINGULAR, "no line above the noise");
}

/* The matrix [1 2; 2 1] has l = 9 and 1, so order 0 has 2 * 2 ln(5/3) and order 1 has 3 ln(2)/2. */
static void description_lengths_by_hand(void) {
    FOR_BRANCHES(ctx) {
        tp_mdl_options options = tp_mdl_defaults();
        options.rows = 2;
        tp_result *result;
        OK(ctx, tp_mdl(ctx, signal_of((double complex[]){1, 2, 1}, 3, 1), &options, &result));
        NEAR(tp_result_value(keep_result(result), "description_length", 0), 4 * log(5.0 / 3),
             1e-14);
        NEAR(tp_result_value(result, "description_length", 1), 1.5 * log(2), 1e-14);
        NEAR(tp_result_value(result, "order", 0), 1, 0);
    }
}

static void mdl_counts_the_phosphorus_lines(void) {
    const tp_lines *truth = preset_lines("p31");
    size_t right = 0;
    for (size_t seed = 0; seed < 20; seed++) {
        const tp_input input = ON_SIGNAL(make_signal(fast, truth, 256, seed ? 5 : 0, seed));
        const tp_fit *fit = run_method(fast, "htls", "mdl=true rows=102 bounds=off", input);
        right += tp_fit_count(fit) == 11;
        if (seed > 0)
            continue;
        EXPECT(tp_fit_count(fit) == 11 && !tp_result_warning(fit, 0), "without noise, the rank");
        EXPECT(tp_fit_count(run_method(fast, "htls", "mdl=true order=4", input)) == 4, "a ceiling");
    }
    EXPECT(right >= 16, "%zu of 20", right);
}

static double distance(const double *a, const double *b, size_t points) {
    double sum = 0;
    for (size_t i = 0; i < 2 * points; i++)
        sum += pow(a[i] - b[i], 2);
    return sqrt(sum);
}

/* [1 2; 2 1] is cut to 3/2 everywhere, which is a Hankel matrix already. */
static void cadzow_by_hand(void) {
    FOR_BRANCHES(ctx) {
        tp_cadzow_options options = tp_cadzow_defaults();
        options.order = 1;
        options.rows = 2;
        tp_result *result;
        OK(ctx, tp_cadzow(ctx, signal_of((double complex[]){1, 2, 1}, 3, 0), &options, &result));
        for (size_t i = 0; i < 6; i++)
            MATCHES(result, "samples", i, i % 2 ? "0" : "1.5", ctx == ref ? 1e-48 : 1e-14);
        NEAR(tp_result_value(keep_result(result), "change", 0), sqrt(0.75), 1e-14);
        NEAR(tp_result_value(result, "change", 4), 0, 1e-14);
    }
}

/* K lines keep about 2K of the N complex dimensions of the noise. */
static void cadzow_removes_noise(void) {
    const tp_lines *truth = preset_lines("p31");
    const double *clean = tp_signal_samples(make_signal(fast, truth, 256, 0, 0));
    const tp_signal *noisy = make_signal(fast, truth, 256, 5, 1);
    const tp_result *result =
        run_method(fast, "cadzow", "order=11 iterations=12", ON_SIGNAL(noisy));
    NEAR(distance(tp_result_field(result, "samples")->values, clean, 256) /
             distance(tp_signal_samples(noisy), clean, 256),
         sqrt(22.0 / 256), 0.12);
    for (size_t i = 1; i < 12; i++)
        EXPECT(tp_result_value(result, "change", i) < tp_result_value(result, "change", i - 1),
               "iteration %zu", i);
}

static void enclosures_hold(void) {
    static const char *const runs[][2] = {
        {"htls", "order=4"}, {"mdl", "rows=12"}, {"cadzow", "order=3 iterations=3"}};
    unsigned long long seed = 2;
    const tp_input input = ON_SIGNAL(make_signal(fast, random_lines(&seed, 3), 40, 0.05, 0));
    tp_context *coarse = tp_context_ref(12);
    for (size_t i = 0; i < LENGTH(runs); i++)
        ENCLOSES(run_method(coarse, runs[i][0], runs[i][1], input),
                 run_method(ref, runs[i][0], runs[i][1], input));
    tp_context_free(coarse);
}

TEST_MAIN(TEST(matches_independent_cases), TEST(digits_are_not_overstated),
          TEST(refuses_what_has_no_answer), TEST(description_lengths_by_hand),
          TEST(mdl_counts_the_phosphorus_lines), TEST(cadzow_by_hand), TEST(cadzow_removes_noise),
          TEST(enclosures_hold))
