#include "core/methods/pade.h"

#include "core/checks.h"
#include "core/method.h"

const char *const tp_pade_solvers[] = {"auto", "square", "least-squares", "minimum-norm", NULL};
const char *const tp_pade_variants[] = {"plus", "minus", NULL};

static const tp_option OPTIONS[] = {
    TP_PADE_ORDER_OPTION(tp_pade_options),
    TP_PADE_SOLVER_OPTIONS(tp_pade_options),
    TP_NOISE_OPTION(tp_pade_options),
    TP_PADE_STABILITY_OPTION(tp_pade_options),
    TP_BOUNDS_OPTION(tp_pade_options),
    TP_HEIGHTS_OPTION(tp_pade_options),
    {0},
};

/* FPT(-) has K + 1 numerator coefficients, and so needs one sample more. */
static size_t extra_sample(const tp_pade_options *options) {
    return options->variant == TP_PADE_MINUS;
}

size_t tp_pade_rows(const tp_pade_options *options, size_t points) {
    if (options->solver == TP_SOLVER_SQUARE)
        return options->order;
    return points - options->order - extra_sample(options);
}

size_t tp_pade_rhs_start(const tp_pade_options *options) {
    return options->variant == TP_PADE_MINUS ? options->order + 1 : 0;
}

bool tp_pade_lower_order(const tp_pade_options *options, size_t j, tp_pade_options *lower) {
    const size_t K = options->order;
    *lower = *options;
    lower->order = K - j * K / 16;
    lower->rank = TP_MIN(options->rank, lower->order);
    return j * K / 16 != (j - 1) * K / 16;
}

tp_status tp_pade_singular(tp_context *ctx, const tp_pade_options *options, size_t rank) {
    if (rank == 0)
        return TP_FAIL(ctx, TP_SINGULAR, "the Pade system is singular: its matrix is all zero");
    return TP_FAIL(ctx, TP_SINGULAR,
                   "the Pade system is singular: its rank is %zu at order %zu; use --order %zu or "
                   "--solver minimum-norm",
                   rank, options->order, rank);
}

tp_status tp_pade_note_degree(tp_context *ctx, const tp_pade_options *options, size_t degree,
                              tp_result *result) {
    if (degree == 0)
        return TP_FAIL(ctx, TP_SINGULAR, "the Pade denominator is constant, so there are no poles");
    if (degree == options->order)
        return TP_OK;
    return tp_result_warn(ctx, result, "%zu of the %zu poles lie at z = %s and are not lines",
                          options->order - degree, options->order,
                          options->variant == TP_PADE_PLUS ? "infinity" : "0");
}

tp_status tp_pade_prepare(tp_context *ctx, const tp_signal *signal, tp_pade_options *options) {
    TP_TRY(tp_check_signal(ctx, signal));
    const size_t N = signal->points, largest = (N - extra_sample(options)) / 2;
    if (options->order == 0)
        options->order = TP_MAX(1, TP_MIN(TP_LARGEST_DEFAULT_ORDER,
                                          options->solver == TP_SOLVER_SQUARE ? largest : N / 4));
    const size_t K = options->order, needed = 2 * K + extra_sample(options);
    TP_TRY(tp_check_order(ctx, K, needed, N));
    if (options->solver == TP_SOLVER_AUTO)
        options->solver = N == needed ? TP_SOLVER_SQUARE : TP_SOLVER_LEAST_SQUARES;

    const size_t rows = tp_pade_rows(options, N);
    if (options->solver == TP_SOLVER_MINIMUM_NORM) {
        if (options->rank > K)
            return TP_FAIL(ctx, TP_INVALID, "--rank %zu is above the order, %zu", options->rank, K);
        if (options->rank == 0)
            options->rank = K;
        if (options->rcond == 0)
            options->rcond = tp_default_rcond(ctx, signal, rows, K);
    } else if (options->rank != 0 || options->rcond != 0) {
        return TP_FAIL(ctx, TP_INVALID, "--rank and --rcond apply to --solver minimum-norm only");
    }
    if (options->stability == TP_AUTO)
        options->stability =
            rows == K && options->solver != TP_SOLVER_MINIMUM_NORM ? TP_ON : TP_OFF;
    if (options->bounds == TP_AUTO)
        options->bounds = TP_ON;
    return tp_check_entries(ctx, rows, K, "lower --order or --points");
}

static tp_status prepare(tp_context *ctx, const tp_input *input, void *options) {
    return tp_pade_prepare(ctx, input->signal, options);
}

const tp_method_entry tp_family_pade[] = {
    [TP_PADE_PLUS] = {.about = {"pade-plus", "fit", "fast Pade transform in z, FPT(+)",
                                TP_TAKES_SIGNAL, OPTIONS},
                      .options_size = sizeof(tp_pade_options),
                      .prepare = prepare,
                      .kernel = TP_KERNEL_pade},
    [TP_PADE_MINUS] = {.about = {"pade-minus", "fit", "fast Pade transform in 1/z, FPT(-)",
                                 TP_TAKES_SIGNAL, OPTIONS},
                       .options_size = sizeof(tp_pade_options),
                       .defaults = &(const tp_pade_options){.variant = TP_PADE_MINUS},
                       .prepare = prepare,
                       .kernel = TP_KERNEL_pade},
    {.about = {0}},
};

tp_status tp_pade(tp_context *ctx, const tp_signal *signal, const tp_pade_options *options,
                  tp_fit **fit) {
    const tp_pade_variant variant = options ? options->variant : TP_PADE_PLUS;
    *fit = NULL;
    if (variant != TP_PADE_PLUS && variant != TP_PADE_MINUS)
        return TP_FAIL(ctx, TP_INVALID, "there is no Pade variant %d", (int)variant);
    return tp_method_run(ctx, &tp_family_pade[variant], TP_INPUT(.signal = signal), options, fit);
}
