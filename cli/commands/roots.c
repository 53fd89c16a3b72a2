#include "cli/print.h"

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
    tp_request *request;
    tp_array *coefficients = NULL;
    tp_result *result = NULL;
    TP_TRY(cli_expect_operands(call, 1, 1));
    TP_TRY(cli_request(call, "roots", &request));
    tp_status status = tp_array_read(call->ctx, call->operands[0], &coefficients);
    if (status == TP_OK)
        status = tp_run(call->ctx, request,
                        &(tp_input){.size = sizeof(tp_input), .x = coefficients}, &result);
    if (status == TP_OK)
        cli_print_result(call, result, &(cli_layout){"roots", print_roots});
    tp_result_free(result);
    tp_array_free(coefficients);
    tp_request_free(request);
    return status;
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
