/* The typed calls of the processing steps. Their numbers are tested through the command. */
#include "tests/support/signals.h"

#include <math.h>
#include <truepole/process.h>

static tp_signal *two_lines(tp_context *ctx, double first_amplitude) {
    const tp_line table[] = {{10, 20, first_amplitude, 0.3}, {200, 9, 1, 0.5}};
    tp_lines *lines = make_lines(table, 2, 0x1p-10);
    OK(ctx, tp_acquisition_set(ctx, tp_lines_acquisition(lines), TP_FREQUENCY_MHZ, 100));
    return make_signal(ctx, lines, 24, 0, 0);
}

/* Frees the result. */
static void expect_samples(tp_result *result, const tp_signal *wanted, double factor) {
    for (size_t i = 0; i < 2 * tp_signal_points(wanted); i++)
        NEAR(tp_result_value(result, "samples", i), factor * tp_signal_samples(wanted)[i], 1e-11);
    tp_result_free(result);
}

static void each_step_has_a_typed_call(void) {
    FOR_BRANCHES(ctx) {
        tp_signal *both = two_lines(ctx, 100), *one = two_lines(ctx, 0);
        tp_result *result;
        tp_remove_options removal = tp_remove_defaults();
        removal.remove_ppm = "4.4 : 4.9; 8:9";
        OK(ctx, tp_remove(ctx, both, &removal, &result));
        NEAR(tp_result_value(result, "removed_lines", 0), 1, 0);
        EXPECT(tp_result_proved(result) == (ctx == ref), "only the reference proves");
        expect_samples(result, one, 1);

        tp_phase_options phase = tp_phase_defaults();
        phase.phase0_deg = -540;
        OK(ctx, tp_phase(ctx, one, &phase, &result));
        expect_samples(result, one, -1);

        tp_modulate_options shift = tp_modulate_defaults();
        shift.shift_hz = 50;
        shift.shift_ppm = 0.5;
        OK(ctx, tp_modulate(ctx, one, &shift, &result));
        expect_samples(result, one, 1);

        tp_reference_options reference = tp_reference_defaults();
        reference.reference_ppm = 2.55;
        OK(ctx, tp_reference(ctx, one, &reference, &result));
        NEAR(tp_result_value(result, "shift_hz", 0), 10, 0.1);
        tp_result_free(result);
        reference.reference_ppm = 500;
        FAILS(ctx, tp_reference(ctx, one, &reference, &result), TP_NOT_CONVERGED, "no peak");
    }
}

static void resizing_copies_decimals(void) {
    FOR_BRANCHES(ctx) {
        tp_signal *signal = two_lines(ref, 1), *resized, *sum;
        OK(ctx, tp_resize(ctx, signal, 4, 30, &resized));
        EXPECT(strcmp(tp_signal_decimal(resized, 1), tp_signal_decimal(signal, 9)) == 0, "a copy");
        NEAR(tp_signal_samples(resized)[40], 0, 0);
        NEAR(tp_acquisition_get(tp_signal_acquisition(resized), TP_BEGIN_TIME_S), 0x1p-8, 0);
        FAILS(ctx, tp_subtract(ctx, signal, resized, &sum), TP_INVALID, "30 points, not 24");
        tp_signal_free(resized);
        OK(ctx, tp_resize(ctx, signal, 1, 24, &resized));
        FAILS(ctx, tp_subtract(ctx, signal, resized, &sum), TP_INVALID, "begin time");
        FAILS(ctx, tp_resize(ctx, signal, 24, 1, &sum), TP_INVALID, "leaves none");
        FAILS(ctx, tp_average(ctx, NULL, 0, &sum), TP_INVALID, "needs a signal");
        tp_signal_free(resized);
    }
}

static void a_mean_does_not_overflow_but_a_difference_may(void) {
    FOR_BRANCHES(ctx) {
        tp_signal *a, *b, *sum;
        OK(ctx, tp_signal_new(ctx, 1, (double[]){0x1p1023 * 0.75, 1}, 0, &a));
        OK(ctx, tp_signal_new(ctx, 1, (double[]){0x1p1023 * -1.5, 1}, 0, &b));
        OK(ctx, tp_average(ctx, (const tp_signal *[]){a, a, a}, 3, &sum));
        NEAR(tp_signal_samples(sum)[0], 0x1p1023 * 0.75, 0);
        tp_signal_free(sum);
        FAILS(ctx, tp_subtract(ctx, a, b, &sum), TP_INVALID, "overflows");
        tp_signal_free(a);
        tp_signal_free(b);
    }
}

TEST_MAIN(TEST(each_step_has_a_typed_call), TEST(resizing_copies_decimals),
          TEST(a_mean_does_not_overflow_but_a_difference_may))
