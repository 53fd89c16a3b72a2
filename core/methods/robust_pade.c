#include "core/methods/robust_pade.h"

#include "core/checks.h"

static const double DEFAULT_TOLERANCE = 1e-14;

#define SHARED_OPTIONS(T)                                                                          \
    TP_COUNT_OPTION(T, order, "K", 1, TP_MAX_ORDER,                                                \
                    "start from the type (K - 1, K), on 2K samples (default N/2, at most 512)"),   \
        TP_TEXT_OPTION(T, type, "M:N",                                                             \
                       "or from these degrees of the numerator and the denominator"),              \
        TP_REAL_OPTION(                                                                            \
            T, tolerance, "T", 1e-300, 0.999,                                                      \
            "singular values below T times the norm of the samples count as zero (default 1e-14)")

static const tp_option LINE_OPTIONS[] = {
    SHARED_OPTIONS(tp_robust_pade_options),
    TP_NOISE_OPTION(tp_robust_pade_options),
    TP_BOUNDS_OPTION(tp_robust_pade_options),
    {0},
};

static const tp_option ENVELOPE_OPTIONS[] = {
    SHARED_OPTIONS(tp_robust_pade_options),
    TP_BINS_OPTION(tp_robust_pade_options),
    {0},
};

tp_pade_type tp_robust_type(const tp_robust_pade_options *options) {
    size_t degrees[2] = {options->order - 1, options->order};
    if (options->type)
        tp_parse_counts(options->type, 2, degrees);
    return (tp_pade_type){degrees[0], degrees[1]};
}

bool tp_robust_lower(tp_pade_type *type, size_t rank) {
    const size_t deficit = type->n - TP_MIN(rank, type->n);
    *type = (tp_pade_type){type->m - TP_MIN(deficit, type->m), type->n - deficit};
    return deficit > 0;
}

tp_status tp_robust_put_type(tp_context *ctx, const tp_robust_pade_options *options,
                             tp_pade_type type, tp_result *result) {
    if (type.n == 0 && !options->envelope)
        return TP_FAIL(ctx, TP_SINGULAR,
                       "the denominator is constant at --tolerance %g, so there are no poles",
                       options->tolerance);
    TP_TRY(tp_result_put_number(ctx, result, "numerator_degree", TP_INTEGER, (double)type.m));
    return tp_result_put_number(ctx, result, "denominator_degree", TP_INTEGER, (double)type.n);
}

static tp_status prepare(tp_context *ctx, const tp_input *input, void *untyped) {
    tp_robust_pade_options *options = untyped;
    const size_t N = input->signal->points;
    TP_TRY(tp_check_signal(ctx, input->signal));
    if (options->type && options->order)
        return TP_FAIL(ctx, TP_INVALID, "choose one of --order and --type");
    if (options->type && tp_parse_counts(options->type, 2, (size_t[2]){0}) != 2)
        return TP_FAIL(ctx, TP_INVALID, "--type takes two degrees as M:N, such as 4:5, not '%.80s'",
                       options->type);
    if (!options->type && options->order == 0)
        options->order = TP_MAX(1, TP_MIN(N / 2, TP_LARGEST_DEFAULT_ORDER));
    const tp_pade_type type = tp_robust_type(options);
    if (type.m + type.n >= N)
        return TP_FAIL(
            ctx, TP_INVALID,
            "the type (%zu, %zu) is too large: it needs %zu points, and the signal has %zu", type.m,
            type.n, type.m + type.n + 1, N);
    if (TP_MAX(type.m, type.n) > TP_MAX_ORDER)
        return TP_FAIL(ctx, TP_LIMIT, "--type %s is over the limit of %d", options->type,
                       TP_MAX_ORDER);
    if (options->tolerance == 0)
        options->tolerance = DEFAULT_TOLERANCE;
    if (options->bounds == TP_AUTO)
        options->bounds = TP_ON;
    if (options->bins == 0)
        options->bins = N;
    if (options->envelope)
        TP_TRY(tp_check_entries(ctx, options->bins, 8, "lower --bins"));
    return tp_check_entries(ctx, type.n + 1, type.n + 1, "lower --order");
}

const tp_method_entry tp_family_robust_pade[] = {
    {.about = {"pade-robust", "fit", "Pade approximation whose degrees an SVD lowers",
               TP_TAKES_SIGNAL, LINE_OPTIONS},
     .options_size = sizeof(tp_robust_pade_options),
     .prepare = prepare,
     .kernel = TP_KERNEL_robust_pade},
    {.about = {"robust-envelope", "spectrum", "the envelope of robust Pade approximation",
               TP_TAKES_SIGNAL, ENVELOPE_OPTIONS},
     .options_size = sizeof(tp_robust_pade_options),
     .defaults = &(const tp_robust_pade_options){.envelope = true},
     .prepare = prepare,
     .kernel = TP_KERNEL_robust_pade},
    {.about = {0}},
};

tp_status tp_robust_pade(tp_context *ctx, const tp_signal *signal,
                         const tp_robust_pade_options *options, tp_result **result) {
    return tp_method_run(ctx, &tp_family_robust_pade[options && options->envelope],
                         TP_INPUT(.signal = signal), options, result);
}
