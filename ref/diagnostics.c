#include "core/methods/diagnostics.h"

#include "core/checks.h"
#include "ref/branch.h"
#include "ref/column.h"

#include <math.h>

enum { VARIANCE, SKEWNESS, KURTOSIS, STATISTIC, P, NORMALITY };

static void centre(acb_ptr y, size_t n, slong prec) {
    TP_ACB(mean);
    tp_ref_mean(mean, y, n, prec);
    for (size_t i = 0; i < n; i++)
        acb_sub(y + i, y + i, mean, prec);
}

/* Of the real parts of centred y, or with `part` 1 of the imaginary:
 * JB = n (S^2 + (K - 3)^2/4)/6 and p = exp(-JB/2). */
static void jarque_bera(arb_ptr out, acb_srcptr y, size_t n, size_t part, slong prec) {
    TP_ARB(x);
    for (ulong power = 2; power <= 4; power++) {
        arb_ptr moment = out + VARIANCE + power - 2;
        for (size_t i = 0; i < n; i++) {
            arb_pow_ui(x, (arb_srcptr)(y + i) + part, power, prec);
            arb_add(moment, moment, x, prec);
        }
        arb_div_ui(moment, moment, n, prec);
        if (power > 2) {
            arb_rsqrt(x, out + VARIANCE, prec);
            arb_pow_ui(x, x, power, prec);
            arb_mul(moment, moment, x, prec);
        }
    }
    arb_sub_ui(x, out + KURTOSIS, 3, prec);
    arb_sqr(x, x, prec);
    arb_mul_2exp_si(x, x, -2);
    arb_addmul(x, out + SKEWNESS, out + SKEWNESS, prec);
    arb_mul_ui(x, x, n, prec);
    arb_div_ui(out + STATISTIC, x, 6, prec);
    arb_div_si(x, out + STATISTIC, -2, prec);
    arb_exp(out + P, x, prec);
}

/* A variance that is negligible beside this is taken as that of constant samples. */
static void constant_level(mag_t level, acb_srcptr y, size_t n) {
    tp_ref_largest(level, y, (slong)n);
    mag_mul(level, level, level);
    mag_mul_2exp_si(level, level, -200);
}

static tp_status test_column(tp_context *ctx, const tp_array *column, slong prec,
                             tp_result *result) {
    static const char *const keys[NORMALITY] = {NULL, "skewness", "kurtosis", "statistic", "p"};
    const size_t n = tp_column_count(column);
    acb_ptr y = tp_ref_column(ctx, column, false, prec);
    TP_HAVE(y);
    TP_ARBS(ctx, test, NORMALITY);
    TP_MAG(level);
    constant_level(level, y, n);
    centre(y, n, prec);
    jarque_bera(test, y, n, 0, prec);
    if (tp_ref_negligible(ctx, test + VARIANCE, level))
        return tp_no_scatter(ctx, "samples");
    TP_TRY(tp_result_put_number(ctx, result, "count", TP_INTEGER, (double)n));
    for (size_t i = SKEWNESS; i < NORMALITY; i++)
        TP_TRY(tp_ref_put_scalar(ctx, result, keys[i], test + i, true, 1));
    return TP_OK;
}

/* rho_k = <y[i] conj y[i - k]>/power, Q = 2 n (n + 1) sum |rho_k|^2/(n - k), and for h lags
 * p = exp(-Q/2) times the sum of (Q/2)^k/k! over k < h. */
static void test_whiteness(arb_t Q, arb_t p, acb_ptr rho, size_t lags, acb_srcptr y, size_t n,
                           const arb_t power, slong prec) {
    TP_ACB(earlier);
    TP_ARB(x);
    for (size_t k = 1; k <= lags; k++, rho++) {
        for (size_t i = k; i < n; i++) {
            acb_conj(earlier, y + i - k);
            acb_addmul(rho, y + i, earlier, prec);
        }
        acb_div_ui(rho, rho, n, prec);
        acb_div_arb(rho, rho, power, prec);
        tp_ref_abs2(x, rho, prec);
        arb_div_ui(x, x, n - k, prec);
        arb_addmul_ui(Q, x, n * (n + 1), prec);
    }
    arb_neg(x, Q);
    arb_exp(x, x, prec);
    for (size_t k = 1; k <= lags; k++) {
        arb_add(p, p, x, prec);
        arb_mul(x, x, Q, prec);
        arb_div_ui(x, x, k, prec);
    }
    arb_mul_2exp_si(Q, Q, 1);
}

/* Mauchly's test: with c = |<y^2>|/<|y|^2>, p = (1 - c^2)^((n - 2)/2) exactly. */
static void test_channels(arb_t c, arb_t p, acb_t square, acb_srcptr y, size_t n, const arb_t power,
                          slong prec) {
    acb_dot(square, NULL, 0, y, 1, y, 1, (slong)n, prec);
    acb_div_ui(square, square, n, prec);
    acb_abs(c, square, prec);
    arb_div(c, c, power, prec);
    arb_one(p);
    arb_submul(p, c, c, prec);
    arb_sqrtpos(p, p, prec);
    arb_pow_ui(p, p, n - 2, prec);
}

static tp_status put_tests(tp_context *ctx, arb_srcptr statistic, arb_srcptr p, const bool *applies,
                           double level, slong prec, tp_result *result) {
    double passed[TP_NOISE_TESTS];
    TP_ARB(threshold);
    TP_MAG(one);
    tp_ref_option(threshold, level, prec);
    mag_one(one);
    for (size_t i = 0; i < TP_NOISE_TESTS; i++) {
        bool below = false;
        if (applies[i])
            TP_TRY(tp_ref_less(ctx, p + i, threshold, "whether a test passes", &below));
        passed[i] = applies[i] ? (double)!below : NAN;
    }
    const tp_extent rows = TP_VECTOR(TP_NOISE_TESTS);
    TP_TRY(tp_put_noise_verdicts(ctx, passed, result));
    TP_TRY(TP_REF_PUT(ctx, result, "tests.statistic", rows, .reals = statistic, .scale = one,
                      .applies = applies));
    return TP_REF_PUT(ctx, result, "tests.p", rows, .reals = p, .scale = one, .applies = applies);
}

/* From the channels' variances a and b, and <y^2>, whose imaginary part is twice their covariance.
 */
static tp_status put_channels(tp_context *ctx, const arb_t a, const arb_t b, const acb_t square,
                              const bool *varies, size_t n, slong prec, tp_result *result) {
    TP_ARB(x);
    arb_add(x, a, b, prec);
    arb_mul_ui(x, x, n, prec);
    arb_div_ui(x, x, 2 * (n - 1), prec);
    arb_sqrt(x, x, prec);
    TP_TRY(tp_ref_put_scalar(ctx, result, "sigma", x, true, 0));
    arb_div(x, a, b, prec);
    TP_TRY(tp_ref_put_scalar(ctx, result, "variance_ratio", x, varies[1], 1));
    arb_mul(x, a, b, prec);
    arb_rsqrt(x, x, prec);
    arb_mul(x, x, acb_imagref(square), prec);
    arb_mul_2exp_si(x, x, -1);
    return tp_ref_put_scalar(ctx, result, "correlation", x, varies[0] && varies[1], 1);
}

tp_status tp_ref_diagnostics(tp_context *ctx, const tp_input *input, const void *untyped,
                             tp_result *result) {
    const tp_diagnostics_options *options = untyped;
    const slong prec = tp_ref_precision(ctx);
    const size_t n = options->tail;
    if (n == 0)
        return test_column(ctx, input->x, prec, result);
    TP_ACBS(ctx, y, n);
    TP_ACBS(ctx, Y, n);
    TP_ACBS(ctx, rho, options->lags);
    TP_ARBS(ctx, normal, TP_NORMALITY_TESTS * NORMALITY);
    TP_ARBS(ctx, statistic, TP_NOISE_TESTS);
    TP_ARBS(ctx, p, TP_NOISE_TESTS);
    TP_MAG(level);
    tp_ref_load((arb_ptr)y, &input->signal->samples, 2 * (tp_acquired_points(input->signal) - n),
                2 * n, prec);
    constant_level(level, y, n);
    centre(y, n, prec);
    acb_dft(Y, y, (slong)n, prec);
    centre(Y + 1, n - 1, prec);
    bool applies[TP_NOISE_TESTS] = {[TP_WHITENESS_TEST] = true, [TP_CHANNELS_TEST] = true};
    for (size_t i = 0; i < TP_NORMALITY_TESTS; i++) {
        arb_ptr test = normal + i * NORMALITY;
        jarque_bera(test, i < 2 ? y : Y + 1, i < 2 ? n : n - 1, i % 2, prec);
        applies[i] = !tp_ref_negligible(ctx, test + VARIANCE, level);
        arb_set(statistic + i, test + STATISTIC);
        arb_set(p + i, test + P);
    }
    if (!applies[0] && !applies[1])
        return tp_no_scatter(ctx, "points of the tail");
    TP_ARB(power);
    TP_ACB(square);
    arb_add(power, normal + VARIANCE, normal + NORMALITY + VARIANCE, prec);
    test_whiteness(statistic + TP_WHITENESS_TEST, p + TP_WHITENESS_TEST, rho, options->lags, y, n,
                   power, prec);
    test_channels(statistic + TP_CHANNELS_TEST, p + TP_CHANNELS_TEST, square, y, n, power, prec);
    TP_TRY(put_channels(ctx, normal + VARIANCE, normal + NORMALITY + VARIANCE, square, applies, n,
                        prec, result));
    mag_one(level);
    TP_TRY(TP_REF_PUT(ctx, result, "autocorrelation", TP_VECTOR(options->lags), .complexes = rho,
                      .scale = level));
    return put_tests(ctx, statistic, p, applies, options->level, prec, result);
}
