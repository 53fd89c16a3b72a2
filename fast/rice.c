#include "core/methods/rice.h"
#include "fast/branch.h"
#include "fast/rice_law.h"

#include <math.h>

/* <z R(beta z)> - beta sigma2 is concave, so Newton's method falls to its root from the right. */
static tp_fast_rice_fit with_known_noise(const tp_fast_magnitudes *m, double sigma2) {
    const double doubt = TP_FAST_ROUNDING * m->m2 / fabs(m->m2 - 2 * sigma2);
    if (m->m2 <= 2 * sigma2)
        return (tp_fast_rice_fit){0, sigma2, doubt < 0.5 ? 0 : INFINITY};
    double r = m->m1, step = r;
    for (int i = 0; i < 200 && step > DBL_EPSILON * r; i++) {
        const tp_fast_rice_means a = tp_fast_rice_means_at(m, r / sigma2);
        step = (r - a.ratio) / (1 - a.slope / sigma2);
        if (!(fabs(step) < r))
            return (tp_fast_rice_fit){r, sigma2, INFINITY};
        r -= step;
    }
    return (tp_fast_rice_fit){r, sigma2, doubt};
}

static tp_status put_rayleigh(tp_context *ctx, const tp_fast_magnitudes *m, tp_result *result) {
    const double sigma2 = m->m2 / 2;
    TP_TRY(tp_fast_report_error(ctx, result, "the estimate", TP_FAST_ROUNDING));
    return TP_FAST_PUT_SCALARS(ctx, result, m->exponent, {"sigma2", sigma2, 2},
                               {"sd.sigma2", sigma2 / sqrt((double)m->count), 2},
                               {"log_likelihood", tp_fast_rice_log_likelihood(m, 0, sigma2), 0});
}

static tp_status put_fit(tp_context *ctx, const tp_fast_magnitudes *m, tp_fast_rice_fit fit,
                         bool known, tp_result *result) {
    const double sigma = sqrt(fit.sigma2), snr = fit.r / sigma, n = (double)m->count;
    double sd_r = NAN, sd_sigma2 = NAN;
    if (fit.r > 0) {
        const tp_fast_rice_law law = tp_fast_rice_law_at(snr);
        sd_r = sigma * sqrt((known ? 1 / law.rr : law.vv / law.determinant) / n);
        sd_sigma2 = known ? NAN : fit.sigma2 * sqrt(law.rr / law.determinant / n);
    }
    /* Rounding the samples moves their variance by snr roundings, and sd.r goes as snr^-3. */
    const double error = 3 * fit.error + TP_FAST_RICE_ROUNDING + (known ? 0 : snr * DBL_EPSILON);
    TP_TRY(tp_fast_report_error(ctx, result, "the estimates", error));
    return TP_FAST_PUT_SCALARS(
        ctx, result, m->exponent, {"r", fit.r, 1}, {"sigma2", fit.sigma2, 2}, {"snr", snr, 0},
        {"sd.r", sd_r, 1}, {"sd.sigma2", sd_sigma2, 2},
        {"log_likelihood", tp_fast_rice_log_likelihood(m, fit.r, fit.sigma2), 0},
        {"rayleigh.sigma2", m->m2 / 2, 2},
        {"rayleigh.log_likelihood", tp_fast_rice_log_likelihood(m, 0, m->m2 / 2), 0});
}

tp_status tp_fast_rice(tp_context *ctx, const tp_input *input, const void *untyped,
                       tp_result *result) {
    const tp_rice_options *options = untyped;
    tp_fast_magnitudes m;
    TP_TRY(tp_fast_load_magnitudes(ctx, input->x, &m));
    const double known =
        pow(ldexp(options->sigma, -m.exponent), 2) + ldexp(options->sigma2, -2 * m.exponent);
    tp_fast_rice_fit fit = {0};
    if (known > 0)
        fit = with_known_noise(&m, known);
    else if (!options->rayleigh && m.variance == 0)
        return tp_no_scatter(ctx, "magnitudes");
    else if (!options->rayleigh)
        TP_TRY(tp_fast_rice_search(ctx, &m, &fit));
    TP_TRY(tp_put_rice_status(ctx, options, m.count, fit.r == 0, result));
    return options->rayleigh ? put_rayleigh(ctx, &m, result)
                             : put_fit(ctx, &m, fit, known > 0, result);
}
