#include "cli/run.h"

static void print_roots(FILE *stream, const cli_call *call, const tp_result *result) {
    (void)call;
    CLI_TABLE(table);
    cli_table_header(&table, "re,im,cluster");
    for (size_t k = 0; k < tp_result_field(result, "roots.value")->count; k++) {
        cli_table_row(&table);
        cli_table_entry(&table, result, "roots.value", 2 * k, 15);
        cli_table_entry(&table, result, "roots.value", 2 * k + 1, 15);
        cli_table_entry(&table, result, "roots.cluster", k, 15);
    }
    fputc('\n', stream);
    cli_table_print(stream, &table);
}

static tp_status run(cli_call *call) {
    return cli_run_on_arrays(call, "roots", 1, &(cli_layout){"roots", print_roots});
}

const cli_command cli_command_roots = {
    .name = "roots",
    .place = 68,
    .operands = "FILE",
    .summary = "all roots of a polynomial",
    .details = "FILE holds the coefficients in one row or column, the constant term first, with "
               "complex ones\n"
               "written as 1+2i. Roots that cannot be told apart are listed with the size of their "
               "cluster.\n\n"
               "  printf '%s\\n' -2 0 1 | truepole roots - --digits 60\n",
    .flags = {cli_branch_flags, cli_format_flags},
    .methods = "roots",
    .run = run,
};
