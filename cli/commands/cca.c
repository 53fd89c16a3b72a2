#include "cli/run.h"

static void print_weights(FILE *stream, const tp_result *result, const char *key,
                          const char *name) {
    const tp_field *weights = tp_result_field(result, key);
    if (!weights || weights->count == 0)
        return;
    CLI_TABLE(table);
    cli_table_row(&table);
    cli_table_cell(&table, "weights of %s", name);
    for (size_t k = 0; k < weights->count / weights->columns; k++)
        cli_table_cell(&table, "pair %zu", k + 1);
    for (size_t j = 0; j < weights->columns; j++) {
        cli_table_row(&table);
        cli_table_cell(&table, "column %zu", j + 1);
        for (size_t i = j; i < weights->count; i += weights->columns)
            cli_table_entry(&table, result, key, i, 9);
    }
    fputc('\n', stream);
    cli_table_print(stream, &table);
}

static void print_correlations(FILE *stream, const cli_call *call, const tp_result *result) {
    (void)call;
    CLI_TABLE(table);
    cli_table_header(&table, "pair,correlation");
    for (size_t k = 0; k < tp_result_field(result, "correlations")->count; k++) {
        cli_table_row(&table);
        cli_table_cell(&table, "%zu", k + 1);
        cli_table_entry(&table, result, "correlations", k, 15);
    }
    fprintf(stream, "X has rank %.0f and Y rank %.0f\n\n", tp_result_value(result, "rank_x", 0),
            tp_result_value(result, "rank_y", 0));
    cli_table_print(stream, &table);
    print_weights(stream, result, "weights_x", "X");
    print_weights(stream, result, "weights_y", "Y");
}

static tp_status run(cli_call *call) {
    return cli_run_on_arrays(call, "cca", 2, &(cli_layout){"correlations", print_correlations});
}

const cli_command cli_command_cca = {
    .name = "cca",
    .place = 66,
    .operands = "X.csv Y.csv",
    .summary = "canonical correlations of two sets of variables",
    .details = "Each file is a real matrix with a row for each observation and a column for each "
               "variable.\n"
               "Means are subtracted, and columns that depend on the others are allowed for.\n\n"
               "  truepole cca x.csv y.csv --weights\n"
               "  truepole cca x.csv y.csv --digits 50 --json\n",
    .flags = {cli_branch_flags, cli_format_flags, cli_thread_flags},
    .methods = "cca",
    .run = run,
};
