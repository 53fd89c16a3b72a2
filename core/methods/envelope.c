#include "core/methods/envelope.h"

#include "core/checks.h"

static const char *const POLES[] = {"all", "damped", "genuine", NULL};

static const tp_option OPTIONS[] = {
    TP_PADE_ORDER_OPTION(tp_envelope_options),
    TP_VARIANT_OPTION(tp_envelope_options),
    TP_PADE_SOLVER_OPTIONS(tp_envelope_options),
    TP_NOISE_OPTION(tp_envelope_options),
    TP_PADE_STABILITY_OPTION(tp_envelope_options),
    TP_ZERO_FILL_OPTION(tp_envelope_options),
    TP_BINS_OPTION(tp_envelope_options),
    TP_REGION_OPTIONS(tp_envelope_options),
    TP_CHOICE_OPTION(tp_envelope_options, poles, POLES,
                     "which of those in the region make the parametric envelopes (default all)"),
    TP_FLAG_OPTION(tp_envelope_options, components, "add the spectrum of each kept pole to --json"),
    {0},
};

tp_status tp_envelope_plan_init(tp_context *ctx, const tp_signal *signal,
                                const tp_envelope_options *options, tp_envelope_plan *plan) {
    plan->pade = (tp_pade_options){.order = options->order,
                                   .variant = options->variant,
                                   .sigma = options->sigma,
                                   .stability = options->stability,
                                   .bounds = TP_OFF,
                                   .heights = true};
    TP_COPY_SOLVER(&plan->pade, options);
    TP_TRY(tp_zero_filled(ctx, signal, &(size_t){options->zero_fill}, &plan->signal));
    TP_TRY(tp_region_parse(ctx, signal, options->ppm_range, options->hz_range, &plan->region));
    plan->with_constant =
        options->variant == TP_PADE_MINUS && plan->region.whole && options->poles == TP_POLES_ALL;
    return tp_pade_prepare(ctx, plan->signal, &plan->pade);
}

tp_status tp_envelope_choose(tp_context *ctx, const tp_envelope_options *options, bool *kept,
                             size_t *count, tp_result *result) {
    const size_t K = tp_fit_count(result);
    tp_field *field;
    TP_TRY(tp_result_add(ctx, result, "lines.kept", TP_BOOLEAN, TP_VECTOR(K), &field));
    *count = 0;
    for (size_t k = 0; k < K; k++) {
        if (options->poles == TP_POLES_DAMPED)
            kept[k] &= strcmp(tp_result_text(result, "lines.side", k), "inside") == 0;
        if (options->poles == TP_POLES_GENUINE)
            kept[k] &= tp_fit_genuine(result, k);
        field->values[k] = kept[k];
        *count += kept[k];
    }
    if (*count == 0)
        return tp_result_warn(
            ctx, result, "none of the %zu poles is kept: the parametric envelopes are zero", K);
    if (!options->components)
        return TP_OK;
    return tp_check_entries(ctx, 2 * *count, options->bins, "lower --bins, or use --poles genuine");
}

static tp_status prepare(tp_context *ctx, const tp_input *input, void *untyped) {
    tp_envelope_options *options = untyped;
    tp_envelope_plan plan;
    TP_TRY(tp_envelope_plan_init(ctx, input->signal, options, &plan));
    options->order = plan.pade.order;
    options->stability = plan.pade.stability;
    TP_COPY_SOLVER(options, &plan.pade);
    options->zero_fill = plan.signal->points;
    if (options->bins == 0)
        options->bins = plan.signal->points;
    return tp_check_entries(ctx, options->bins, 8, "lower --bins");
}

const tp_method_entry tp_family_envelope[] = {
    {.about = {"envelope", "spectrum", "Pade envelopes beside the DFT, components and peak heights",
               TP_TAKES_SIGNAL, OPTIONS},
     .options_size = sizeof(tp_envelope_options),
     .prepare = prepare,
     .kernel = TP_KERNEL_envelope},
    {.about = {0}},
};

tp_status tp_envelope(tp_context *ctx, const tp_signal *signal, const tp_envelope_options *options,
                      tp_result **result) {
    return tp_method_run(ctx, tp_family_envelope, TP_INPUT(.signal = signal), options, result);
}
