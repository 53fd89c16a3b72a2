#include "fast/bessel.h"
#include "fast/branch.h"
#include "fast/rice_law.h"

#include <math.h>
#include <truepole/likelihood.h>

enum { PDF, LOG_PDF, LOG_I0, RATIO, DEFICIT, COLUMNS };

/* In units of 2^exponent, which is near sigma. */
static tp_status put_law(tp_context *ctx, double r, double sigma2, int exponent,
                         tp_result *result) {
    const double sigma = sqrt(sigma2);
    const tp_fast_rice_law law = tp_fast_rice_law_at(r / sigma);
    return TP_FAST_PUT_SCALARS(ctx, result, exponent, {"moments.first", law.moments[0] * sigma, 1},
                               {"moments.second", law.moments[1] * sigma2, 2},
                               {"moments.third", law.moments[2] * sigma2 * sigma, 3},
                               {"moments.fourth", law.moments[3] * sigma2 * sigma2, 4},
                               {"variance", law.variance * sigma2, 2},
                               {"information.r", law.rr / sigma2, -2},
                               {"information.r_sigma2", law.rv / (sigma2 * sigma), -3},
                               {"information.sigma2", law.vv / (sigma2 * sigma2), -4});
}

tp_status tp_fast_rice_density(tp_context *ctx, const tp_input *input, const void *untyped,
                               tp_result *result) {
    static const char *const keys[COLUMNS] = {"points.pdf", "points.log_pdf", "points.log_i0",
                                              "points.bessel_ratio", "points.one_minus_ratio"};
    const tp_density_options *options = untyped;
    tp_fast_magnitudes m;
    tp_field *column[COLUMNS];
    TP_TRY(tp_fast_load_magnitudes(ctx, input->x, &m));
    for (size_t c = 0; c < COLUMNS; c++)
        TP_TRY(tp_result_add(ctx, result, keys[c], TP_REAL, TP_VECTOR(m.count), &column[c]));
    const int exponent = ilogb(options->sigma2) / 2;
    const double r = ldexp(options->r, -exponent), sigma2 = ldexp(options->sigma2, -2 * exponent);
    double error = TP_FAST_RICE_ROUNDING;
    for (size_t i = 0; i < m.count; i++) {
        const double z = ldexp(m.z[i], m.exponent - exponent), x = z * r / sigma2;
        const double log_pdf = log(z) - exponent * M_LN2 + tp_fast_rice_log_kernel(z, r, sigma2);
        const tp_bessel_ratio b = tp_fast_bessel_ratio(x);
        column[PDF]->values[i] = exp(log_pdf);
        column[LOG_PDF]->values[i] = z > 0 ? log_pdf : NAN;
        column[LOG_I0]->values[i] = tp_fast_log_i0(x);
        column[RATIO]->values[i] = b.ratio;
        column[DEFICIT]->values[i] = b.deficit;
        const double moved = TP_FAST_ROUNDING * (z + r) * (fabs(z - r) + DBL_EPSILON * r) / sigma2;
        error = fmax(error, exp(log_pdf) > 0 ? moved : moved / fabs(log_pdf));
    }
    TP_TRY(tp_fast_report_error(ctx, result, "the densities", error));
    return put_law(ctx, r, sigma2, exponent, result);
}
