/* Makes the noisy 31P test signal and fits it. With tp_context_ref(50) in place of
 * tp_context_fast(), the same calls prove 50 digits, which tp_result_exact then gives. */
#include <stdio.h>
#include <truepole/truepole.h>

int main(void) {
    tp_context *ctx = tp_context_fast();
    if (!ctx)
        return 1;
    tp_synth_options synth = tp_synth_defaults();
    synth.points = 256;
    synth.sigma = 5;
    tp_hsvd_options hsvd = tp_hsvd_defaults();
    hsvd.order = 11;

    tp_lines *lines = NULL;
    tp_signal *signal = NULL;
    tp_fit *fit = NULL;
    const bool done = tp_lines_preset(ctx, "p31", &lines) == TP_OK &&
                      tp_synth(ctx, lines, &synth, &signal) == TP_OK &&
                      tp_hsvd(ctx, signal, &hsvd, &fit) == TP_OK;
    if (!done)
        fprintf(stderr, "%s\n", tp_context_error(ctx));
    for (size_t k = 0; done && k < tp_fit_count(fit); k++)
        printf("%8.2f +- %.2f Hz\n", tp_fit_line(fit, k).frequency_hz,
               tp_fit_sd(fit, k).frequency_hz);

    tp_result_free(fit);
    tp_signal_free(signal);
    tp_lines_free(lines);
    tp_context_free(ctx);
    return done ? 0 : 1;
}
