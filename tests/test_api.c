/* The promises of the API that no single method owns. */
#include "tests/support/cases.h"

#include <math.h>
#include <pthread.h>
#include <stddef.h>

static void bad_samples_are_named(void) {
    tp_signal *signal;
    FAILS(fast, tp_signal_new(fast, 2, (double[]){1, 0, 0, NAN}, 1, &signal), TP_INVALID,
          "sample 1 (counting from 0) is NaN");
    FAILS(fast, tp_signal_new(fast, 1, (double[]){INFINITY, 0}, 1, &signal), TP_INVALID,
          "infinite");
    FAILS(fast, tp_signal_new(fast, 0, NULL, 1, &signal), TP_INVALID, "empty");
    FAILS(fast, tp_signal_new(fast, 4, NULL, -1, &signal), TP_INVALID,
          "dwell time must be positive");
    signal = signal_of(NULL, 8, 1);
    static const char *const not_decimals[] = {"",    "nan", "1e999", "0x10",
                                               "1,5", " 1",  "1e",    "--1"};
    for (size_t i = 0; i < LENGTH(not_decimals); i++)
        FAILS(fast, tp_signal_set_decimal(fast, signal, 0, not_decimals[i]), TP_INVALID,
              "not a finite decimal");
    FOR_BRANCHES(ctx) {
        REFUSES(ctx, "pade-plus", "", ON_SIGNAL(signal), TP_INVALID, "all zero");
        REFUSES(ctx, "svd", "", ON_SIGNAL(signal), TP_INVALID, "all zero");
        REFUSES(ctx, "hsvd", "order=1", ON_SIGNAL(signal_of((double complex[]){1, 2, 3, 4}, 4, 0)),
                TP_INVALID, "--dwell");
        REFUSES(ctx, "hsvd", "order=1", ON_SIGNAL(NULL), TP_INVALID, "needs a signal");
    }
}

static void options_structs_may_be_older_or_newer(void) {
    const tp_signal *signal = make_signal(fast, preset_lines("p31"), 64, 1, 0);
    struct {
        tp_pade_options known;
        double future;
    } options = {tp_pade_defaults(), 0};
    tp_fit *fit;
    options.known.order = 5;
    options.known.sigma = NAN; /* beyond the size of the older struct */
    options.known.size = offsetof(tp_pade_options, rank);
    OK(fast, tp_pade(fast, signal, &options.known, &fit));
    EXPECT(tp_fit_count(keep_result(fit)) == 5, "the older members are read");

    options.known.size = sizeof options;
    FAILS(fast, tp_pade(fast, signal, &options.known, &fit), TP_INVALID, "--sigma");
    options.known.sigma = 0;
    OK(fast, tp_pade(fast, signal, &options.known, &fit));
    keep_result(fit);
    options.future = 1;
    FAILS(fast, tp_pade(fast, signal, &options.known, &fit), TP_INVALID, "lacks");
    FAILS(fast, tp_pade(fast, signal, &(tp_pade_options){.order = 5}, &fit), TP_INVALID,
          "size is not set");
    OK(fast, tp_pade(fast, signal, NULL, &fit));
    EXPECT(tp_fit_count(keep_result(fit)) == 16, "no options means the defaults");
}

static void options_by_name_are_checked(void) {
    const tp_input input = ON_SIGNAL(make_signal(fast, preset_lines("p31"), 64, 1, 0));
    REFUSES(fast, "nothing", "", input, TP_INVALID, "no method 'nothing'");
    REFUSES(fast, "hsvd", "colour=3", input, TP_INVALID, "no option 'colour'");
    REFUSES(fast, "hsvd", "order=2.5", input, TP_INVALID, "whole number");
    REFUSES(fast, "hsvd", "order=0", input, TP_INVALID, "--order must lie between 1 and");
    REFUSES(fast, "pade-plus", "solver=qr", input, TP_INVALID, "square, least-squares");
}

static void decimals_survive_slicing_and_conjugation(void) {
    tp_signal *slice;
    const tp_signal *signal = make_signal(ref, preset_lines("p31"), 8, 0, 0);
    OK(ref, tp_signal_slice(ref, signal, 2, 3, &slice));
    OK(ref, tp_signal_conjugate(ref, keep_signal(slice)));
    for (size_t i = 1; i < 6; i += 2) {
        const char *was = tp_signal_decimal(signal, 4 + i);
        CU_ASSERT_STRING_EQUAL(tp_signal_decimal(slice, i),
                               *was == '-' ? was + 1 : text("-%s", was));
    }
    FAILS(ref, tp_signal_slice(ref, signal, 6, 3, &slice), TP_INVALID, "the signal has 8");
}

static bool stop_after(void *calls_left, const char *stage, double fraction) {
    EXPECT(*stage && fraction >= 0 && fraction <= 1, "a named stage and a fraction");
    return (*(int *)calls_left)-- > 0;
}

static void a_callback_can_cancel_at_any_point(void) {
    const tp_signal *signal =
        make_signal(fast, random_lines(&(unsigned long long){1}, 2), 48, 0.1, 0);
    static const char *const methods[] = {"hsvd", "pade-plus"};
    FOR_BRANCHES(ctx) {
        for (size_t m = 0; m < LENGTH(methods); m++) {
            tp_result *fit;
            int allowed = 0;
            for (tp_status status = TP_CANCELLED; status == TP_CANCELLED; allowed++) {
                int calls_left = allowed;
                tp_context_set_progress(ctx, stop_after, &calls_left);
                status = try_method(ctx, methods[m], "order=2", ON_SIGNAL(signal), &fit);
                EXPECT(status == (calls_left < 0 ? TP_CANCELLED : TP_OK) &&
                           !fit == (calls_left < 0),
                       "%s", tp_status_text(status));
            }
            EXPECT(allowed > 3, "the callback is called during the work");
        }
        tp_context_set_progress(ctx, NULL, NULL);
    }
}

static void the_precision_limit_is_not_singularity(void) {
    const tp_signal *signal = case_signal(load_case("pade-close-pair"));
    tp_context_set_max_bits(ref, 256);
    REFUSES(ref, "pade-plus", "order=3", ON_SIGNAL(signal), TP_UNDECIDED, "256 bits");
    tp_context_set_max_bits(ref, 0);
    EXPECT(tp_result_value(run_method(ref, "pade-plus", "order=3", ON_SIGNAL(signal)), "bits", 0) >
               256,
           "it raises its precision");
    EXPECT(!tp_context_ref(0) && !tp_context_ref(TP_MAX_DIGITS + 1), "digits out of range");
}

/* Each length needs new FFT plans, which is where threads would collide. */
static void *sum_of_fits(void *sum) {
    tp_context *ctx = tp_context_fast();
    tp_lines *lines;
    tp_status status = tp_lines_preset(ctx, "p31", &lines);
    for (size_t points = 100; status == TP_OK && points < 400; points += 7) {
        tp_synth_options synth = tp_synth_defaults();
        tp_hsvd_options hsvd = tp_hsvd_defaults();
        tp_signal *signal;
        tp_fit *fit = NULL;
        synth.points = points;
        synth.sigma = 5;
        hsvd.order = 11;
        status = tp_synth(ctx, lines, &synth, &signal);
        if (status == TP_OK)
            status = tp_hsvd(ctx, signal, &hsvd, &fit);
        *(double *)sum +=
            fit ? tp_fit_line(fit, 5).frequency_hz + tp_result_value(fit, "sigma", 0) : NAN;
        tp_result_free(fit);
        tp_signal_free(signal);
    }
    tp_lines_free(lines);
    tp_context_free(ctx);
    return NULL;
}

static void two_contexts_do_not_interfere(void) {
    double sums[3] = {0};
    pthread_t thread;
    REQUIRE(pthread_create(&thread, NULL, sum_of_fits, &sums[0]) == 0);
    sum_of_fits(&sums[1]);
    pthread_join(thread, NULL);
    sum_of_fits(&sums[2]);
    EXPECT(sums[2] > 0 && sums[0] == sums[2] && sums[1] == sums[2], "%.17g %.17g %.17g", sums[0],
           sums[1], sums[2]);
}

static void a_fifth_parameter_is_not_the_next_line(void) {
    tp_lines *lines = preset_lines("p31");
    FAILS(fast, tp_lines_set_decimal(fast, lines, 0, TP_PRIOR_G, "1"), TP_INVALID,
          "no parameter 4");
    EXPECT(!tp_lines_decimal(lines, 0, TP_PRIOR_G), "there is no such decimal");
}

static void a_result_names_the_model_that_ran(void) {
    tp_rice_options options = tp_rice_defaults();
    options.rayleigh = true;
    tp_result *result;
    OK(fast, tp_rice(fast, array_of(3, 1, (double[]){1, 2, 3}), &options, &result));
    EXPECT(strcmp(tp_result_text(keep_result(result), "method", 0), "rayleigh") == 0, "not rice");
}

TEST_MAIN(TEST(bad_samples_are_named), TEST(options_structs_may_be_older_or_newer),
          TEST(options_by_name_are_checked), TEST(decimals_survive_slicing_and_conjugation),
          TEST(a_callback_can_cancel_at_any_point), TEST(the_precision_limit_is_not_singularity),
          TEST(two_contexts_do_not_interfere), TEST(a_fifth_parameter_is_not_the_next_line),
          TEST(a_result_names_the_model_that_ran))
