#include "cli/run.h"

static void print_bounds(FILE *stream, const cli_call *call, const tp_result *result) {
    cli_print_lines(stream, call, result);
    fprintf(stream, "\nsd is the Cramer-Rao bound at sigma %g.\n",
            tp_result_value(result, "options.sigma", 0));
    const tp_field *covariance = tp_result_field(result, "covariance");
    if (covariance)
        fputs("\nCovariance, in the order f1, d1, a1, phi1, f2, ...:\n", stream);
    for (size_t i = 0; covariance && i < covariance->count; i++)
        fprintf(stream, "%13.5e%s", covariance->values[i],
                (i + 1) % covariance->columns ? "" : "\n");
}

static tp_status run(cli_call *call) {
    return cli_run_on_lines(call, "bound", &(cli_layout){"lines", print_bounds});
}

const cli_command cli_command_bound = {
    .name = "bound",
    .place = 30,
    .operands = "LINES",
    .summary = "Cramer-Rao bounds of a table of lines",
    .details =
        "Gives the least standard deviation that an unbiased estimate of each parameter can have "
        "in white\n"
        "Gaussian noise.\n\n" CLI_PRESETS_HELP "\n"
        "  truepole bound lines.csv --dwell 0.001 --points 512 --sigma 0.02\n"
        "  truepole bound p31 --sigma 5 --constraint 'a2 = 2*a1' --constraint 'f2 - f1 = 16'\n",
    .flags = {cli_preset_flag, cli_branch_flags, cli_format_flags, cli_acquisition_flags,
              cli_thread_flags},
    .methods = "bound",
    .run = run,
};
