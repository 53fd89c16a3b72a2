#include "cli/refine.h"

#include <math.h>
#include <truepole/refine.h>

const cli_flag cli_refine_flags[] = {
    {"refine", NULL, "then fit the method's genuine lines by least squares"},
    {"start", "LINES", "starting lines for --method refine (then the default) or varpro"},
    {0},
};

static void free_lines(void *lines) { tp_lines_free(*(tp_lines **)lines); }

tp_status cli_load_start(const cli_call *call, cli_estimator *estimator) {
    const char *path = cli_value(call, "start");
    const char *method = tp_request_method(estimator->request)->name;
    if (!path)
        return TP_OK;
    if (strcmp(method, "refine") != 0 && strcmp(method, "varpro") != 0)
        return TP_FAIL(call->ctx, TP_INVALID, "--start is for --method refine or varpro, not %s",
                       method);
    size_t skipped;
    tp_lines **lines = tp_scratch_objects(call->ctx, 1, sizeof(tp_lines *), free_lines);
    if (!lines)
        return TP_NO_MEMORY;
    TP_TRY(tp_lines_read(call->ctx, path, lines, &skipped));
    estimator->input.lines = *lines;
    return TP_OK;
}

tp_status cli_refine(const cli_call *call, const tp_signal *signal, tp_fit **fit) {
    if (!cli_value(call, "refine"))
        return TP_OK;
    const char *bounds = tp_result_text(*fit, "options.bounds", 0);
    tp_refine_options options = tp_refine_defaults();
    options.sigma = fmax(tp_result_value(*fit, "options.sigma", 0), 0);
    options.bounds = bounds && strcmp(bounds, "off") == 0 ? TP_OFF : TP_ON;
    tp_lines *lines;
    TP_TRY(tp_fit_lines(call->ctx, *fit, true, &lines));
    tp_result_free(*fit);
    const tp_status status = tp_refine(call->ctx, signal, lines, &options, fit);
    tp_lines_free(lines);
    return status;
}
