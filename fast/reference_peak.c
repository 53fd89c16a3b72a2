#include "core/methods/reference_peak.h"

#include "fast/accuracy.h"
#include "fast/dense.h"
#include "fast/fft.h"
#include "fast/modulate.h"

#include <math.h>

typedef struct {
    double bin, error; /* of the vertex */
    double height;
    double rival; /* the tallest other maximum that rounding could have let in */
} peak;

/* The tallest local maximum of |spectrum| among the bins `low` to `high`, counted from 0 Hz.
 * `noise` is the rounding of a bin, and `slack` that of the two limits. */
static peak tallest_peak(const double complex *spectrum, long length, double low, double high,
                         double noise, double slack) {
    peak best = {0};
    for (long m = -length / 2; m < length / 2; m++) {
        const double outside = fmax(low - (double)m, (double)m - high);
        if (outside > slack)
            continue;
        const double before = cabs(spectrum[(m - 1 + length) % length]);
        const double here = cabs(spectrum[(m + length) % length]);
        const double after = cabs(spectrum[(m + 1 + length) % length]);
        if (before >= here || here < after)
            continue;
        if (outside > -slack || here <= best.height)
            best.rival = fmax(best.rival, here);
        if (outside > 0 || here <= best.height)
            continue;
        const double curvature = before - 2 * here + after;
        best = (peak){(double)m + (before - after) / (2 * curvature), 4 * noise / -curvature, here,
                      fmax(best.rival, best.height)};
    }
    if (best.rival >= best.height - noise)
        best.error = high - low;
    return best;
}

tp_status tp_fast_reference_peak(tp_context *ctx, const tp_input *input, const void *untyped,
                                 tp_result *result) {
    const tp_reference_options *options = untyped;
    const tp_acquisition *acquisition = input->signal->acquisition;
    const size_t N = input->signal->points, length = TP_PEAK_FILLING * N;
    const double mhz = tp_acquisition_get(acquisition, TP_FREQUENCY_MHZ);
    const double centre = tp_acquisition_get(acquisition, TP_CENTRE_PPM);
    const double bins_per_hz = (double)length * tp_acquisition_get(acquisition, TP_DWELL_S);
    const double target = (centre - options->reference_ppm) * mhz * bins_per_hz;
    const double reach = options->window_ppm * mhz * bins_per_hz;
    const double slack = TP_FAST_ROUNDING * mhz * bins_per_hz *
                         (fabs(centre) + fabs(options->reference_ppm) + options->window_ppm);
    tp_fast_samples samples;
    TP_TRY(tp_fast_load(ctx, input->signal, &samples));
    TP_NEW(ctx, double complex, filled, length);
    TP_NEW(ctx, double complex, spectrum, length);
    memcpy(filled, samples.c, N * sizeof *filled);
    TP_TRY(tp_fast_fft(ctx, length, FFTW_FORWARD, filled, spectrum));
    const double noise = TP_FAST_ROUNDING * sqrt((double)N) * tp_fast_norm(N, samples.c);
    const peak found =
        tallest_peak(spectrum, (long)length, target - reach, target + reach, noise, slack);
    if (found.height == 0)
        return tp_no_peak(ctx, options);
    const tp_modulate_options shift = {.shift_hz = (target - found.bin) / bins_per_hz};
    TP_TRY(tp_result_put_number(ctx, result, "shift_hz", TP_REAL, shift.shift_hz));
    return tp_fast_put_modulated(ctx, input->signal, &shift, (found.error + slack) / bins_per_hz,
                                 result);
}
