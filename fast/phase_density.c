#include "fast/branch.h"
#include "fast/column.h"
#include "fast/phase_law.h"

#include <math.h>
#include <truepole/likelihood.h>

/* `moved` is what rounding the input does to the log. Where the density underflows, the log counts.
 */
static double put_density(tp_field *const *pair, size_t i, double log_pdf, double moved) {
    pair[0]->values[i] = exp(log_pdf);
    pair[1]->values[i] = isfinite(log_pdf) ? log_pdf : NAN;
    if (!isfinite(log_pdf))
        return 0;
    const double error = moved + TP_FAST_ROUNDING * (8 + fabs(log_pdf));
    return exp(log_pdf) > 0 ? error : error / fabs(log_pdf);
}

tp_status tp_fast_phase_density(tp_context *ctx, const tp_input *input, const void *untyped,
                                tp_result *result) {
    static const char *const keys[] = {"points.joint_pdf", "points.joint_log_pdf",
                                       "points.marginal_pdf", "points.marginal_log_pdf"};
    const tp_density_options *options = untyped;
    const size_t count = tp_column_count(input->x);
    const double sigma = sqrt(options->sigma2), snr = options->r / sigma;
    tp_field *column[TP_LENGTH(keys)];
    for (size_t c = 0; c < TP_LENGTH(keys); c++)
        TP_TRY(tp_result_add(ctx, result, keys[c], TP_REAL, TP_VECTOR(count), &column[c]));
    double error = 0;
    for (size_t i = 0; i < count; i++) {
        const double *pair = input->x->entries.values + 2 * i;
        const double complex y = pair[0] + I * pair[1];
        const double z = (options->polar ? pair[0] : cabs(y)) / sigma;
        const double theta = options->polar ? pair[1] : tp_fast_angle(y);
        const double d = theta - options->psi, half = z > 0 ? sin(d / 2) : 0;
        const double turn = TP_FAST_ROUNDING * (1 + fabs(theta) + fabs(options->psi));
        const double distance2 = (z - snr) * (z - snr) + 4 * z * snr * half * half;
        const double joint = log(z / (2 * M_PI * sigma)) - distance2 / 2;
        const double marginal = isnan(d) ? NAN : tp_fast_phase_law_at(snr, cos(d), sin(d)).log_pdf;
        const double shift = turn * (z + snr), swing = turn * snr;
        error = fmax(error, put_density(column, i, joint, shift * (sqrt(distance2) + shift)));
        error = fmax(error, put_density(column + 2, i, marginal,
                                        swing * (1 + 2 * snr * fabs(sin(d / 2)) + swing)));
    }
    return tp_fast_report_error(ctx, result, "the densities", error);
}
