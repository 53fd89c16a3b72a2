#include "ref/branch.h"
#include "ref/phase_law.h"

#include <truepole/likelihood.h>

/* ln(|y|/(2 pi sigma2)) - |y - mean|^2/(2 sigma2) */
static void joint_log_pdf(arb_t result, const acb_t y, const acb_t mean, const arb_t sigma2,
                          slong prec) {
    TP_ACB(d);
    TP_ARB(x);
    acb_abs(result, y, prec);
    arb_const_pi(x, prec);
    arb_mul(x, x, sigma2, prec);
    arb_div(result, result, x, prec);
    arb_mul_2exp_si(result, result, -1);
    arb_log(result, result, prec);
    acb_sub(d, y, mean, prec);
    tp_ref_abs2(x, d, prec);
    arb_div(x, x, sigma2, prec);
    arb_mul_2exp_si(x, x, -1);
    arb_sub(result, result, x, prec);
}

tp_status tp_ref_phase_density(tp_context *ctx, const tp_input *input, const void *untyped,
                               tp_result *result) {
    const tp_density_options *options = untyped;
    const slong prec = tp_ref_precision(ctx);
    const size_t n = tp_column_count(input->x);
    acb_srcptr y = tp_ref_column(ctx, input->x, options->polar, prec);
    TP_HAVE(y);
    TP_ARBS(ctx, logs, 2 * n);
    TP_NEW(ctx, bool, positive, 2 * n);
    TP_ACB(mean);
    TP_ACB(mu);
    TP_ACB(u);
    TP_ARB(sigma2);
    TP_ARB(x);
    TP_ARB(p);
    tp_ref_option(x, options->psi, prec);
    arb_sin_cos(acb_imagref(mean), acb_realref(mean), x, prec);
    tp_ref_option(x, options->r, prec);
    acb_mul_arb(mean, mean, x, prec);
    tp_ref_option(sigma2, options->sigma2, prec);
    arb_rsqrt(x, sigma2, prec);
    acb_mul_arb(mu, mean, x, prec);
    for (size_t i = 0; i < n; i++) {
        positive[i] = !acb_is_zero(y + i);
        positive[n + i] = positive[i] || options->polar;
        joint_log_pdf(logs + i, y + i, mean, sigma2, prec);
        acb_sgn(u, y + i, prec);
        if (options->polar) {
            tp_ref_load(x, &input->x->entries, 2 * i + 1, 1, prec);
            arb_sin_cos(acb_imagref(u), acb_realref(u), x, prec);
        }
        tp_ref_phase_law(logs + n + i, x, p, u, mu, prec);
    }
    TP_TRY(tp_ref_put_density(ctx, result, "joint_", logs, positive, true, n, prec));
    return tp_ref_put_density(ctx, result, "marginal_", logs + n, positive + n, false, n, prec);
}
