/* Both branches on the user's own signal. */
#include "cli/print.h"
#include "cli/verify.h"
#include "verify/agreement.h"

enum { REFERENCE_DIGITS = 20 };

typedef struct {
    tp_context *fast, *ref;
    tp_request *request;
} branches;

static void print_for_people(const cli_call *call, const json_t *report) {
    const json_t *lines = json_object_get(report, "lines");
    const bool has_ppm = json_object_get(json_array_get(lines, 0), "ppm");
    CLI_TABLE(table);
    cli_table_header(
        &table,
        has_ppm
            ? "line,ppm,frequency_hz,amplitude,genuine,pole digits,amplitude digits,fast's estimate"
            : "line,frequency_hz,amplitude,genuine,pole digits,amplitude digits,fast's estimate");
    for (size_t k = 0; k < json_array_size(lines); k++) {
        const json_t *line = json_array_get(lines, k);
        const bool genuine = json_is_true(json_object_get(line, "genuine"));
        if (!genuine && json_is_true(json_object_get(line, "agrees")) && !cli_value(call, "all"))
            continue;
        cli_table_row(&table);
        cli_table_cell(&table, "%zu", k + 1);
        if (has_ppm)
            cli_table_cell(&table, "%.4f", tp_json_value(json_object_get(line, "ppm")));
        cli_table_number(&table, tp_json_value(json_object_get(line, "frequency_hz")), 7);
        cli_table_number(&table, tp_json_value(json_object_get(line, "amplitude")), 5);
        cli_table_cell(&table, "%s", genuine ? "yes" : "no");
        static const char *const keys[] = {"pole_digits", "amplitude_digits", "estimated_digits"};
        for (size_t i = 0; i < TP_LENGTH(keys); i++)
            cli_table_cell(&table, "%.1f", json_number_value(json_object_get(line, keys[i])));
        cli_table_cell(&table, "%s", tp_json_string(line, "problem"));
    }
    putchar('\n');
    cli_table_print(stdout, &table);
    if (json_is_true(json_object_get(report, "agree")))
        printf("\nThe branches agree, to %.1f digits or more.\n",
               json_number_value(json_object_get(report, "digits")));
    else
        printf("\nThe branches differ: %s.\n", tp_json_string(report, "problem"));
}

static tp_status report_on(cli_call *call, const tp_fit *fast, const tp_fit *ref,
                           const tp_signal *signal, const cli_source *source) {
    json_auto_t *report = json_pack("{sosI}", "file", tp_json_text(source->path), "signal",
                                    (json_int_t)source->index);
    TP_TRY(tp_agreement(call->ctx, fast, ref,
                        tp_acquisition_get(tp_signal_acquisition(signal), TP_DWELL_S), report));
    call->check_failed |= !json_is_true(json_object_get(report, "agree"));
    cli_clear_progress();
    if (cli_value(call, "json")) {
        tp_json_write(stdout, report, 0);
    } else if (cli_value(call, "csv")) {
        cli_print_json_csv(stdout, json_object_get(report, "lines"), source->first);
    } else {
        cli_print_source(stdout, source);
        cli_print_heading(stdout, fast);
        cli_print_heading(stdout, ref);
        print_for_people(call, report);
    }
    cli_print_warnings(fast);
    return TP_OK;
}

static tp_status fit_with(const cli_call *call, tp_context *ctx, const tp_request *request,
                          const tp_signal *signal, tp_fit **fit) {
    const tp_status status =
        tp_run(ctx, request, &(tp_input){.size = sizeof(tp_input), .signal = signal}, fit);
    if (status != TP_OK)
        tp_set_error(call->ctx, "%s branch: %s", tp_context_digits(ctx) ? "reference" : "fast",
                     tp_context_error(ctx));
    return status;
}

static tp_status verify_signal(cli_call *call, const tp_signal *signal, const cli_source *source,
                               void *user) {
    const branches *b = user;
    tp_fit *fast, *ref = NULL;
    tp_status status = fit_with(call, b->fast, b->request, signal, &fast);
    if (status == TP_OK)
        status = fit_with(call, b->ref, b->request, signal, &ref);
    if (status == TP_OK)
        status = report_on(call, fast, ref, signal, source);
    tp_result_free(fast);
    tp_result_free(ref);
    return status;
}

tp_status cli_verify_signals(cli_call *call) {
    branches b = {0};
    size_t digits = REFERENCE_DIGITS;
    TP_TRY(cli_count(call, "digits", 1, TP_MAX_DIGITS, &digits));
    tp_status status = cli_request(call, CLI_DEFAULT_METHOD, &b.request);
    if (status == TP_OK)
        status = cli_context(call, 0, &b.fast);
    if (status == TP_OK)
        status = cli_context(call, (int)digits, &b.ref);
    if (status == TP_OK)
        status = cli_each_signal(call, verify_signal, &b);
    tp_context_free(b.fast);
    tp_context_free(b.ref);
    tp_request_free(b.request);
    return status;
}
