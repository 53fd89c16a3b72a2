#include "core/input.h"
#include "fast/accuracy.h"
#include "fast/branch.h"

#include <math.h>
#include <truepole/synth.h>

/* Powers are stepped in long double and recomputed this often, which keeps each sample within
 * about one rounding of its true value, however long the signal. */
enum { REFRESH = 64 };

static const long double TURN = 6.283185307179586476925286766559005768L;

/* exp(i phase + (-d + 2 pi i f) t) */
static long double complex exponential(tp_line line, long double phase, long double t) {
    const long double turns = line.frequency_hz * t;
    return cexpl(-line.damping_per_s * t + I * (phase + TURN * (turns - roundl(turns))));
}

tp_status tp_fast_synth(tp_context *ctx, const tp_input *input, const void *untyped,
                        tp_result *result) {
    const tp_synth_options *options = untyped;
    const tp_lines *lines = input->lines;
    const long double dt = tp_acquisition_get(lines->acquisition, TP_DWELL_S);
    const long double t0 = tp_acquisition_get(lines->acquisition, TP_BEGIN_TIME_S);
    TP_NEW(ctx, long double complex, z, lines->count);
    for (size_t k = 0; k < lines->count; k++)
        z[k] = exponential(tp_lines_get(lines, k), 0, dt);

    tp_field *samples;
    TP_TRY(tp_result_add(ctx, result, "samples", TP_COMPLEX, TP_VECTOR(options->points), &samples));
    double largest = 0, uncertainty = 0;
    for (size_t first = 0; first < options->points; first += REFRESH) {
        TP_TRY(tp_progress(ctx, "synth", (double)first / (double)options->points));
        const size_t count = TP_MIN(options->points - first, REFRESH);
        const long double t = t0 + dt * (long double)first;
        long double complex sum[REFRESH] = {0};
        double rounding = 0; /* of the parameters themselves, as it shows in the samples */
        for (size_t k = 0; k < lines->count; k++) {
            const tp_line line = tp_lines_get(lines, k);
            long double complex term = line.amplitude * exponential(line, line.phase_rad, t);
            const double rate = hypot(line.damping_per_s, 2 * M_PI * line.frequency_hz);
            rounding += cabs((double complex)term) * (1 + rate * (double)(fabsl(t) + dt * count));
            for (size_t i = 0; i < count; i++, term *= z[k])
                sum[i] += term;
        }
        uncertainty = fmax(uncertainty, DBL_EPSILON * rounding);
        for (size_t i = 0, n = first; i < count; i++, n++) {
            double noise[2] = {0}, *sample = samples->values + 2 * n;
            if (options->sigma > 0)
                tp_noise_pair(options->seed, options->stream, n, noise);
            sample[0] = (double)(creall(sum[i]) + (long double)options->sigma * noise[0]);
            sample[1] = (double)(cimagl(sum[i]) + (long double)options->sigma * noise[1]);
            if (tp_first_nonfinite(sample, 2) < 2)
                return TP_FAIL(ctx, TP_INVALID, "sample %zu overflows: a line grows too fast", n);
            largest = fmax(largest, fmax(fabs(sample[0]), fabs(sample[1])));
        }
    }
    return tp_fast_report_error(ctx, result, "the samples",
                                largest > 0 ? uncertainty / largest : 0);
}
