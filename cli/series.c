#include "cli/series.h"

#include "cli/print.h"
#include "core/result.h"

#include <stdint.h>

const cli_flag cli_series_flag[] = {
    {"series", NULL, "fit all signals of all files together, tied as --shared says"}, {0}};

/* `ends` has the count of signals after each operand. */
static tp_status put_files(const cli_call *call, const size_t *ends, tp_result *result) {
    const size_t count = ends[call->operand_count - 1];
    TP_NEW(call->ctx, const char *, files, count);
    for (size_t operand = 0, s = 0; operand < call->operand_count; operand++)
        while (s < ends[operand])
            files[s++] = call->operands[operand];
    return tp_result_put_texts(call->ctx, result, "series.file", TP_VECTOR(count), files);
}

static tp_status check_flags(const cli_call *call, const tp_method *method) {
    static const char *const of_one_signal[] = {"write-model", "write-residual", "ppm-range",
                                                "hz-range",    "refine",         "report"};
    if (!(method->uses & TP_USES_SIGNALS))
        return TP_FAIL(call->ctx, TP_INVALID,
                       "%s cannot fit a series: choose --method amares, or leave out --series",
                       method->name);
    for (size_t i = 0; i < TP_LENGTH(of_one_signal); i++)
        if (cli_value(call, of_one_signal[i]))
            return TP_FAIL(call->ctx, TP_INVALID, "--%s does not go with --series",
                           of_one_signal[i]);
    return cli_expect_operands(call, 1, SIZE_MAX);
}

tp_status cli_fit_series(const cli_call *call, const cli_estimator *estimator) {
    TP_TRY(check_flags(call, tp_request_method(estimator->request)));
    CLI_SIGNALS(series);
    TP_NEW(call->ctx, size_t, ends, call->operand_count);
    for (size_t i = 0; i < call->operand_count; i++) {
        TP_TRY(cli_signals_read(call, call->operands[i], NULL, &series));
        ends[i] = series.count;
    }
    if (series.count < 2)
        return TP_FAIL(call->ctx, TP_INVALID, "--series needs at least two signals");
    cli_estimator whole = *estimator;
    cli_signals_as_input(&series, &whole.input);
    tp_result *result;
    TP_TRY(cli_estimate(call->ctx, &whole, series.items[0], &result));
    const tp_status status = put_files(call, ends, result);
    if (status == TP_OK)
        cli_print_result(call, result, &(cli_layout){"lines", cli_print_lines});
    tp_result_free(result);
    return status;
}
