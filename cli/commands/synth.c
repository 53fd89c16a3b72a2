#include "cli/run.h"
#include "cli/synth_coils.h"
#include "cli/synth_grid.h"

static const cli_flag FLAGS[] = {
    {"output", "FILE", "where to write the signal (default: text on standard output)"},
    {0},
};

static tp_status write_signal(const cli_call *call, const tp_result *result, const char *path) {
    tp_signal *signal;
    TP_TRY(tp_result_signal(call->ctx, result, "samples", &signal));
    cli_clear_progress();
    const tp_status status = tp_signal_write(call->ctx, signal, path);
    tp_signal_free(signal);
    return status;
}

static tp_status run(cli_call *call) {
    if (cli_wants_grid(call) && cli_wants_coils(call))
        return TP_FAIL(call->ctx, TP_INVALID, "synth makes a grid or several coils, not both");
    if (cli_wants_coils(call))
        return cli_synth_coils(call);
    if (cli_wants_grid(call))
        return cli_synth_grid(call);
    const char *path = cli_value(call, "output");
    const bool printed = cli_for_programs(call);
    tp_result *result;
    TP_TRY(cli_result_of_lines(call, "synth", &result));
    const tp_status status =
        path || !printed ? write_signal(call, result, path ? path : "-") : TP_OK;
    if (status == TP_OK && printed)
        cli_print_result(call, result, &(cli_layout){"samples", NULL});
    else
        cli_print_warnings(result);
    tp_result_free(result);
    return status;
}

const cli_command cli_command_synth = {
    .name = "synth",
    .place = 40,
    .operands = "LINES",
    .summary = "a signal from a table of lines or a preset",
    .details = "Adds up the lines, and seeded noise that is the same on every machine. The "
               "reference branch\n"
               "writes twice --digits digits, which close lines need.\n\n" CLI_PRESETS_HELP "\n"
               "  truepole synth brain25 --sigma 0.002 --seed 1 -o brain.txt\n"
               "  truepole synth lines.csv --dwell 0.001 --points 256 --branch ref -o exact.txt\n",
    .flags = {FLAGS, cli_preset_flag, cli_branch_flags, cli_format_flags, cli_acquisition_flags,
              cli_thread_flags, cli_grid_flags, cli_tissue_flags, cli_synth_coil_flags},
    .methods = "synth",
    .run = run,
};
