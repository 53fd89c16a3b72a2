/* The inverse DFT of the bins that lie in the region. */
#include "ref/branch.h"
#include "ref/input.h"
#include "ref/modulate.h"
#include "ref/spectrum.h"

tp_status tp_ref_box_window(tp_context *ctx, const tp_input *input, const void *untyped,
                            tp_result *result) {
    const tp_box_window_options *options = untyped;
    const tp_signal *signal = input->signal;
    const slong prec = tp_ref_sample_precision(ctx);
    const size_t N = options->zero_fill;
    tp_region region;
    bool *inside;
    acb_ptr spectrum, c = tp_ref_samples(ctx, signal, 0, prec);
    TP_HAVE(c);
    TP_TRY(tp_region_parse(ctx, signal, options->ppm_range, options->hz_range, &region));
    TP_TRY(tp_ref_region_bins(ctx, &region, N, prec, &inside));
    TP_TRY(tp_ref_dft(ctx, c, signal->points, N, prec, &spectrum));
    TP_ACBS(ctx, rows, N);
    TP_ACBS(ctx, windowed, N);
    for (size_t row = 0; row < N; row++) {
        acb_ptr bin = spectrum + tp_bin_of_row(row, N);
        if (!inside[bin - spectrum])
            acb_zero(bin);
        acb_set(rows + row, bin);
    }
    acb_dft_inverse(windowed, spectrum, (slong)N, prec);

    /* Nothing may be left, so the input sets the scale. */
    TP_MAG(scale);
    tp_ref_largest(scale, c, (slong)signal->points);
    TP_TRY(tp_ref_put_grid(ctx, signal, N, prec, result));
    TP_TRY(TP_REF_PUT(ctx, result, "spectrum.windowed", TP_VECTOR(N), .complexes = rows,
                      .scale = scale));
    return tp_ref_put_processed(ctx, windowed, N, scale, result);
}
