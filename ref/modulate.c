/* c[n] exp(2 pi i shift t - pi lorentz t - (pi gauss t)^2/(4 ln 2)), with t = t0 + n dt */
#include "ref/modulate.h"

#include "ref/branch.h"
#include "ref/input.h"

#include <truepole/process.h>

int tp_ref_sample_digits(const tp_context *ctx) { return TP_MAX(2 * tp_context_digits(ctx), 20); }

slong tp_ref_sample_precision(const tp_context *ctx) { return 2 * tp_ref_precision(ctx); }

tp_status tp_ref_put_processed(tp_context *ctx, acb_srcptr c, size_t points, const mag_t scale,
                               tp_result *result) {
    TP_MAG(size);
    TP_MAG(largest);
    for (size_t n = 0; n < points; n++) {
        acb_get_mag_lower(size, c + n);
        if (mag_cmp_2exp_si(size, 1023) > 0)
            return TP_FAIL(ctx, TP_INVALID, "sample %zu overflows", n);
        mag_max(largest, largest, size);
    }
    return TP_REF_PUT(ctx, result, "samples", TP_VECTOR(points), .complexes = c,
                      .scale = scale ? scale : largest, .digits = tp_ref_sample_digits(ctx));
}

tp_status tp_ref_put_begin_time(tp_context *ctx, const tp_acquisition *acquisition, slong steps,
                                int digits, tp_result *result) {
    TP_FMPQ(t);
    TP_FMPQ(t0);
    TP_ARB(time);
    tp_ref_exact_setting(t, acquisition, TP_DWELL_S);
    tp_ref_exact_setting(t0, acquisition, TP_BEGIN_TIME_S);
    fmpq_mul_si(t, t, steps);
    fmpq_add(t, t, t0);
    arb_set_fmpq(time, t, tp_ref_precision(ctx) + tp_ref_output_bits(digits));
    return TP_REF_PUT(ctx, result, "begin_time_s", TP_SCALAR, .reals = time, .digits = digits);
}

tp_status tp_ref_put_modulated(tp_context *ctx, const tp_signal *signal, const acb_t rate,
                               const arb_t curvature, slong prec, tp_result *result) {
    acb_ptr c = tp_ref_samples(ctx, signal, 0, prec);
    TP_HAVE(c);
    TP_ARB(dt);
    TP_ARB(t0);
    TP_ARB(t);
    TP_ACB(factor);
    tp_ref_setting(dt, signal->acquisition, TP_DWELL_S, prec);
    tp_ref_setting(t0, signal->acquisition, TP_BEGIN_TIME_S, prec);
    for (size_t n = 0; n < signal->points; n++) {
        arb_set(t, t0);
        arb_addmul_ui(t, dt, n, prec);
        acb_set(factor, rate);
        arb_submul(acb_realref(factor), curvature, t, prec);
        acb_mul_arb(factor, factor, t, prec);
        acb_exp(factor, factor, prec);
        acb_mul(c + n, c + n, factor, prec);
    }
    return tp_ref_put_processed(ctx, c, signal->points, NULL, result);
}

tp_status tp_ref_modulate(tp_context *ctx, const tp_input *input, const void *untyped,
                          tp_result *result) {
    const tp_modulate_options *options = untyped;
    const slong prec = tp_ref_sample_precision(ctx);
    TP_ACB(rate);
    TP_ARB(curvature);
    TP_ARB(x);
    TP_ARB(y);
    tp_ref_option(acb_realref(rate), -options->lorentz_hz, prec);
    tp_ref_option(acb_imagref(rate), options->shift_hz, prec);
    if (options->shift_ppm != 0) {
        tp_ref_option(x, options->shift_ppm, prec);
        tp_ref_setting(y, input->signal->acquisition, TP_FREQUENCY_MHZ, prec);
        arb_submul(acb_imagref(rate), x, y, prec);
    }
    arb_mul_2exp_si(acb_imagref(rate), acb_imagref(rate), 1);
    arb_const_pi(x, prec);
    acb_mul_arb(rate, rate, x, prec);

    tp_ref_option(curvature, options->gauss_hz, prec);
    arb_mul(curvature, curvature, x, prec);
    arb_sqr(curvature, curvature, prec);
    arb_log_ui(y, 16, prec);
    arb_div(curvature, curvature, y, prec);
    return tp_ref_put_modulated(ctx, input->signal, rate, curvature, prec, result);
}
