#include "core/methods/rice.h"
#include "fast/branch.h"
#include "fast/rice_law.h"

#include <math.h>

tp_status tp_fast_rice_ecm(tp_context *ctx, const tp_input *input, const void *untyped,
                           tp_result *result) {
    const tp_rice_ecm_options *options = untyped;
    tp_fast_magnitudes m;
    TP_TRY(tp_fast_load_magnitudes(ctx, input->x, &m));
    if (m.variance == 0)
        return tp_no_scatter(ctx, "magnitudes");
    const double start = hypot(options->mu1, options->mu2);
    double r = start > 0 ? ldexp(start, -m.exponent) : m.m1, change = 0;
    double sigma2 =
        options->start_sigma2 > 0 ? ldexp(options->start_sigma2, -2 * m.exponent) : m.variance;
    double error = 0; /* of r, relative */
    for (size_t step = 0; step < options->iterations; step++) {
        TP_TRY(tp_progress(ctx, "ECM", (double)step / (double)options->iterations));
        const double beta = r / sigma2;
        const tp_fast_rice_means a = tp_fast_rice_means_at(&m, beta);
        error = error * (1 + r * beta) * beta * a.slope / a.ratio + TP_FAST_ROUNDING;
        change = fabs(a.ratio - r) / a.ratio;
        r = a.ratio;
        /* (m2 - r^2)/2, without its cancellation. */
        sigma2 = (m.variance + a.deficit * (m.m1 + r)) / 2;
    }
    TP_TRY(tp_fast_report_error(ctx, result, "the estimates",
                                error + TP_FAST_RICE_ROUNDING + DBL_EPSILON * r / sqrt(sigma2)));
    TP_TRY(tp_result_put_number(ctx, result, "count", TP_INTEGER, (double)m.count));
    TP_TRY(TP_FAST_PUT_SCALARS(
        ctx, result, m.exponent, {"mu1", start > 0 ? r * (options->mu1 / start) : r, 1},
        {"mu2", start > 0 ? r * (options->mu2 / start) : 0, 1}, {"r", r, 1}, {"sigma2", sigma2, 2},
        {"log_likelihood", tp_fast_rice_log_likelihood(&m, r, sigma2), 0}));
    return tp_warn_of_ecm(ctx, change, result);
}
