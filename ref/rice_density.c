#include "ref/branch.h"
#include "ref/rice_law.h"

#include <truepole/likelihood.h>

#if __FLINT_RELEASE >= 30000
#include <flint/arb_hypgeom.h>
#else
#include <arb_hypgeom.h>
#endif

/* E Z^p = (2 sigma2)^(p/2) Gamma(1 + p/2) 1F1(-p/2; 1; -r^2/(2 sigma2)) */
static void moment(arb_t result, ulong p, const arb_t r, const arb_t sigma2, slong prec) {
    TP_ARB(half_p);
    TP_ARB(one);
    TP_ARB(x);
    arb_one(one);
    arb_set_d(half_p, -(double)p / 2);
    arb_sqr(x, r, prec);
    arb_div(x, x, sigma2, prec);
    arb_div_si(x, x, -2, prec);
    arb_hypgeom_1f1(result, half_p, one, x, 0, prec);
    arb_neg(half_p, half_p);
    arb_mul_2exp_si(x, sigma2, 1);
    arb_pow(x, x, half_p, prec);
    arb_mul(result, result, x, prec);
    arb_add_ui(x, half_p, 1, prec);
    arb_gamma(x, x, prec);
    arb_mul(result, result, x, prec);
}

static tp_status put_law(tp_context *ctx, const arb_t r, const arb_t sigma2, slong prec,
                         tp_result *result) {
    static const char *const keys[] = {"moments.first",        "moments.second",    "moments.third",
                                       "moments.fourth",       "variance",          "information.r",
                                       "information.r_sigma2", "information.sigma2"};
    TP_ARBS(ctx, values, TP_LENGTH(keys));
    for (ulong p = 1; p <= 4; p++)
        moment(values + p - 1, p, r, sigma2, prec);
    arb_set(values + 4, values + 1);
    arb_submul(values + 4, values, values, prec);
    tp_ref_rice_information(values + 5, r, sigma2, prec);
    for (size_t i = 0; i < TP_LENGTH(keys); i++)
        TP_TRY(tp_ref_put_scalar(ctx, result, keys[i], values + i, true, 0));
    return TP_OK;
}

tp_status tp_ref_rice_density(tp_context *ctx, const tp_input *input, const void *untyped,
                              tp_result *result) {
    const tp_density_options *options = untyped;
    const slong prec = tp_ref_precision(ctx);
    tp_ref_magnitudes m;
    TP_TRY(tp_ref_load_magnitudes(ctx, input->x, prec, &m));
    TP_ARB(r);
    TP_ARB(sigma2);
    TP_ARB(x);
    TP_ARBS(ctx, log_pdf, m.count);
    TP_ARBS(ctx, log_i0, m.count);
    TP_ARBS(ctx, R, m.count);
    TP_ARBS(ctx, deficit, m.count);
    TP_NEW(ctx, bool, positive, m.count);
    tp_ref_option(r, options->r, prec);
    tp_ref_option(sigma2, options->sigma2, prec);
    for (size_t i = 0; i < m.count; i++) {
        positive[i] = !arb_is_zero(m.z + i);
        tp_ref_rice_log_kernel(log_pdf + i, m.z + i, r, sigma2, prec);
        arb_log(x, m.z + i, prec);
        arb_add(log_pdf + i, log_pdf + i, x, prec);
        arb_mul(x, m.z + i, r, prec);
        arb_div(x, x, sigma2, prec);
        tp_ref_scaled_bessel(log_i0 + i, 0, x, prec);
        arb_log(log_i0 + i, log_i0 + i, prec);
        arb_add(log_i0 + i, log_i0 + i, x, prec);
        tp_ref_bessel_ratio(R + i, x, prec);
        arb_one(deficit + i);
        arb_sub(deficit + i, deficit + i, R + i, prec);
    }
    const tp_extent column = TP_VECTOR(m.count);
    TP_TRY(tp_ref_put_density(ctx, result, "", log_pdf, positive, true, m.count, prec));
    TP_TRY(TP_REF_PUT(ctx, result, "points.log_i0", column, .reals = log_i0));
    TP_TRY(TP_REF_PUT(ctx, result, "points.bessel_ratio", column, .reals = R));
    TP_TRY(TP_REF_PUT(ctx, result, "points.one_minus_ratio", column, .reals = deficit));
    return put_law(ctx, r, sigma2, prec, result);
}
