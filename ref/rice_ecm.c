/* A step takes r = <z R(z r/sigma2)>, and then sigma2 = (m2 - r^2)/2. */
#include "core/methods/rice.h"
#include "ref/branch.h"
#include "ref/rice_law.h"

#include <math.h>

/* The direction of (mu1, mu2), which no step changes, with r and sigma2. */
static void start(acb_t direction, arb_t r, arb_t sigma2, const tp_ref_magnitudes *m,
                  const tp_rice_ecm_options *options, slong prec) {
    tp_ref_option(acb_realref(direction), options->mu1, prec);
    tp_ref_option(acb_imagref(direction), options->mu2, prec);
    if (acb_is_zero(direction))
        acb_set_arb(direction, m->m1);
    acb_abs(r, direction, prec);
    acb_div_arb(direction, direction, r, prec);
    arb_set(sigma2, m->m2);
    arb_submul(sigma2, m->m1, m->m1, prec);
    if (options->start_sigma2 > 0)
        tp_ref_option(sigma2, options->start_sigma2, prec);
}

tp_status tp_ref_rice_ecm(tp_context *ctx, const tp_input *input, const void *untyped,
                          tp_result *result) {
    const tp_rice_ecm_options *options = untyped;
    const slong prec = tp_ref_precision(ctx);
    tp_ref_magnitudes m;
    TP_TRY(tp_ref_load_magnitudes(ctx, input->x, prec, &m));
    if (m.all_equal)
        return tp_no_scatter(ctx, "magnitudes");
    TP_ACB(mu);
    TP_ARB(r);
    TP_ARB(sigma2);
    TP_ARB(before);
    TP_ARB(beta);
    TP_ARB(x);
    start(mu, r, sigma2, &m, options, prec);
    for (size_t step = 0; step < options->iterations; step++) {
        TP_TRY(tp_progress(ctx, "ECM", (double)step / (double)options->iterations));
        arb_div(beta, r, sigma2, prec);
        if (arb_rel_accuracy_bits(beta) < 8)
            return TP_RETRY(ctx, "follow %zu steps", options->iterations);
        arb_swap(before, r);
        tp_ref_rice_mean(r, x, &m, beta, prec);
        arb_set(sigma2, m.m2);
        arb_submul(sigma2, r, r, prec);
        arb_mul_2exp_si(sigma2, sigma2, -1);
    }
    acb_mul_arb(mu, mu, r, prec);
    tp_ref_rice_log_likelihood(x, &m, r, sigma2, prec);
    TP_TRY(tp_result_put_number(ctx, result, "count", TP_INTEGER, (double)m.count));
    TP_TRY(tp_ref_put_scalar(ctx, result, "mu1", acb_realref(mu), true, 0));
    TP_TRY(tp_ref_put_scalar(ctx, result, "mu2", acb_imagref(mu), true, 0));
    TP_TRY(tp_ref_put_scalar(ctx, result, "r", r, true, 0));
    TP_TRY(tp_ref_put_scalar(ctx, result, "sigma2", sigma2, true, 0));
    TP_TRY(tp_ref_put_scalar(ctx, result, "log_likelihood", x, !m.has_zero, 1));
    arb_div(x, before, r, prec);
    return tp_warn_of_ecm(ctx, fabs(1 - arf_get_d(arb_midref(x), ARF_RND_NEAR)), result);
}
