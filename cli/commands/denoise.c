#include "cli/batch.h"
#include "cli/estimate.h"
#include "cli/print.h"
#include "cli/steps.h"

static const cli_flag FLAGS[] = {
    {"output", "FILE",
     "where the denoised signal goes (default: text on standard output); {} is the input's name"},
    {"format", "NAME", "text, nifti, npy, raw or jmrui (default: by the output's ending)"},
    {0},
};

static tp_status denoise(cli_task *task, const tp_signal *signal, const void *estimator) {
    const cli_call *call = task->call;
    tp_result *result;
    TP_TRY(cli_estimate(call->ctx, estimator, signal, &result));
    const tp_status status = tp_result_signal(call->ctx, result, "samples", &task->outputs[0]);
    if (cli_for_programs(call))
        cli_report_result(task, result, &(cli_layout){"samples", NULL});
    else
        cli_task_take_warnings(task, result);
    tp_result_free(result);
    return status;
}

static tp_status run(cli_call *call) {
    CLI_ESTIMATOR(estimator);
    TP_TRY(cli_estimator_load(call, "cadzow", &estimator));
    const char *path = cli_value(call, "output");
    if (!path && !cli_for_programs(call))
        path = "-";
    return cli_run_job(call, &(cli_job){.work = denoise,
                                        .user = &estimator,
                                        .outputs = {{path, "Denoising", "cadzow"}},
                                        .silent = true});
}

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
    .flags = {FLAGS, cli_branch_flags, cli_format_flags, cli_acquisition_flags, cli_signal_flags,
              cli_choice_flags, cli_thread_flags},
    .methods = "denoise",
    .run = run,
};
