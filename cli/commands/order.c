#include "cli/run.h"
#include "cli/steps.h"

enum { SHOWN_BEYOND = 5 };

static void print_lengths(FILE *stream, const cli_call *call, const tp_result *result) {
    (void)call;
    const size_t order = (size_t)tp_result_value(result, "order", 0);
    const size_t count = tp_result_field(result, "description_length")->count;
    CLI_TABLE(table);
    cli_table_header(&table, "order,description_length");
    for (size_t k = 0; k < count && k <= order + SHOWN_BEYOND; k++) {
        cli_table_row(&table);
        cli_table_cell(&table, "%zu", k);
        cli_table_entry(&table, result, "description_length", k, 8);
    }
    fputc('\n', stream);
    cli_table_print(stream, &table);
    fprintf(stream, "\nThe shortest description has %zu line%s.\n", order, order == 1 ? "" : "s");
}

static tp_status run(cli_call *call) {
    return cli_run_on_signals(call, "mdl", &(cli_layout){"description_length", print_lengths});
}

const cli_command cli_command_order = {
    .name = "order",
    .place = 21,
    .operands = "FILE...",
    .summary = "the number of lines, by minimum description length",
    .details = "Weighs how well each number of lines explains the Hankel singular values against "
               "what it costs.\n"
               "The noise must be white. fit --method htls --mdl makes the same choice.\n\n"
               "  truepole order scan.nii.gz\n",
    .flags = {cli_branch_flags, cli_format_flags, cli_acquisition_flags, cli_signal_flags,
              cli_choice_flags, cli_thread_flags},
    .methods = "order",
    .run = run,
};
