#include "fast/modulate.h"

#include "fast/accuracy.h"
#include "fast/branch.h"
#include "fast/zoom.h"

#include <math.h>

tp_status tp_fast_put_samples(tp_context *ctx, const double complex *c, size_t points, double scale,
                              tp_result *result) {
    tp_field *field;
    TP_TRY(tp_result_add(ctx, result, "samples", TP_COMPLEX, TP_VECTOR(points), &field));
    for (size_t n = 0; n < points; n++) {
        field->values[2 * n] = scale * creal(c[n]) + 0.0; /* no negative zeros */
        field->values[2 * n + 1] = scale * cimag(c[n]) + 0.0;
    }
    const size_t bad = tp_first_nonfinite(field->values, 2 * points);
    if (bad < 2 * points)
        return TP_FAIL(ctx, TP_INVALID, "sample %zu overflows", bad / 2);
    return TP_OK;
}

tp_status tp_fast_put_processed(tp_context *ctx, const double complex *c, size_t points,
                                double scale, double relative_error, tp_result *result) {
    TP_TRY(tp_fast_put_samples(ctx, c, points, scale, result));
    return tp_fast_report_error(ctx, result, "the samples", relative_error);
}

tp_status tp_fast_put_modulated(tp_context *ctx, const tp_signal *signal,
                                const tp_modulate_options *options, double shift_error,
                                tp_result *result) {
    const long double dt = tp_acquisition_get(signal->acquisition, TP_DWELL_S);
    const long double t0 = tp_acquisition_get(signal->acquisition, TP_BEGIN_TIME_S);
    const double from_ppm =
        options->shift_ppm == 0
            ? 0
            : options->shift_ppm * tp_acquisition_get(signal->acquisition, TP_FREQUENCY_MHZ);
    shift_error += DBL_EPSILON * (fabs(options->shift_hz) + fabs(from_ppm));
    const double *parts = signal->samples.values;
    TP_NEW(ctx, double complex, c, signal->points);
    double largest = 0, error = 0;
    for (size_t n = 0; n < signal->points; n++) {
        if (parts[2 * n] == 0 && parts[2 * n + 1] == 0)
            continue;
        const long double t = t0 + dt * (long double)n, turns = (options->shift_hz - from_ppm) * t;
        const long double lorentz = M_PI * options->lorentz_hz * t;
        const long double width = M_PI * options->gauss_hz * t, gauss = width * width / (4 * M_LN2);
        const double complex turn = tp_fast_turn(turns);
        c[n] = (double complex)(expl(-lorentz - gauss) * turn *
                                (parts[2 * n] + I * (long double)parts[2 * n + 1]));
        const double size = cabs(c[n]);
        largest = fmax(largest, size);
        error = fmax(error, size * (double)(TP_FAST_ROUNDING * (1 + fabsl(lorentz) + gauss) +
                                            2 * M_PI * shift_error * fabsl(t)));
    }
    return tp_fast_put_processed(ctx, c, signal->points, 1, largest > 0 ? error / largest : 0,
                                 result);
}

tp_status tp_fast_modulate(tp_context *ctx, const tp_input *input, const void *options,
                           tp_result *result) {
    return tp_fast_put_modulated(ctx, input->signal, options, 0, result);
}
