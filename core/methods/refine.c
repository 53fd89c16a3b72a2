#include "core/methods/refine.h"

#include "core/checks.h"
#include "core/method.h"

#include <truepole/hsvd.h>

static const tp_option OPTIONS[] = {
    TP_COUNT_OPTION(tp_refine_options, order, "K", 1, TP_MAX_ORDER,
                    "start from this many lines of HSVD, if no starting lines are given"),
    TP_NOISE_OPTION(tp_refine_options),
    TP_BOUNDS_OPTION(tp_refine_options),
    TP_FLAG_OPTION(tp_refine_options, allow_growth, "let dampings be negative"),
    {0},
};

tp_status tp_warn_of_zero_filling(tp_context *ctx, const tp_signal *signal, tp_result *result) {
    const size_t zeros = signal->points - tp_without_zero_filling(signal).points;
    if (zeros == 0)
        return TP_OK;
    return tp_result_warn(
        ctx, result, "the last %zu samples are zero, and were left out as zero filling", zeros);
}

tp_status tp_warn_of_undamped(tp_context *ctx, size_t held, tp_result *result) {
    if (held == 0)
        return TP_OK;
    return tp_result_warn(ctx, result, "%zu line%s ended on the bound d = 0 (see --allow-growth)",
                          held, held == 1 ? "" : "s");
}

static void free_fit(void *fit) { tp_result_free(*(tp_fit **)fit); }

tp_status tp_run_fast(tp_context *ctx, const char *method, const tp_signal *signal,
                      const void *options, const tp_fit **fit) {
    tp_fit **made = tp_scratch_objects(ctx, 1, sizeof(tp_fit *), free_fit);
    tp_context *fast = made ? tp_context_fast() : NULL;
    if (!fast)
        return TP_OUT_OF_MEMORY(ctx);
    tp_context_set_progress(fast, ctx->progress, ctx->progress_user);
    const tp_status status = tp_method_run(fast, (const tp_method_entry *)tp_method_find(method),
                                           TP_INPUT(.signal = signal), options, made);
    if (status != TP_OK)
        tp_set_error(ctx, "%s", tp_context_error(fast));
    tp_context_free(fast);
    *fit = *made;
    return status;
}

tp_status tp_copy_lines(tp_context *ctx, const tp_fit *fit, tp_line **lines) {
    TP_SCRATCH(ctx, *lines, tp_fit_count(fit));
    for (size_t k = 0; k < tp_fit_count(fit); k++)
        (*lines)[k] = tp_fit_line(fit, k);
    return TP_OK;
}

tp_status tp_starting_lines(tp_context *ctx, const tp_input *input,
                            const tp_refine_options *options, tp_line **lines, size_t *count) {
    if (input->lines) {
        *lines = (tp_line *)input->lines->parameters.values;
        *count = input->lines->count;
        return TP_OK;
    }
    const tp_signal signal = tp_without_zero_filling(input->signal);
    const tp_fit *fit;
    tp_hsvd_options hsvd = tp_hsvd_defaults();
    hsvd.order = options->order;
    hsvd.rows = TP_MAX(signal.points / 2, options->order + 1);
    hsvd.bounds = TP_OFF;
    TP_TRY(tp_run_fast(ctx, "hsvd", &signal, &hsvd, &fit));
    *count = tp_fit_count(fit);
    return tp_copy_lines(ctx, fit, lines);
}

static tp_status check_start(tp_context *ctx, const tp_lines *start) {
    for (size_t k = 0; k < start->count; k++)
        for (size_t j = 0; j < k; j++) {
            const tp_line a = tp_lines_get(start, j), b = tp_lines_get(start, k);
            if (a.frequency_hz == b.frequency_hz && a.damping_per_s == b.damping_per_s)
                return TP_FAIL(ctx, TP_INVALID, "starting lines %zu and %zu have the same pole",
                               j + 1, k + 1);
        }
    return TP_OK;
}

static tp_status prepare(tp_context *ctx, const tp_input *input, void *untyped) {
    tp_refine_options *options = untyped;
    TP_TRY(tp_check_signal(ctx, input->signal));
    if (!input->lines && options->order == 0)
        return TP_FAIL(ctx, TP_INVALID,
                       "there are no starting lines: give a table with --start LINES.csv, or "
                       "--order K to take them from HSVD");
    const size_t N = tp_without_zero_filling(input->signal).points;
    const size_t K = input->lines ? input->lines->count : options->order;
    if (options->order > 0 && options->order != K)
        return TP_FAIL(ctx, TP_INVALID, "the order is %zu, but there are %zu starting lines",
                       options->order, K);
    if (2 * K > N)
        return TP_FAIL(ctx, TP_INVALID, "%zu points cannot fix %zu line%s: each needs two", N, K,
                       K == 1 ? "" : "s");
    if (options->bounds == TP_AUTO)
        options->bounds = TP_ON;
    TP_TRY(tp_check_entries(ctx, N, 4 * K, "use fewer points or lines"));
    return input->lines ? check_start(ctx, input->lines) : TP_OK;
}

const tp_method_entry tp_family_refine[] = {
    {.about = {"refine", "fit", "least squares from starting lines, by Levenberg-Marquardt",
               TP_TAKES_SIGNAL, OPTIONS},
     .options_size = sizeof(tp_refine_options),
     .prepare = prepare,
     .kernel = TP_KERNEL_refine},
    {.about = {"varpro", "fit", "least squares from starting poles, by variable projection",
               TP_TAKES_SIGNAL, OPTIONS},
     .options_size = sizeof(tp_refine_options),
     .prepare = prepare,
     .kernel = TP_KERNEL_refine},
    {.about = {0}},
};

tp_status tp_refine(tp_context *ctx, const tp_signal *signal, const tp_lines *start,
                    const tp_refine_options *options, tp_fit **fit) {
    return tp_method_run(ctx, &tp_family_refine[0], TP_INPUT(.signal = signal, .lines = start),
                         options, fit);
}

tp_status tp_varpro(tp_context *ctx, const tp_signal *signal, const tp_lines *start,
                    const tp_refine_options *options, tp_fit **fit) {
    return tp_method_run(ctx, &tp_family_refine[1], TP_INPUT(.signal = signal, .lines = start),
                         options, fit);
}

bool tp_is_varpro(const tp_result *result) {
    return strcmp(tp_result_text(result, "method", 0), tp_family_refine[1].about.name) == 0;
}
