/* HTLSPK and KNOB are one procedure, but for how they find multiplets and tie amplitudes. */
#include "core/checks.h"
#include "core/line_plan.h"
#include "core/methods/htls.h"

static const char *const INTERSECTIONS[] = {"s+2", "printed", NULL};
static const char ORDER_HELP[] = "number of lines (default: those of the prior table)";

static const tp_option HTLSPK_OPTIONS[] = {
    TP_HTLS_OPTIONS(ORDER_HELP, "rows of the Hankel matrix (default N/2)"),
    TP_CHOICE_OPTION(tp_htls_options, intersection, INTERSECTIONS,
                     "principal vectors kept for multiplets (default s+2, which is sturdier)"),
    {0},
};

static const tp_option KNOB_OPTIONS[] = {
    TP_HTLS_OPTIONS(ORDER_HELP, "rows of the Hankel matrix (default 2N/5)"),
    TP_REAL_OPTION(tp_htls_options, window_hz, "HZ", 1e-300, 1e300,
                   "how far beyond a multiplet's outer lines its poles are sought (default 1.5 "
                   "times its splitting)"),
    {0},
};

static tp_status prepare(tp_context *ctx, const tp_input *input, tp_plan_method method,
                         tp_plan_options *all) {
    TP_SCOPE(ctx);
    tp_htls_options *options = &all->given;
    const size_t N = input->signal->points;
    tp_line_plan plan;
    all->method = method;
    TP_TRY(tp_check_signal(ctx, input->signal));
    TP_TRY(tp_plan_lines(ctx, input, all, &plan));
    if (options->engine == TP_ENGINE_HLSVD)
        return TP_FAIL(ctx, TP_INVALID, "--engine hlsvd does not work with prior knowledge");
    if (options->order == 0 && !options->mdl)
        options->order = tp_prior_count(input->prior);
    if (options->rows == 0 && method != TP_HTLSPK)
        options->rows = TP_MAX(2 * N / 5, 1);
    TP_TRY(tp_prepare_htls(ctx, input->signal, plan.placed, options));
    if (options->order < plan.placed)
        return TP_FAIL(ctx, TP_INVALID,
                       "--order %zu is less than the %zu lines that the prior table places",
                       options->order, plan.placed);
    for (size_t k = 0; k < plan.count; k++)
        if (plan.lines[k].role == TP_KNOWN_FREQUENCY &&
            TP_MIN(options->rows, N - options->rows + 1) < 2 * options->order)
            return TP_FAIL(ctx, TP_INVALID,
                           "a known frequency and phase need a Hankel matrix of at least %zu rows "
                           "and columns, twice the order",
                           2 * options->order);
    return TP_OK;
}

static tp_status prepare_htlspk(tp_context *ctx, const tp_input *input, void *options) {
    return prepare(ctx, input, TP_HTLSPK, options);
}

static tp_status prepare_knob_svd(tp_context *ctx, const tp_input *input, void *options) {
    return prepare(ctx, input, TP_KNOB_SVD, options);
}

static tp_status prepare_knob_tls(tp_context *ctx, const tp_input *input, void *options) {
    return prepare(ctx, input, TP_KNOB_TLS, options);
}

#define ENTRY(name, summary, options, preparation)                                                 \
    {                                                                                              \
        .about = {name, "fit", summary, TP_TAKES_SIGNAL, options, TP_NEEDS_PRIOR},                 \
        .options_size = sizeof(tp_plan_options), .prepare = (preparation),                         \
        .kernel = TP_KERNEL_htlspk                                                                 \
    }

const tp_method_entry tp_family_htlspk[] = {
    [TP_HTLSPK] = ENTRY("htlspk", "HTLS with known poles, phases or splittings", HTLSPK_OPTIONS,
                        prepare_htlspk),
    [TP_KNOB_SVD] = ENTRY("knob-svd", "HSVD with known multiplets and amplitude ratios",
                          KNOB_OPTIONS, prepare_knob_svd),
    [TP_KNOB_TLS] = ENTRY("knob-tls", "HTLS with known multiplets and amplitude ratios",
                          KNOB_OPTIONS, prepare_knob_tls),
    {.about = {0}},
};

#define DEFINE_CALL(name, method)                                                                  \
    tp_status name(tp_context *ctx, const tp_signal *signal, const tp_prior *prior,                \
                   const tp_htls_options *options, tp_fit **fit) {                                 \
        return tp_method_run(ctx, tp_family_htlspk + (method),                                     \
                             TP_INPUT(.signal = signal, .prior = prior), options, fit);            \
    }
DEFINE_CALL(tp_htlspk, TP_HTLSPK)
DEFINE_CALL(tp_knob_svd, TP_KNOB_SVD)
DEFINE_CALL(tp_knob_tls, TP_KNOB_TLS)
