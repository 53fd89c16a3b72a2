/* Written against release 0.1, and never to be changed. */
#include <math.h>
#include <stddef.h>
#include <stdio.h>
#include <stdlib.h>
#include <truepole/truepole.h>

_Static_assert(TP_SINGULAR == 5 && TP_CANCELLED == 8 && TP_CENTRE_PPM == 3 && TP_PHASE == 3 &&
                   TP_TEXT == 4 && TP_PADE_MINUS == 1,
               "the values of enums stay");
_Static_assert(sizeof(tp_line) == 32 && offsetof(tp_field, radius) == 56 &&
                   offsetof(tp_input, basis_count) == 72 && offsetof(tp_option, choices) == 56 &&
                   offsetof(tp_method, uses) == 40,
               "members stay in their places");

static void require(tp_context *ctx, bool holds, int line) {
    if (holds)
        return;
    fprintf(stderr, "line %d: %s\n", line, tp_context_error(ctx));
    exit(1);
}
#define REQUIRE(condition) require(ctx, (condition), __LINE__)

static void use(tp_context *ctx) {
    const tp_line truth[] = {{-200, 20, 0.5, -1}, {100, 10, 1, 0.5}};
    tp_lines *lines;
    tp_signal *signal;
    tp_request *request;
    tp_result *results[5];
    REQUIRE(tp_lines_new(ctx, 2, truth, 0.001, &lines) == TP_OK);
    tp_synth_options synth = tp_synth_defaults();
    synth.points = 48;
    synth.sigma = 1e-4;
    REQUIRE(tp_synth(ctx, lines, &synth, &signal) == TP_OK);

    tp_pade_options pade = tp_pade_defaults();
    pade.order = 2;
    pade.variant = TP_PADE_MINUS;
    REQUIRE(tp_pade(ctx, signal, &pade, &results[0]) == TP_OK);
    tp_hsvd_options hsvd = tp_hsvd_defaults();
    hsvd.order = 2;
    REQUIRE(tp_hsvd(ctx, signal, &hsvd, &results[1]) == TP_OK);
    REQUIRE(tp_auto(ctx, signal, NULL, &results[2]) == TP_OK);
    REQUIRE(tp_request_new(ctx, "lpsvd", &request) == TP_OK);
    REQUIRE(tp_request_set(ctx, request, "order", "2") == TP_OK);
    const tp_input input = {.size = sizeof input, .signal = signal};
    REQUIRE(tp_run(ctx, request, &input, &results[3]) == TP_OK);
    tp_bound_options bound = tp_bound_defaults();
    bound.points = 48;
    bound.sigma = 1e-4;
    REQUIRE(tp_bound(ctx, lines, &bound, &results[4]) == TP_OK);

    for (size_t i = 0; i < 5; i++) {
        const tp_fit *fit = results[i];
        REQUIRE(tp_fit_count(fit) == 2 && tp_fit_genuine(fit, 1));
        REQUIRE(fabs(tp_fit_line(fit, 1).frequency_hz - 100) < 0.1);
        REQUIRE(tp_result_value(fit, "lines.sd.amplitude", 1) == tp_fit_sd(fit, 1).amplitude);
        REQUIRE(!tp_result_exact(fit, "lines.amplitude", 0) == !tp_context_digits(ctx));
        tp_result_free(results[i]);
    }
    tp_request_free(request);
    tp_signal_free(signal);
    tp_lines_free(lines);
    tp_context_free(ctx);
}

int main(void) {
    use(tp_context_fast());
    use(tp_context_ref(20));
    return 0;
}
