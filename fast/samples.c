#include "fast/samples.h"

#include <math.h>

double tp_fast_scale_of(const double *values, size_t count) {
    double largest = 0;
    for (size_t i = 0; i < count; i++)
        largest = TP_MAX(largest, fabs(values[i]));
    return largest > 0 ? ldexp(1, ilogb(largest)) : 1;
}

double tp_fast_normalise(double complex *c, size_t count) {
    const double scale = tp_fast_scale_of((const double *)c, 2 * count);
    for (size_t n = 0; n < count; n++)
        c[n] /= scale;
    return scale;
}

tp_status tp_fast_load(tp_context *ctx, const tp_signal *signal, tp_fast_samples *samples) {
    const double *parts = signal->samples.values;
    const double scale = tp_fast_scale_of(parts, 2 * signal->points);
    TP_NEW(ctx, double complex, c, signal->points);
    double power = 0;
    for (size_t n = 0; n < signal->points; n++) {
        c[n] = parts[2 * n] / scale + I * (parts[2 * n + 1] / scale);
        power = TP_MAX(power, tp_fast_abs2(c[n]));
    }
    *samples = (tp_fast_samples){signal, signal->points, c, scale, sqrt(power)};
    return TP_OK;
}
