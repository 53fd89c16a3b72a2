/* Both branches on the user's own signal. */
#include "cli/batch.h"
#include "cli/estimate.h"
#include "cli/print.h"
#include "cli/report/reports.h"
#include "cli/verify.h"
#include "verify/agreement.h"
#include "verify/owned.h"

static void print_for_people(FILE *stream, const cli_call *call, const json_t *report) {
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
    fputc('\n', stream);
    cli_table_print(stream, &table);
    if (json_is_true(json_object_get(report, "ok")))
        fprintf(stream, "\nThe branches agree, to %.1f digits or more.\n",
                json_number_value(json_object_get(report, "digits")));
    else
        fprintf(stream, "\nThe branches differ: %s.\n", tp_json_string(report, "problem"));
}

static tp_status report_on(cli_task *task, const tp_fit *fast, const tp_fit *ref,
                           const tp_signal *signal) {
    const cli_call *call = task->call;
    TP_TRY(tp_agreement(call->ctx, fast, ref,
                        tp_acquisition_get(tp_signal_acquisition(signal), TP_DWELL_S), task->json));
    task->check_failed = !json_is_true(json_object_get(task->json, "ok"));
    report_agreement(task, signal, fast, ref);
    if (cli_value(call, "csv")) {
        cli_table_from_json(&task->table, json_object_get(task->json, "lines"));
    } else if (!cli_value(call, "json")) {
        cli_print_heading(task->text, fast);
        cli_print_heading(task->text, ref);
        print_for_people(task->text, call, task->json);
    }
    cli_task_take_warnings(task, fast);
    return TP_OK;
}

static tp_status fit_with(const cli_task *task, int digits, const cli_estimator *estimator,
                          const tp_signal *signal, tp_fit **fit) {
    tp_context *ctx;
    *fit = NULL;
    TP_TRY(cli_context(task->call, digits, &ctx));
    if (!task->alone)
        tp_context_set_progress(ctx, NULL, NULL);
    const tp_status status = cli_estimate(ctx, estimator, signal, fit);
    if (status != TP_OK)
        tp_set_error(task->call->ctx, "%s branch: %s", digits ? "reference" : "fast",
                     tp_context_error(ctx));
    tp_context_free(ctx);
    return status;
}

static tp_status verify_signal(cli_task *task, const tp_signal *signal, const void *estimator) {
    size_t digits = TP_AGREEMENT_DIGITS;
    TP_TRY(cli_count(task->call, "digits", 1, TP_MAX_DIGITS, &digits));
    TP_OWN_FIT(fast);
    TP_OWN_FIT(ref);
    TP_TRY(fit_with(task, 0, estimator, signal, &fast));
    TP_TRY(fit_with(task, (int)digits, estimator, signal, &ref));
    return report_on(task, fast, ref, signal);
}

tp_status cli_verify_signals(cli_call *call) {
    CLI_ESTIMATOR(estimator);
    TP_TRY(cli_estimator_load(call, CLI_DEFAULT_METHOD, &estimator));
    return cli_run_job(call, &(cli_job){.work = verify_signal, .user = &estimator});
}
