#include "core/methods/lpsvd.h"

#include "core/checks.h"

/* The mean correction needs every singular value, at a cost of N L^2 and in memory L^2. */
enum { LARGEST_DEFAULT_FOR_MEAN = 1024 };

const char *const tp_direction_choices[] = {"auto", "backward", "forward", NULL};
const char *const tp_correction_choices[] = {"none", "mean", "power", NULL};
const char *const tp_selection_choices[] = {"auto", "circle", "largest", "subspace", NULL};

#define REPORT_OPTIONS                                                                             \
    TP_NOISE_OPTION(tp_lpsvd_options), TP_BOUNDS_OPTION(tp_lpsvd_options),                         \
        TP_FLAG_OPTION(tp_lpsvd_options, polynomial,                                               \
                       "also give the prediction coefficients and the rejected roots, in --json")

static const tp_option LPSVD_OPTIONS[] = {TP_LPSVD_OPTIONS(tp_lpsvd_options), REPORT_OPTIONS, {0}};

static const tp_option MINIMUM_NORM_OPTIONS[] = {
    TP_PREDICTION_OPTIONS(tp_lpsvd_options),
    REPORT_OPTIONS,
    {0},
};

static const tp_option CLASSICAL_OPTIONS[] = {
    TP_COUNT_OPTION(tp_lpsvd_options, order, "K", 1, TP_MAX_ORDER, "number of lines (required)"),
    TP_RCOND_OPTION(tp_lpsvd_options),
    REPORT_OPTIONS,
    {0},
};

bool tp_lp_is_homogeneous(const tp_lpsvd_options *options) {
    return options->variant == TP_LP_PISARENKO || options->variant == TP_LP_MINIMUM_NORM;
}

bool tp_lp_keeps_all_roots(const tp_lpsvd_options *options) {
    return options->variant == TP_LP_PRONY || options->variant == TP_LP_PISARENKO;
}

tp_lp_shape tp_lp_shape_of(const tp_lpsvd_options *options, size_t points) {
    const size_t L = options->prediction_order;
    const size_t most = options->order ? options->order : TP_MIN(L, points - L);
    if (tp_lp_is_homogeneous(options))
        return (tp_lp_shape){0, L + 1, points - L, 0, most};
    const bool backward = options->direction == TP_BACKWARD;
    return (tp_lp_shape){backward, points - L, L, backward ? 0 : L, most};
}

size_t tp_lp_next_trial(const tp_lp_shape *shape, size_t previous) {
    return TP_MIN(previous ? 2 * previous : 8, shape->most);
}

size_t tp_lp_default_prediction_order(size_t points, tp_sv_correction correction) {
    const size_t limit = correction == TP_CORRECTION_MEAN ? LARGEST_DEFAULT_FOR_MEAN : TP_MAX_ORDER;
    return TP_MAX(TP_MIN(points / 2, limit), 1);
}

tp_status tp_lp_nothing_above_threshold(tp_context *ctx, const tp_lpsvd_options *options) {
    return TP_FAIL(ctx, TP_SINGULAR, "no singular value is above --sv-threshold %g",
                   options->sv_threshold);
}

tp_status tp_lp_zero_matrix(tp_context *ctx) {
    return TP_FAIL(ctx, TP_SINGULAR, "the prediction matrix is all zero: the signal is an impulse");
}

tp_status tp_lp_put_counts(tp_context *ctx, const tp_lpsvd_options *options, size_t rank,
                           size_t lines, tp_result *result) {
    TP_TRY(
        tp_put_subspace_rank(ctx, options->sv_threshold > 0 ? rank : options->order, rank, result));
    if (lines == rank)
        return TP_OK;
    return tp_result_warn(ctx, result,
                          "the rank is %zu, but the unit circle selects %zu of the roots%s; "
                          "--root-selection subspace takes as many as the rank",
                          rank, lines,
                          lines < rank ? ": a weak, undamped or growing line may be lost" : "");
}

tp_status tp_lp_check_largest(tp_context *ctx, double worst_kept, double best_rejected,
                              tp_result *result) {
    if (best_rejected <= 2 * worst_kept || best_rejected <= 0.5)
        return TP_OK;
    return tp_result_warn(
        ctx, result,
        "a rejected root fits the signal far better than one of the largest, so a line is lost "
        "among the extraneous roots; --root-selection subspace finds it");
}

static tp_status choose_rules(tp_context *ctx, tp_lpsvd_options *options) {
    const bool lpsvd = options->variant == TP_LP_SVD;
    if (options->direction == TP_DIRECTION_AUTO)
        options->direction = lpsvd ? TP_BACKWARD : TP_FORWARD;
    if (!lpsvd &&
        (options->direction != TP_FORWARD || options->sv_correction != TP_CORRECTION_NONE))
        return TP_FAIL(ctx, TP_INVALID,
                       "only lpsvd predicts backwards or corrects singular values");
    const bool backward = options->direction == TP_BACKWARD;
    if (options->root_selection == TP_SELECTION_AUTO)
        options->root_selection = backward                                 ? TP_SELECTION_CIRCLE
                                  : options->variant == TP_LP_MINIMUM_NORM ? TP_SELECTION_SUBSPACE
                                                                           : TP_SELECTION_LARGEST;
    if (options->root_selection == TP_SELECTION_CIRCLE && !backward)
        return TP_FAIL(ctx, TP_INVALID,
                       "--root-selection circle needs backward prediction: going forward, the "
                       "lines lie inside the circle with the extraneous roots");
    if (options->bounds == TP_AUTO)
        options->bounds = TP_ON;
    return TP_OK;
}

static tp_status choose_orders(tp_context *ctx, size_t N, tp_lpsvd_options *options) {
    const size_t K = TP_MAX(options->order, 1);
    if (tp_lp_keeps_all_roots(options)) {
        if (options->order == 0)
            return tp_order_unknown(ctx, "");
        if (options->sv_threshold > 0 ||
            (options->prediction_order && options->prediction_order != K))
            return TP_FAIL(ctx, TP_INVALID,
                           "prony and pisarenko take no threshold or prediction order");
        options->prediction_order = K;
        options->engine = TP_ENGINE_DENSE;
    }
    if (options->order == 0 && options->sv_threshold == 0)
        return TP_FAIL(
            ctx, TP_INVALID,
            "the number of lines is unknown: give it with --order K or --sv-threshold T");
    TP_TRY(tp_check_order(ctx, K, 2 * K, N));
    if (options->prediction_order == 0)
        options->prediction_order =
            TP_MAX(tp_lp_default_prediction_order(N, options->sv_correction), K);
    if (options->prediction_order < K || options->prediction_order > N - K)
        return TP_FAIL(
            ctx, TP_INVALID,
            "--prediction-order must lie between %zu and %zu for rank %zu and %zu points, not %zu",
            K, N - K, K, N, options->prediction_order);
    return TP_OK;
}

tp_status tp_lp_prepare(tp_context *ctx, const tp_signal *signal, size_t skipped,
                        tp_lpsvd_options *options) {
    const size_t N = signal->points - skipped;
    TP_TRY(choose_rules(ctx, options));
    TP_TRY(choose_orders(ctx, N, options));
    const tp_lp_shape A = tp_lp_shape_of(options, N);
    if (options->rcond == 0)
        options->rcond = tp_default_rcond(ctx, signal, A.rows, A.columns);
    if (tp_context_digits(ctx) > 0 || options->engine == TP_ENGINE_DENSE)
        TP_TRY(tp_check_entries(ctx, A.rows, A.columns, "lower --prediction-order or --points"));
    return tp_check_entries(ctx, N, options->order, "lower --order or --points");
}

static tp_status prepare(tp_context *ctx, const tp_input *input, void *options) {
    TP_TRY(tp_check_signal(ctx, input->signal));
    return tp_lp_prepare(ctx, input->signal, 0, options);
}

#define ENTRY(which, name, summary, options)                                                       \
    [which] = {.about = {name, "fit", summary, TP_TAKES_SIGNAL, options},                          \
               .options_size = sizeof(tp_lpsvd_options),                                           \
               .defaults = &(const tp_lpsvd_options){.variant = (which)},                          \
               .prepare = prepare,                                                                 \
               .kernel = TP_KERNEL_lpsvd}

const tp_method_entry tp_family_lpsvd[] = {
    ENTRY(TP_LP_SVD, "lpsvd", "linear prediction with a truncated SVD", LPSVD_OPTIONS),
    ENTRY(TP_LP_PRONY, "prony", "Prony's method, for nearly noise-free data", CLASSICAL_OPTIONS),
    ENTRY(TP_LP_PISARENKO, "pisarenko", "Pisarenko's method, for nearly noise-free data",
          CLASSICAL_OPTIONS),
    ENTRY(TP_LP_MINIMUM_NORM, "minimum-norm", "roots of the shortest vector in the noise subspace",
          MINIMUM_NORM_OPTIONS),
    {.about = {0}},
};

tp_status tp_lpsvd(tp_context *ctx, const tp_signal *signal, const tp_lpsvd_options *options,
                   tp_fit **fit) {
    const tp_lp_variant variant = options ? options->variant : TP_LP_SVD;
    *fit = NULL;
    if ((unsigned)variant > TP_LP_MINIMUM_NORM)
        return TP_FAIL(ctx, TP_INVALID, "there is no variant %d of linear prediction",
                       (int)variant);
    return tp_method_run(ctx, &tp_family_lpsvd[variant], TP_INPUT(.signal = signal), options, fit);
}
