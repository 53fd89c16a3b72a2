#include "fast/bootstrap.h"
#include "fast/branch.h"

#include <math.h>

tp_status tp_fast_phase_magnitude(tp_context *ctx, const tp_input *input, const void *untyped,
                                  tp_result *result) {
    const tp_phase_magnitude_options *options = untyped;
    const size_t n = tp_column_count(input->x);
    double complex *y;
    int exponent;
    TP_TRY(tp_fast_column(ctx, input->x, options->polar, &y, &exponent));
    long double logs = 0;
    double rounding = 0;
    for (size_t i = 0; i < n; i++) {
        const double angle = options->polar ? fabs(input->x->entries.values[2 * i + 1]) : 0;
        logs += y[i] == 0 ? NAN : log(cabs(y[i]));
        rounding = fmax(rounding, cabs(y[i]) * (TP_FAST_ROUNDING + DBL_EPSILON * angle));
    }
    double *r, *sigma2;
    TP_TRY(tp_result_put_number(ctx, result, "count", TP_INTEGER, (double)n));
    TP_TRY(tp_fast_put_estimates(ctx, &(tp_fast_rows){{NULL, 1}, n, y, exponent, rounding},
                                 TP_BOOTSTRAP_OF(options), result, &r, &sigma2));
    const double v = *sigma2;
    const double maximum = (double)logs - (double)n * (log(2 * M_PI * v) + 1 + exponent * M_LN2);
    return TP_FAST_PUT_SCALARS(ctx, result, exponent, {"snr", *r / sqrt(v), 0},
                               {"log_likelihood", maximum, 0}, {"information.r", 1 / v, -2},
                               {"information.psi", *r * *r / v, 0},
                               {"information.sigma2", 1 / (v * v), -4});
}
