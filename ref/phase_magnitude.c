#include "ref/bootstrap.h"
#include "ref/branch.h"

/* sum ln|y| - N ln(2 pi sigma2) - N */
static tp_status put_maximum(const tp_ref_estimator *e, acb_srcptr y, size_t n,
                             const arb_t sigma2) {
    TP_ARB(sum);
    TP_ARB(x);
    bool finite = true;
    arb_const_pi(x, e->prec);
    arb_mul(x, x, sigma2, e->prec);
    arb_mul_2exp_si(x, x, 1);
    arb_log(x, x, e->prec);
    arb_add_ui(x, x, 1, e->prec);
    arb_submul_ui(sum, x, n, e->prec);
    for (size_t i = 0; i < n; i++) {
        finite &= !acb_is_zero(y + i);
        acb_abs(x, y + i, e->prec);
        arb_log(x, x, e->prec);
        arb_add(sum, sum, x, e->prec);
    }
    return tp_ref_put_scalar(e->ctx, e->result, "log_likelihood", sum, finite, 1);
}

tp_status tp_ref_phase_magnitude(tp_context *ctx, const tp_input *input, const void *untyped,
                                 tp_result *result) {
    const tp_phase_magnitude_options *options = untyped;
    const slong prec = tp_ref_precision(ctx);
    const size_t n = tp_column_count(input->x);
    acb_srcptr y = tp_ref_column(ctx, input->x, options->polar, prec);
    TP_HAVE(y);
    TP_MAG(size);
    TP_ARB(x);
    tp_ref_largest(size, y, (slong)n);
    const tp_ref_estimator e = {ctx, result, TP_BOOTSTRAP_OF(options), size, prec};
    arb_ptr r, sigma2;
    TP_TRY(tp_result_put_number(ctx, result, "count", TP_INTEGER, (double)n));
    TP_TRY(tp_ref_put_estimates(&e, (tp_estimates){NULL, 1}, y, n, &r, &sigma2));
    arb_rsqrt(x, sigma2, prec);
    arb_mul(x, x, r, prec);
    TP_TRY(tp_ref_put_scalar(ctx, result, "snr", x, true, 1));
    TP_TRY(put_maximum(&e, y, n, sigma2));

    /* The information of one sample is diag(1/sigma2, snr^2, 1/sigma2^2). */
    arb_inv(sigma2, sigma2, prec);
    TP_TRY(tp_ref_put_scalar(ctx, result, "information.r", sigma2, true, 0));
    arb_sqr(x, x, prec);
    TP_TRY(tp_ref_put_scalar(ctx, result, "information.psi", x, true, 1));
    arb_sqr(x, sigma2, prec);
    return tp_ref_put_scalar(ctx, result, "information.sigma2", x, true, 0);
}
