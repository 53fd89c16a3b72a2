#include "core/methods/averaging.h"

#include "core/checks.h"

enum { MOST_PASSES = 1000, DEFAULT_ORDERS = 31 };

/* A last pass that changes the spectrum by more than this has not settled. */
static const double DRIFT = 1e-2;

static const char *const MODES[] = {"finite", "literal", NULL};

static const tp_option OPTIONS[] = {
    TP_ORDERS_OPTION(tp_averaging_options),
    TP_COUNT_OPTION(tp_averaging_options, passes, "P", 1, MOST_PASSES,
                    "each averages the signal that the last one gave (default 1)"),
    TP_CHOICE_OPTION(tp_averaging_options, mode, MODES,
                     "finite (the default) settles; literal is as published, and drifts"),
    TP_ZERO_FILL_OPTION(tp_averaging_options),
    TP_REGION_OPTIONS(tp_averaging_options),
    {0},
};

tp_status tp_averaging_plan_init(tp_context *ctx, const tp_signal *signal,
                                 const tp_averaging_options *options, tp_averaging_plan *plan) {
    plan->finite = options->mode == TP_AVERAGING_FINITE;
    plan->passes = options->passes;
    TP_TRY(tp_zero_filled(ctx, signal, &(size_t){options->zero_fill}, &plan->signal));
    TP_TRY(tp_orders_parse(ctx, options->orders, &plan->orders));
    TP_SCRATCH(ctx, plan->kept, plan->passes * plan->orders.count);
    return tp_region_parse(ctx, signal, options->ppm_range, options->hz_range, &plan->region);
}

tp_pade_options tp_averaging_system(const tp_averaging_plan *plan, size_t i) {
    return (tp_pade_options){.order = plan->orders.first + i * plan->orders.step,
                             .solver = TP_SOLVER_SQUARE};
}

tp_status tp_averaging_check_pass(tp_context *ctx, const tp_averaging_plan *plan, size_t pass) {
    size_t total = 0;
    for (size_t i = 0; i < plan->orders.count; i++)
        total += (size_t)plan->kept[pass * plan->orders.count + i];
    if (total == 0)
        return TP_FAIL(ctx, TP_SINGULAR, "pass %zu finds no %spole in the region", pass + 1,
                       plan->finite ? "damped " : "");
    /* The new signal is a sum of that many exponentials, and has no higher rank. */
    if (pass + 1 < plan->passes && total < plan->orders.last)
        return TP_FAIL(ctx, TP_SINGULAR,
                       "pass %zu keeps only %zu poles in all, so the next is singular at order "
                       "%zu: use more --orders, a wider region or --passes %zu",
                       pass + 1, total, plan->orders.last, pass + 1);
    return TP_OK;
}

tp_status tp_averaging_put_counts(tp_context *ctx, const tp_averaging_plan *plan,
                                  tp_result *result) {
    tp_field *field;
    TP_TRY(tp_result_add(ctx, result, "passes.pass", TP_INTEGER, TP_VECTOR(plan->passes), &field));
    for (size_t pass = 0; pass < plan->passes; pass++)
        field->values[pass] = (double)pass + 1;
    return tp_result_put(ctx, result, "poles_kept", TP_INTEGER,
                         TP_MATRIX(plan->passes, plan->orders.count), plan->kept);
}

tp_status tp_averaging_note_drift(tp_context *ctx, const tp_averaging_plan *plan,
                                  tp_result *result) {
    const double change = tp_result_value(result, "passes.change", plan->passes - 1);
    if (plan->passes == 1 || change <= DRIFT)
        return TP_OK;
    return tp_result_warn(
        ctx, result, "the averaging has not settled: pass %zu changed the spectrum by %.3g%%%s",
        plan->passes, 100 * change, plan->finite ? "" : "; --mode literal has no fixed point");
}

static tp_status prepare(tp_context *ctx, const tp_input *input, void *untyped) {
    tp_averaging_options *options = untyped;
    const size_t acquired = tp_acquired_points(input->signal);
    const size_t last = TP_MAX(1, TP_MIN(acquired / 2, TP_LARGEST_DEFAULT_ORDER));
    TP_TRY(tp_check_signal(ctx, input->signal));
    TP_TRY(tp_orders_default(ctx, last, 1, TP_MIN(DEFAULT_ORDERS, last / 4 + 1), &options->orders));
    options->passes = TP_MAX(options->passes, 1);
    tp_averaging_plan plan;
    TP_TRY(tp_averaging_plan_init(ctx, input->signal, options, &plan));
    const size_t N = options->zero_fill = plan.signal->points, K = plan.orders.last;
    if (2 * K > N)
        return TP_FAIL(ctx, TP_INVALID,
                       "order %zu needs %zu points, and the signal has %zu: lower --orders or use "
                       "--zero-fill",
                       K, 2 * K, N);
    TP_TRY(tp_check_entries(ctx, N, plan.orders.count + 8, "use fewer --orders or --points"));
    return tp_check_entries(ctx, K, K, "lower --orders");
}

const tp_method_entry tp_family_averaging[] = {
    {.about = {"averaging", "spectrum", "iterative averaging of envelopes over orders",
               TP_TAKES_SIGNAL, OPTIONS},
     .options_size = sizeof(tp_averaging_options),
     .prepare = prepare,
     .kernel = TP_KERNEL_averaging},
    {.about = {0}},
};

tp_status tp_averaging(tp_context *ctx, const tp_signal *signal,
                       const tp_averaging_options *options, tp_result **result) {
    return tp_method_run(ctx, tp_family_averaging, TP_INPUT(.signal = signal), options, result);
}
