#include "core/methods/water_reference.h"

#include "core/checks.h"
#include "core/decimal.h"
#include "core/method.h"

#include <math.h>

enum { LEAST_POINTS = 16 };

const char *const tp_profile_choices[] = {"listing", "text", NULL};
static const char *const WATER_RULES[] = {"profile", "signed", "keep", NULL};

static const tp_option OPTIONS[] = {
    TP_PROFILE_OPTION(tp_chain_options),
    TP_CHOICE_OPTION(tp_chain_options, water, WATER_RULES,
                     "subtract scaled water as the profile says (default), with a sign, or not"),
    TP_REAL_OPTION(tp_chain_options, stiffness, "Q", 1e-300, 0.999,
                   "1 - p of the spline that smooths the phase (default 0.0001)"),
    TP_REAL_OPTION(tp_chain_options, coil_cutoff, "R", 1e-300, 0.999,
                   "drop coils with at most R of the strongest one's water (default 0.05)"),
    TP_REAL_OPTION(tp_chain_options, celsius, "T", 0.01, 100,
                   "put water at 4.7 + (37 - T)/100 ppm (default: at the centre)"),
    {0},
};

tp_chain_rules tp_chain_rules_of(tp_chain_profile profile, size_t N) {
    const size_t reach = TP_MAX(N / 128, 1);
    if (profile == TP_PROFILE_TEXT)
        return (tp_chain_rules){0, N, 5 * N / 8, 0, N - 1};
    return (tp_chain_rules){1, N - 8, 5 * N / 8, N / 2 - reach - 1, N / 2 + reach - 1};
}

tp_status tp_refuse_zero_reference(tp_context *ctx, size_t coil, size_t sample) {
    return TP_FAIL(ctx, TP_INVALID,
                   "sample %zu of the water reference of coil %zu is zero, and so has no phase: "
                   "stop before it with --points",
                   sample, coil);
}

tp_status tp_warn_inverted_water(tp_context *ctx, size_t coil, tp_result *result) {
    return tp_result_warn(ctx, result,
                          "the residual water of coil %zu is inverted, so the subtraction adds to "
                          "it: use --water signed",
                          coil);
}

tp_status tp_finish_chain(tp_context *ctx, const tp_chain_options *options, tp_result *result) {
    char text[TP_DOUBLE_TEXT_SIZE];
    if (options->celsius != 0)
        TP_TRY(tp_acquisition_set_decimal(
            ctx, result->acquisition, TP_CENTRE_PPM,
            tp_decimal_format(round((507 - options->celsius) * 1e6) / 1e8, text)));
    if (options->profile == TP_PROFILE_LISTING)
        return TP_OK;
    return tp_result_warn(ctx, result,
                          "the text profile leaves the signal windowed, and shifted by half the "
                          "spectral width");
}

static tp_status prepare(tp_context *ctx, const tp_input *input, void *untyped) {
    tp_chain_options *options = untyped;
    bool any_water = false;
    if (input->basis_count != tp_coil_count(input))
        return TP_FAIL(ctx, TP_INVALID, "%zu coils need as many water references, not %zu",
                       tp_coil_count(input), input->basis_count);
    for (size_t i = 0; i < input->basis_count; i++) {
        TP_TRY(tp_check_alike(ctx, input->signal, tp_coil(input, i), "a further coil"));
        TP_TRY(tp_check_alike(ctx, input->signal, input->basis[i], "the water reference"));
        any_water |= tp_acquired_points(input->basis[i]) > 0;
    }
    if (!any_water)
        return TP_FAIL(ctx, TP_INVALID, "the water reference is all zero");
    if (input->signal->points < LEAST_POINTS)
        return TP_FAIL(ctx, TP_INVALID, "the chain needs %d points, not %zu", LEAST_POINTS,
                       input->signal->points);
    if (options->stiffness == 0)
        options->stiffness = 1e-4;
    if (options->coil_cutoff == 0)
        options->coil_cutoff = 0.05;
    return TP_OK;
}

const tp_method_entry tp_family_water_reference[] = {
    {.about = {"chain", "process", "for --water-reference", TP_TAKES_SIGNAL, OPTIONS,
               TP_USES_SIGNALS | TP_USES_BASIS},
     .options_size = sizeof(tp_chain_options),
     .prepare = prepare,
     .kernel = TP_KERNEL_water_reference},
    {.about = {0}},
};

tp_status tp_chain(tp_context *ctx, const tp_signal *const *coils,
                   const tp_signal *const *references, size_t count,
                   const tp_chain_options *options, tp_result **result) {
    tp_input input = tp_input_of_signals(coils, count);
    input.basis = references;
    input.basis_count = count;
    return tp_method_run(ctx, tp_family_water_reference, &input, options, result);
}
