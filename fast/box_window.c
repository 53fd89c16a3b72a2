#include "fast/branch.h"
#include "fast/dense.h"
#include "fast/modulate.h"
#include "fast/spectrum.h"

tp_status tp_fast_box_window(tp_context *ctx, const tp_input *input, const void *untyped,
                             tp_result *result) {
    const tp_box_window_options *options = untyped;
    const size_t N = options->zero_fill;
    tp_fast_samples samples;
    tp_region region;
    double complex *spectrum, *c;
    bool *inside;
    TP_TRY(tp_region_parse(ctx, input->signal, options->ppm_range, options->hz_range, &region));
    TP_TRY(tp_fast_region_bins(ctx, &region, N, &inside));
    TP_TRY(tp_fast_load(ctx, input->signal, &samples));
    TP_TRY(tp_fast_on_grid(ctx, samples.c, samples.points, N, FFTW_FORWARD, &spectrum));
    const double whole = tp_fast_norm(N, spectrum);
    for (size_t m = 0; m < N; m++)
        spectrum[m] = inside[m] ? spectrum[m] : 0;
    TP_TRY(tp_fast_on_grid(ctx, spectrum, N, N, FFTW_BACKWARD, &c));
    TP_TRY(tp_fast_put_grid(ctx, &samples, N, result));
    TP_TRY(tp_fast_put_spectrum(ctx, "spectrum.windowed", spectrum, N, samples.scale, result));
    TP_TRY(tp_fast_put_samples(ctx, c, N, samples.scale / (double)N, result));
    /* The rounding of what was cut away stays behind. */
    return tp_fast_report_error(ctx, result, "the windowed signal",
                                whole == 0 ? 0
                                           : TP_FAST_ROUNDING * whole / tp_fast_norm(N, spectrum));
}
