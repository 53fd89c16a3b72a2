#include "fast/lines.h"

#include <math.h>

double tp_fast_ppm(const tp_acquisition *acquisition, double hz) {
    return tp_acquisition_get(acquisition, TP_CENTRE_PPM) -
           hz / tp_acquisition_get(acquisition, TP_FREQUENCY_MHZ);
}

tp_side tp_fast_side(double growth) {
    if (fabs(growth) <= ldexp(1, TP_CIRCLE_EXPONENT))
        return TP_ON_CIRCLE;
    return growth < 0 ? TP_INSIDE : TP_OUTSIDE;
}

tp_status tp_fast_add_column(tp_context *ctx, tp_result *result, const char *key, size_t count,
                             double **values) {
    tp_field *field;
    TP_TRY(tp_result_add(ctx, result, key, TP_REAL, TP_VECTOR(count), &field));
    *values = field->values;
    return TP_OK;
}

tp_status tp_fast_put_table(tp_context *ctx, const char *table, const tp_line *lines, size_t count,
                            tp_result *result) {
    for (tp_parameter p = 0; p < TP_PARAMETERS; p++) {
        char key[TP_KEY_SIZE];
        double *values;
        TP_TRY(tp_fast_add_column(ctx, result, tp_parameter_column(table, p, key), count, &values));
        for (size_t k = 0; k < count; k++)
            values[k] = ((const double *)lines)[TP_PARAMETERS * k + p];
    }
    return TP_OK;
}

/* A late first sample magnifies each amplitude by exp(d t0). */
static tp_status warn_of_overflow(tp_context *ctx, const tp_line *lines, size_t count,
                                  tp_result *result) {
    size_t lost = 0;
    for (size_t k = 0; k < count; k++)
        lost += !isfinite(lines[k].amplitude);
    if (lost == 0)
        return TP_OK;
    return tp_result_warn(ctx, result,
                          "%zu of the %zu amplitudes at t = 0 %s beyond the range of double: check "
                          "--begin-time",
                          lost, count, lost == 1 ? "is" : "are");
}

tp_status tp_fast_put_parameters(tp_context *ctx, const tp_acquisition *acquisition,
                                 const tp_line *lines, size_t count, tp_result *result) {
    TP_TRY(warn_of_overflow(ctx, lines, count, result));
    TP_TRY(tp_fast_put_table(ctx, "lines", lines, count, result));
    double *linewidth, *ppm;
    TP_TRY(tp_fast_add_column(ctx, result, "lines.linewidth_hz", count, &linewidth));
    for (size_t k = 0; k < count; k++)
        linewidth[k] = lines[k].damping_per_s / M_PI;
    if (!tp_acquisition_is_set(acquisition, TP_FREQUENCY_MHZ))
        return TP_OK;
    TP_TRY(tp_fast_add_column(ctx, result, "lines.ppm", count, &ppm));
    for (size_t k = 0; k < count; k++)
        ppm[k] = tp_fast_ppm(acquisition, lines[k].frequency_hz);
    return TP_OK;
}
