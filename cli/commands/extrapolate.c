#include "cli/batch.h"
#include "cli/print.h"
#include "cli/steps.h"

static const cli_flag FLAGS[] = {
    {"output", "FILE",
     "where to write (default: text on standard output); {} stands for the input's name"},
    {"format", "NAME", "text, nifti, npy, raw or jmrui (default: by the output's ending)"},
    {0},
};

static tp_status pass_on(cli_task *task, const cli_stage *stage, const size_t at[TP_AXES],
                         tp_signal **signal) {
    return cli_stage_signal(task, stage->from, at, signal);
}

/* Gives the output its length and its record; the work makes the samples. */
static tp_status lengthen(const cli_call *call, cli_stage **last) {
    const size_t before = cli_option_count(call, "before", 0),
                 after = cli_option_count(call, "after", 0);
    TP_TRY(cli_stage_add(call, last, pass_on, "Linear prediction"));
    cli_stage_describe(*last, "before=%zu, restore=%zu, after=%zu", before,
                       cli_option_count(call, "restore", 0), after);
    (*last)->points += before + after;
    return TP_OK;
}

static tp_status extend(cli_task *task, const tp_signal *signal, const void *request) {
    tp_context *ctx = task->call->ctx;
    tp_result *result;
    TP_TRY(tp_run(ctx, request, &(tp_input){.size = sizeof(tp_input), .signal = signal}, &result));
    if (cli_for_programs(task->call))
        cli_report_result(task, result, &(cli_layout){"samples", NULL});
    else
        cli_task_take_warnings(task, result);
    const tp_status status = tp_result_signal(ctx, result, "samples", &task->outputs[0]);
    tp_result_free(result);
    return status;
}

static tp_status run(cli_call *call) {
    static cli_step *const steps[] = {CLI_CHOICE_STEPS, lengthen, NULL};
    const char *path = cli_value(call, "output");
    tp_request *request;
    TP_TRY(cli_request(call, "extrapolate", &request));
    const tp_status status =
        cli_run_job(call, &(cli_job){.work = extend,
                                     .user = request,
                                     .steps = steps,
                                     .outputs = {{path || cli_for_programs(call) ? path : "-"}},
                                     .silent = true});
    tp_request_free(request);
    return status;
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
    .flags = {FLAGS, cli_branch_flags, cli_format_flags, cli_acquisition_flags, cli_signal_flags,
              cli_choice_flags, cli_thread_flags},
    .methods = "extrapolate",
    .run = run,
};
