#include "cli/run.h"

static void print_scatter(FILE *stream, const cli_call *call, const tp_result *result) {
    (void)call;
    CLI_TABLE(table);
    cli_table_header(&table, "line,frequency_hz,sd,damping_per_s,sd");
    for (size_t k = 0; k < tp_fit_count(result); k++) {
        cli_table_row(&table);
        cli_table_cell(&table, "%zu", k + 1);
        cli_table_number(&table, tp_fit_line(result, k).frequency_hz, 7);
        cli_table_entry(&table, result, "lines.sd.frequency_hz", k, 5);
        cli_table_number(&table, tp_fit_line(result, k).damping_per_s, 7);
        cli_table_entry(&table, result, "lines.sd.damping_per_s", k, 5);
    }
    fputc('\n', stream);
    cli_table_print(stream, &table);
    fprintf(
        stream,
        "\nsd is that of backward LPSVD at prediction order %.0f, to first order in the noise.\n",
        tp_result_value(result, "options.prediction_order", 0));
}

static tp_status run(cli_call *call) {
    return cli_run_on_lines(call, "lpsvd-variance", &(cli_layout){"lines", print_scatter});
}

const cli_command cli_command_variance = {
    .name = "variance",
    .place = 35,
    .operands = "LINES",
    .summary = "how much LPSVD's frequencies and dampings scatter",
    .details =
        "Gives the standard deviations that backward LPSVD has on these lines in weak noise (Ho "
        "1991).\n"
        "Set them beside those of truepole bound to choose a prediction order.\n\n" CLI_PRESETS_HELP
        "\n"
        "  truepole variance lines.csv --dwell 0.0004 --points 50 --sigma 12.5 --prediction-order "
        "26\n",
    .flags = {cli_preset_flag, cli_branch_flags, cli_format_flags, cli_acquisition_flags,
              cli_thread_flags},
    .methods = "variance",
    .run = run,
};
