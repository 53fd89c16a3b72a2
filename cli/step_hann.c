/* Half a Hann window, and the absorption spectrum that it gives. */
#include "cli/print.h"
#include "cli/steps.h"
#include "io/json.h"

static void print_spectrum(FILE *stream, const cli_call *call, const tp_result *result) {
    static const char *const keys[] = {"spectrum.ppm", "spectrum.frequency_hz",
                                       "spectrum.absorption", "spectrum.dispersion"};
    CLI_TABLE(table);
    (void)call;
    for (size_t row = 0; row <= tp_result_field(result, keys[1])->count; row++) {
        cli_table_row(&table);
        for (size_t i = !tp_result_field(result, keys[0]); i < TP_LENGTH(keys); i++)
            row ? cli_table_entry(&table, result, keys[i], row - 1, 7)
                : cli_table_cell(&table, "%s", strchr(keys[i], '.') + 1);
    }
    fputc('\n', stream);
    cli_table_print(stream, &table);
}

static void report_spectrum(cli_task *task, const tp_result *result) {
    const tp_field *field;
    if (!cli_value(task->call, "json"))
        cli_report_result(task, result, &(cli_layout){"spectrum", print_spectrum});
    for (size_t i = 0; cli_value(task->call, "json") && (field = tp_result_field_at(result, i));
         i++)
        if (strncmp(field->key, "spectrum.", 9) == 0)
            tp_json_place(task->json, field, tp_entry_value, NULL);
}

static tp_status apodise(cli_task *task, const cli_stage *stage, const size_t at[TP_AXES],
                         tp_signal **signal) {
    tp_signal *before;
    tp_result *result = NULL;
    TP_TRY(cli_stage_signal(task, stage->from, at, &before));
    const tp_status status =
        cli_run_step(task, stage->state, (tp_input){.signal = before}, signal, &result);
    if (result && cli_value(task->call, "absorption"))
        report_spectrum(task, result);
    tp_result_free(result);
    tp_signal_free(before);
    return status;
}

tp_status cli_step_hann(const cli_call *call, cli_stage **last) {
    if (!cli_value(call, "hann") && !cli_value(call, "absorption"))
        return cli_value(call, "water-reference")
                   ? TP_OK
                   : cli_refuse_options(call, "absorption", "",
                                        "--water-reference, --hann or --absorption");
    TP_TRY(cli_stage_add(call, last, apodise, "Apodization"));
    cli_stage_describe(*last, "half a Hann window");
    return cli_stage_hold_request(call, "absorption", *last);
}
