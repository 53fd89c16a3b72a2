#include "core/methods/rice.h"
#include "ref/branch.h"
#include "ref/rice_law.h"

/* The best fit with r = 0, under the two keys. */
static tp_status put_rayleigh(tp_context *ctx, const tp_ref_magnitudes *m, const char *variance_key,
                              const char *likelihood_key, slong prec, tp_result *result) {
    TP_ARB(zero);
    TP_ARB(sigma2);
    TP_ARB(height);
    arb_mul_2exp_si(sigma2, m->m2, -1);
    tp_ref_rice_log_likelihood(height, m, zero, sigma2, prec);
    TP_TRY(tp_ref_put_scalar(ctx, result, variance_key, sigma2, true, 0));
    return tp_ref_put_scalar(ctx, result, likelihood_key, height, !m->has_zero, 1);
}

static tp_status estimate_noise(tp_context *ctx, const tp_ref_magnitudes *m, slong prec,
                                tp_result *result) {
    TP_ARB(sd);
    arb_rsqrt_ui(sd, 4 * m->count, prec);
    arb_mul(sd, sd, m->m2, prec);
    TP_TRY(put_rayleigh(ctx, m, "sigma2", "log_likelihood", prec, result));
    return tp_ref_put_scalar(ctx, result, "sd.sigma2", sd, true, 0);
}

/* The roots of the diagonal of (N J)^-1. */
static tp_status put_errors(tp_context *ctx, size_t count, const arb_t r, const arb_t sigma2,
                            bool known, slong prec, tp_result *result) {
    TP_ARBS(ctx, J, 3);
    TP_ARBS(ctx, sd, 2);
    TP_ARB(determinant);
    const bool inside = !arb_is_zero(r);
    tp_ref_rice_information(J, r, sigma2, prec);
    if (known)
        arb_zero(J + 1);
    arb_mul(determinant, J, J + 2, prec);
    arb_submul(determinant, J + 1, J + 1, prec);
    arb_mul_ui(determinant, determinant, count, prec);
    for (size_t i = 0; i < 2; i++) {
        arb_div(sd + i, J + 2 - 2 * i, determinant, prec);
        arb_sqrt(sd + i, sd + i, prec);
    }
    TP_TRY(tp_ref_put_scalar(ctx, result, "sd.r", sd, inside, 0));
    return tp_ref_put_scalar(ctx, result, "sd.sigma2", sd + 1, inside && !known, 0);
}

static tp_status with_known_noise(tp_context *ctx, const tp_ref_magnitudes *m,
                                  const tp_rice_options *options, slong prec, arb_t r,
                                  arb_t sigma2) {
    TP_FMPQ(exact);
    tp_ref_exact_option(exact, options->sigma > 0 ? options->sigma : options->sigma2);
    if (options->sigma > 0)
        fmpq_mul(exact, exact, exact);
    arb_set_fmpq(sigma2, exact, prec);
    fmpq_mul_2exp(exact, exact, 1);
    return fmpq_cmp(m->exact_m2, exact) > 0 ? tp_ref_rice_solve(ctx, m, sigma2, prec, r) : TP_OK;
}

tp_status tp_ref_rice(tp_context *ctx, const tp_input *input, const void *untyped,
                      tp_result *result) {
    const tp_rice_options *options = untyped;
    const slong prec = tp_ref_precision(ctx);
    const bool known = options->sigma > 0 || options->sigma2 > 0;
    tp_ref_magnitudes m;
    TP_ARB(r);
    TP_ARB(sigma2);
    TP_ARB(x);
    TP_TRY(tp_ref_load_magnitudes(ctx, input->x, prec, &m));
    if (known)
        TP_TRY(with_known_noise(ctx, &m, options, prec, r, sigma2));
    else if (!options->rayleigh && m.all_equal)
        return tp_no_scatter(ctx, "magnitudes");
    else if (!options->rayleigh)
        TP_TRY(tp_ref_rice_search(ctx, &m, prec, r, sigma2));
    TP_TRY(tp_put_rice_status(ctx, options, m.count, arb_is_zero(r), result));
    if (options->rayleigh)
        return estimate_noise(ctx, &m, prec, result);

    TP_TRY(tp_ref_put_scalar(ctx, result, "r", r, true, 0));
    TP_TRY(tp_ref_put_scalar(ctx, result, "sigma2", sigma2, true, 0));
    arb_rsqrt(x, sigma2, prec);
    arb_mul(x, x, r, prec);
    TP_TRY(tp_ref_put_scalar(ctx, result, "snr", x, true, 0));
    TP_TRY(put_errors(ctx, m.count, r, sigma2, known, prec, result));
    tp_ref_rice_log_likelihood(x, &m, r, sigma2, prec);
    TP_TRY(tp_ref_put_scalar(ctx, result, "log_likelihood", x, !m.has_zero, 1));
    return put_rayleigh(ctx, &m, "rayleigh.sigma2", "rayleigh.log_likelihood", prec, result);
}
