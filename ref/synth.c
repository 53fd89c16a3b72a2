/* c[n] = sum of a exp(i phi + (-d + 2 pi i f)(t0 + n dt)) + sigma w[n] */
#include "ref/branch.h"
#include "ref/input.h"
#include "ref/lines.h"
#include "ref/output.h"

#include <truepole/synth.h>

/* Powers are stepped this far from a fresh exponential; each step widens them by half a bit. */
enum { RUN = 64 };

tp_status tp_ref_synth(tp_context *ctx, const tp_input *input, const void *untyped,
                       tp_result *result) {
    const tp_synth_options *options = untyped;
    const tp_lines *lines = input->lines;
    const size_t N = options->points;
    const int digits = 2 * tp_context_digits(ctx);
    const slong prec = 2 * tp_ref_precision(ctx);
    TP_ARBS(ctx, line, TP_PARAMETERS);
    TP_ACBS(ctx, c, N);
    TP_MAGS(ctx, scale, N);
    TP_ARB(dt);
    TP_ARB(t);
    TP_ARB(sigma);
    TP_ACB(z);
    TP_ACB(term);
    TP_MAG(size);
    tp_ref_setting(dt, lines->acquisition, TP_DWELL_S, prec);

    for (size_t k = 0; k < lines->count; k++) {
        TP_TRY(tp_progress(ctx, "synth", (double)k / (double)lines->count));
        tp_ref_load(line, &lines->parameters, TP_PARAMETERS * k, TP_PARAMETERS, prec);
        tp_ref_evolution(z, line, dt, false, prec);
        for (size_t n = 0; n < N; n++) {
            if (n % RUN == 0) {
                tp_ref_setting(t, lines->acquisition, TP_BEGIN_TIME_S, prec);
                arb_addmul_ui(t, dt, n, prec);
                tp_ref_evolution(term, line, t, true, prec);
                acb_mul_arb(term, term, line + TP_AMPLITUDE, prec);
            }
            acb_add(c + n, c + n, term, prec);
            acb_get_mag_lower(size, term);
            mag_max(scale + n, scale + n, size);
            acb_mul(term, term, z, prec);
        }
    }
    tp_ref_option(sigma, options->sigma, prec);
    for (size_t n = 0; n < N; n++) {
        double w[2];
        tp_noise_pair(options->seed, options->stream, n, w);
        acb_set_d_d(term, w[0], w[1]);
        acb_addmul_arb(c + n, term, sigma, prec);
        if (mag_cmp_2exp_si(scale + n, 1023) > 0)
            return TP_FAIL(ctx, TP_INVALID, "sample %zu overflows: a line grows too fast", n);
    }
    return TP_REF_PUT(ctx, result, "samples", TP_VECTOR(N), .complexes = c, .scales = scale,
                      .digits = digits);
}
