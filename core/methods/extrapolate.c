#include "core/methods/extrapolate.h"

#include "core/checks.h"

static const tp_option OPTIONS[] = {
    TP_COUNT_OPTION(tp_extrapolate_options, before, "B", 0, TP_MAX_POINTS,
                    "samples to put in front; the begin time moves back"),
    TP_COUNT_OPTION(tp_extrapolate_options, restore, "R", 0, TP_MAX_POINTS,
                    "first samples to leave out of the fit, and to replace"),
    TP_COUNT_OPTION(tp_extrapolate_options, after, "A", 0, TP_MAX_POINTS, "samples to append"),
    TP_LPSVD_OPTIONS(tp_extrapolate_options),
    {0},
};

tp_lpsvd_options tp_extrapolation_method(const tp_extrapolate_options *options) {
    return (tp_lpsvd_options){.order = options->order,
                              .sv_threshold = options->sv_threshold,
                              .prediction_order = options->prediction_order,
                              .direction = options->direction,
                              .sv_correction = options->sv_correction,
                              .root_selection = options->root_selection,
                              .rcond = options->rcond,
                              .engine = options->engine};
}

typedef struct {
    tp_signal *signal;
} owner;

static void release(void *slice) { tp_signal_free(((owner *)slice)->signal); }

tp_status tp_extrapolation_source(tp_context *ctx, const tp_signal *signal,
                                  const tp_extrapolate_options *options, const tp_signal **source) {
    owner *slice = tp_scratch_objects(ctx, 1, sizeof *slice, release);
    if (!slice)
        return TP_NO_MEMORY;
    TP_TRY(tp_signal_slice(ctx, signal, options->restore, signal->points - options->restore,
                           &slice->signal));
    *source = slice->signal;
    return TP_OK;
}

tp_status tp_extrapolation_put_counts(tp_context *ctx, const tp_lpsvd_options *method, size_t rank,
                                      size_t lines, tp_result *result) {
    if (lines == 0)
        return TP_FAIL(
            ctx, TP_SINGULAR,
            "there is no decaying line to continue; --root-selection subspace allows growing ones");
    TP_TRY(tp_lp_put_counts(ctx, method, rank, lines, result));
    return tp_result_put_number(ctx, result, "line_count", TP_INTEGER, (double)lines);
}

tp_status tp_extrapolation_overflows(tp_context *ctx, size_t sample) {
    return TP_FAIL(ctx, TP_INVALID,
                   "sample %zu overflows: a line grows too fast to be continued so far", sample);
}

static tp_status prepare(tp_context *ctx, const tp_input *input, void *untyped) {
    tp_extrapolate_options *options = untyped;
    const size_t N = input->signal->points, total = options->before + N + options->after;
    TP_TRY(tp_check_signal(ctx, input->signal));
    if (total == N && options->restore == 0)
        return TP_FAIL(ctx, TP_INVALID,
                       "there is nothing to do: give --before, --restore or --after");
    TP_TRY(tp_check_points(ctx, total));
    if (options->restore >= tp_acquired_points(input->signal))
        return TP_FAIL(ctx, TP_INVALID, "--restore %zu leaves no samples to fit", options->restore);
    tp_lpsvd_options method = tp_extrapolation_method(options);
    TP_TRY(tp_lp_prepare(ctx, input->signal, options->restore, &method));
    options->prediction_order = method.prediction_order;
    options->direction = method.direction;
    options->root_selection = method.root_selection;
    options->rcond = method.rcond;
    return TP_OK;
}

const tp_method_entry tp_family_extrapolate[] = {
    {.about = {"extrapolate", "extrapolate", "a signal continued by linear prediction",
               TP_TAKES_SIGNAL, OPTIONS},
     .options_size = sizeof(tp_extrapolate_options),
     .prepare = prepare,
     .kernel = TP_KERNEL_extrapolate},
    {.about = {0}},
};

tp_status tp_extrapolate(tp_context *ctx, const tp_signal *signal,
                         const tp_extrapolate_options *options, tp_result **result) {
    return tp_method_run(ctx, tp_family_extrapolate, TP_INPUT(.signal = signal), options, result);
}
