#include "cli/run.h"
#include "cli/steps.h"

static void print_vectors(FILE *stream, const tp_result *result, const char *key) {
    const tp_field *field = tp_result_field(result, key);
    for (size_t first = 0; field && first < field->count; first += field->columns) {
        CLI_TABLE(table);
        cli_table_header(&table, "re,im");
        for (size_t i = 2 * first; i < 2 * (first + field->columns); i++) {
            if (i % 2 == 0)
                cli_table_row(&table);
            cli_table_entry(&table, result, key, i, 15);
        }
        fprintf(stream, "\n%s, number %zu:\n", key, first / field->columns + 1);
        cli_table_print(stream, &table);
    }
}

static void print_values(FILE *stream, const cli_call *call, const tp_result *result) {
    CLI_TABLE(table);
    cli_table_header(&table, "k,singular_value");
    for (size_t k = 0; k < tp_result_field(result, "singular_values")->count; k++) {
        cli_table_row(&table);
        cli_table_cell(&table, "%zu", k + 1);
        cli_table_entry(&table, result, "singular_values", k, 12);
    }
    fputc('\n', stream);
    cli_table_print(stream, &table);
    print_vectors(stream, result, "left_vectors");
    print_vectors(stream, result, "right_vectors");
    fprintf(stream, "\nNumerical rank %.0f, at rcond %.2g.",
            tp_result_value(result, "numerical_rank", 0),
            tp_result_value(result, "options.rcond", 0));
    if (tp_context_digits(call->ctx) > 0)
        fprintf(stream, " Exact rank %.0f.", tp_result_value(result, "rank", 0));
    fputc('\n', stream);
}

static tp_status run(cli_call *call) {
    return cli_run_on_signals(call, "svd", &(cli_layout){"singular_values", print_values});
}

const cli_command cli_command_svd = {
    .name = "svd",
    .place = 20,
    .operands = "FILE...",
    .summary = "singular values and rank of the Hankel matrix",
    .details = "Gives all singular values of H[i][j] = c[i + j]. The reference branch proves them, "
               "and finds the\n"
               "exact rank over the Gaussian rationals.\n\n"
               "  truepole svd scan.nii.gz --points 256\n"
               "  truepole svd fid.txt --rows 16 --singular-vectors 2 --branch ref --json\n",
    .flags = {cli_branch_flags, cli_format_flags, cli_acquisition_flags, cli_signal_flags,
              cli_choice_flags, cli_thread_flags},
    .methods = "svd",
    .run = run,
};
