#include "cli/output.h"
#include "cli/run.h"
#include "cli/steps.h"

/* Gives the output its length and its record; the work makes the samples. */
static tp_status lengthen(const cli_call *call, cli_stage **last) {
    const size_t before = cli_option_count(call, "before", 0),
                 after = cli_option_count(call, "after", 0);
    TP_TRY(cli_stage_add(call, last, cli_pass_on, "Linear prediction"));
    cli_stage_describe(*last, "before=%zu, restore=%zu, after=%zu", before,
                       cli_option_count(call, "restore", 0), after);
    (*last)->points += before + after;
    return TP_OK;
}

static tp_status run(cli_call *call) {
    return cli_transform_signals(call, "extrapolate", lengthen);
}

const cli_command cli_command_extrapolate = {
    .name = "extrapolate",
    .place = 62,
    .operands = "FILE...",
    .summary = "continue a signal, or restore its first points",
    .details =
        "Fits lines by LPSVD and takes the new samples from them. The other samples stay as they "
        "are.\n\n"
        "  truepole extrapolate fid.txt --dwell 0.0005 --order 12 --restore 3 -o repaired.txt\n"
        "  truepole extrapolate scan.nii.gz --order 25 --after 2048 -o longer.nii.gz\n",
    .flags = {cli_output_flags, cli_branch_flags, cli_format_flags, cli_acquisition_flags,
              cli_signal_flags, cli_choice_flags, cli_thread_flags},
    .methods = "extrapolate",
    .run = run,
};
