#include "cli/print.h"

static const cli_flag FLAGS[] = {
    {"method", "NAME", "one of the methods below (default " CLI_DEFAULT_METHOD ")"},
    {"all", NULL, "also show spurious poles, with the evidence against them"},
    {0},
};

static tp_status run(cli_call *call) {
    return cli_run_on_signals(call, CLI_DEFAULT_METHOD, &(cli_layout){"lines", cli_print_lines});
}

const cli_command cli_command_fit = {
    .name = "fit",
    .place = 10,
    .operands = "FILE...",
    .summary = "the lines of a signal",
    .details =
        "Finds the lines a exp(i phi) exp((-d + 2 pi i f) t) of each signal, tells the genuine "
        "ones from\n"
        "spurious poles, and gives their Cramer-Rao bounds. --json and --csv list every pole.\n\n"
        "  truepole fit scan.nii.gz\n"
        "  truepole fit fid.txt --dwell 0.0005 --method hsvd --order 25 --csv\n"
        "  truepole fit fid.txt --dwell 0.0005 --order 64 --branch ref --digits 50\n",
    .flags = {FLAGS, cli_branch_flags, cli_format_flags, cli_acquisition_flags, cli_signal_flags,
              cli_thread_flags},
    .methods = "fit",
    .run = run,
};
