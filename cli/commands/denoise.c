#include "cli/output.h"
#include "cli/run.h"
#include "cli/steps.h"

static tp_status record(const cli_call *call, cli_stage **last) {
    TP_TRY(cli_stage_add(call, last, cli_pass_on, "Denoising"));
    cli_stage_describe(*last, "cadzow");
    return TP_OK;
}

static tp_status run(cli_call *call) { return cli_transform_signals(call, "cadzow", record); }

const cli_command cli_command_denoise = {
    .name = "denoise",
    .place = 61,
    .operands = "FILE...",
    .summary = "Cadzow denoising",
    .details =
        "Cuts the Hankel matrix to rank K and averages its antidiagonals, several times. The "
        "noise that is\n"
        "left is not white, so the bounds of a later fit are too small.\n\n"
        "  truepole denoise scan.nii.gz --order 25 -o clean.nii.gz\n"
        "  truepole denoise fid.txt --mdl --iterations 10\n",
    .flags = {cli_output_flags, cli_branch_flags, cli_format_flags, cli_acquisition_flags,
              cli_signal_flags, cli_choice_flags, cli_thread_flags},
    .methods = "denoise",
    .run = run,
};
