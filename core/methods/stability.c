#include "core/methods/stability.h"

#include "core/checks.h"

static const tp_option OPTIONS[] = {
    TP_ORDERS_OPTION(tp_stability_options),
    TP_VARIANT_OPTION(tp_stability_options),
    TP_PADE_SOLVER_OPTIONS(tp_stability_options),
    TP_ZERO_FILL_OPTION(tp_stability_options),
    {0},
};

tp_status tp_stability_plan_init(tp_context *ctx, const tp_signal *signal,
                                 const tp_stability_options *options, tp_stability_plan *plan) {
    *plan = (tp_stability_plan){.last = {.variant = options->variant}};
    TP_TRY(tp_zero_filled(ctx, signal, &(size_t){options->zero_fill}, &plan->signal));
    TP_TRY(tp_orders_parse(ctx, options->orders, &plan->orders));
    if (plan->orders.count < 2)
        return TP_FAIL(ctx, TP_INVALID,
                       "the stability test needs two orders or more, and --orders %.80s has one",
                       options->orders);
    plan->last.order = plan->orders.last;
    TP_COPY_SOLVER(&plan->last, options);
    TP_TRY(tp_pade_prepare(ctx, plan->signal, &plan->last));
    TP_TRY(tp_check_entries(ctx, 8 * plan->orders.count, plan->orders.last, "use fewer --orders"));
    TP_SCRATCH(ctx, plan->start, plan->orders.count + 1);
    TP_SCRATCH(ctx, plan->members, plan->orders.count * plan->orders.last);
    return TP_OK;
}

tp_pade_options tp_stability_system(const tp_stability_plan *plan, size_t i) {
    tp_pade_options system = plan->last;
    system.order = plan->orders.first + i * plan->orders.step;
    system.rank = TP_MIN(system.rank, system.order);
    return system;
}

tp_status tp_stability_put_members(tp_context *ctx, const tp_stability_plan *plan,
                                   const size_t *rows, tp_result *result) {
    const size_t count = plan->orders.count, total = plan->start[count];
    tp_field *order, *line;
    TP_TRY(tp_result_add(ctx, result, "poles.order", TP_INTEGER, TP_VECTOR(total), &order));
    TP_TRY(tp_result_add(ctx, result, "poles.line", TP_INTEGER, TP_VECTOR(total), &line));
    for (size_t i = 0; i < count; i++) {
        for (size_t j = plan->start[i]; j < plan->start[i + 1]; j++)
            order->values[j] = (double)tp_stability_system(plan, i).order;
        for (size_t l = 0; l < plan->line_count; l++)
            line->values[plan->members[l * count + i]] = (double)rows[l];
    }
    return TP_OK;
}

static tp_status prepare(tp_context *ctx, const tp_input *input, void *untyped) {
    tp_stability_options *options = untyped;
    const size_t N = tp_acquired_points(input->signal);
    const size_t last = TP_MAX(2, TP_MIN(options->solver == TP_SOLVER_SQUARE
                                             ? (N - (options->variant == TP_PADE_MINUS)) / 2
                                             : N / 4,
                                         TP_LARGEST_DEFAULT_ORDER));
    const size_t step = TP_MAX(last / 32, 1);
    TP_TRY(tp_check_signal(ctx, input->signal));
    TP_TRY(tp_orders_default(ctx, last, step, TP_MAX(last / 4 / step, 1) + 1, &options->orders));
    tp_stability_plan plan;
    TP_TRY(tp_stability_plan_init(ctx, input->signal, options, &plan));
    TP_COPY_SOLVER(options, &plan.last);
    options->zero_fill = plan.signal->points;
    return TP_OK;
}

const tp_method_entry tp_family_stability[] = {
    {.about = {"stability", "spectrum",
               "the poles of a range of orders, and the mean of the stable ones", TP_TAKES_SIGNAL,
               OPTIONS},
     .options_size = sizeof(tp_stability_options),
     .prepare = prepare,
     .kernel = TP_KERNEL_stability},
    {.about = {0}},
};

tp_status tp_stability(tp_context *ctx, const tp_signal *signal,
                       const tp_stability_options *options, tp_result **result) {
    return tp_method_run(ctx, tp_family_stability, TP_INPUT(.signal = signal), options, result);
}
