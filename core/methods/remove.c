#include "core/methods/remove.h"

#include "core/checks.h"
#include "core/method.h"

enum { DEFAULT_ORDER = 25 };

static const tp_option OPTIONS[] = {
    TP_TEXT_OPTION(tp_remove_options, remove_ppm, "LO:HI",
                   "subtract the HSVD lines in this band; may be repeated"),
    TP_TEXT_OPTION(tp_remove_options, remove_hz, "LO:HI", "the same in Hz"),
    TP_COUNT_OPTION(tp_remove_options, order, "K", 1, TP_MAX_ORDER,
                    "lines that HSVD fits to the whole spectrum (default 25)"),
    TP_ROWS_OPTION(tp_remove_options),
    {0},
};

tp_status tp_removal_init(tp_context *ctx, const tp_signal *signal,
                          const tp_remove_options *options, tp_removal *removal) {
    const size_t N = tp_acquired_points(signal);
    *removal = (tp_removal){.acquired = tp_first_samples(signal, N)};
    removal->columns = N >= options->rows ? N - options->rows + 1 : 0;
    removal->rcond = tp_default_rcond(ctx, &removal->acquired, options->rows, removal->columns);
    TP_TRY(tp_bands_parse(ctx, "--remove-ppm", options->remove_ppm, &removal->ppm));
    return tp_bands_parse(ctx, "--remove-hz", options->remove_hz, &removal->hz);
}

tp_status tp_put_removed(tp_context *ctx, size_t removed, size_t lines, tp_result *result) {
    TP_TRY(tp_result_put_number(ctx, result, "removed_lines", TP_INTEGER, (double)removed));
    if (removed > 0 || lines == 0)
        return TP_OK;
    return tp_result_warn(ctx, result, "none of the %zu lines lies in a band: nothing was removed",
                          lines);
}

static tp_status prepare(tp_context *ctx, const tp_input *input, void *untyped) {
    tp_remove_options *options = untyped;
    tp_removal removal;
    if (!options->remove_ppm && !options->remove_hz)
        return TP_FAIL(ctx, TP_INVALID, "removal needs a band: give --remove-ppm or --remove-hz");
    TP_TRY(tp_removal_init(ctx, input->signal, options, &removal));
    TP_TRY(tp_check_dwell(ctx, input->signal->acquisition));
    if (options->remove_ppm)
        TP_TRY(tp_check_ppm_axis(ctx, input->signal->acquisition, "--remove-ppm"));
    const size_t N = removal.acquired.points;
    if (N == 0) /* such as a masked voxel: it stays zero */
        return TP_OK;
    TP_TRY(tp_choose_rows(ctx, &removal.acquired, &options->rows));
    const size_t L = options->rows, M = N - L + 1;
    if (options->order == 0)
        options->order = TP_MAX(TP_MIN(TP_MIN(L, M) / 2, DEFAULT_ORDER), 1);
    TP_TRY(tp_check_hankel_order(ctx, N, L, options->order));
    return tp_context_digits(ctx) > 0 ? tp_check_entries(ctx, L, M, "lower --rows or --points")
                                      : TP_OK;
}

const tp_method_entry tp_family_remove[] = {
    {.about = {"remove", "process", "water or lipid removal by HSVD", TP_TAKES_SIGNAL, OPTIONS},
     .options_size = sizeof(tp_remove_options),
     .prepare = prepare,
     .kernel = TP_KERNEL_remove},
    {.about = {0}},
};

tp_status tp_remove(tp_context *ctx, const tp_signal *signal, const tp_remove_options *options,
                    tp_result **result) {
    return tp_method_run(ctx, tp_family_remove, TP_INPUT(.signal = signal), options, result);
}
