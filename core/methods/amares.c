#include "core/checks.h"
#include "core/tied.h"

static const tp_option OPTIONS[] = {
    TP_FREE_SHAPE_OPTIONS(tp_amares_options),
    TP_TIED_OPTIONS(tp_amares_options),
    {0},
};

static const tp_option RIGID_OPTIONS[] = {TP_TIED_OPTIONS(tp_amares_options), {0}};

static tp_status prepare(tp_context *ctx, const tp_input *input, void *options) {
    return tp_tied_prepare(ctx, input, options);
}

static tp_status prepare_rigid(tp_context *ctx, const tp_input *input, void *untyped) {
    tp_amares_options *options = untyped;
    TP_TRY(tp_check_signal(ctx, input->signal));
    if (options->lineshape != TP_LINESHAPE_TABLE || options->search != TP_SEARCH_SHIFT)
        return TP_FAIL(ctx, TP_INVALID, "lothgren has no choice of lineshape or search");
    if (options->max_shift_hz == 0)
        options->max_shift_hz = 0.5 / tp_acquisition_get(input->signal->acquisition, TP_DWELL_S);
    return tp_tied_prepare(ctx, input, options);
}

static tp_status fit_free(tp_context *ctx, const tp_input *input, const void *options,
                          tp_result *result) {
    return tp_tied_fit(ctx, input, options, false, result);
}

static tp_status fit_rigid(tp_context *ctx, const tp_input *input, const void *options,
                           tp_result *result) {
    return tp_tied_fit(ctx, input, options, true, result);
}

const tp_method_entry tp_family_amares[] = {
    {.about = {"amares", "fit", "least squares with the ties and bounds of a prior table",
               TP_TAKES_SIGNAL, OPTIONS, TP_NEEDS_PRIOR | TP_USES_SIGNALS},
     .options_size = sizeof(tp_amares_options),
     .prepare = prepare,
     .compose = fit_free},
    {.about = {"lothgren", "fit", "real amplitudes of a table's lines, with one phase and shift",
               TP_TAKES_SIGNAL, RIGID_OPTIONS, TP_NEEDS_PRIOR | TP_USES_SIGNALS},
     .options_size = sizeof(tp_amares_options),
     .prepare = prepare_rigid,
     .compose = fit_rigid},
    {.about = {0}},
};

tp_status tp_amares(tp_context *ctx, const tp_signal *signal, const tp_prior *prior,
                    const tp_amares_options *options, tp_fit **fit) {
    return tp_amares_series(ctx, &signal, 1, prior, options, fit);
}

tp_status tp_amares_series(tp_context *ctx, const tp_signal *const *signals, size_t count,
                           const tp_prior *prior, const tp_amares_options *options, tp_fit **fit) {
    tp_input input = tp_input_of_signals(signals, count);
    input.prior = prior;
    return tp_method_run(ctx, tp_family_amares, &input, options, fit);
}

tp_status tp_lothgren(tp_context *ctx, const tp_signal *signal, const tp_prior *prior,
                      const tp_amares_options *options, tp_fit **fit) {
    return tp_method_run(ctx, tp_family_amares + 1, TP_INPUT(.signal = signal, .prior = prior),
                         options, fit);
}
