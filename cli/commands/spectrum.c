#include "cli/batch.h"
#include "cli/estimate.h"
#include "cli/print_spectrum.h"
#include "cli/report/reports.h"
#include "cli/steps.h"

static const char DEFAULT_METHOD[] = "envelope";

static const cli_flag FLAGS[] = {
    {"method", "NAME", "one of the methods below (default envelope)"},
    {"table", "NAME", "print this table: spectrum, lines, poles, passes or samples"},
    {"output", "FILE",
     "write the signal that averaging, box-window or continuation makes; {} stands for the input's "
     "name"},
    {"format", "NAME", CLI_FORMAT_HELP},
    {0},
};

static const char *method_of(const cli_call *call) {
    return cli_value(call, "method") ? cli_value(call, "method") : DEFAULT_METHOD;
}

/* The entry of ProcessingApplied; NULL if the method makes no signal. */
static const char *record_of(const char *method) {
    static const char *const records[][2] = {{"averaging", "Pade averaging"},
                                             {"box-window", "Box window"},
                                             {"continuation", "Pade extrapolation"}};
    for (size_t i = 0; i < TP_LENGTH(records); i++)
        if (strcmp(method, records[i][0]) == 0)
            return records[i][1];
    return NULL;
}

static bool writes_to_stdout(const cli_call *call) {
    return cli_value(call, "output") && strcmp(cli_value(call, "output"), "-") == 0;
}

/* Gives the output its length and its record; the work makes the samples. */
static tp_status shape_output(const cli_call *call, cli_stage **last) {
    if (!cli_value(call, "output"))
        return TP_OK;
    const size_t points = (*last)->points;
    TP_TRY(cli_stage_add(call, last, cli_pass_on, record_of(method_of(call))));
    (*last)->points = strcmp(method_of(call), "continuation") == 0
                          ? points + cli_option_count(call, "after", points)
                          : cli_option_count(call, "zero_fill", points);
    cli_stage_describe(*last, "method=%s", method_of(call));
    for (const cli_setting *s = call->settings; s < call->settings + call->setting_count; s++)
        if (s->for_method)
            cli_stage_describe(*last, ", %s=%s", s->name, s->value);
    return TP_OK;
}

static tp_status report(cli_task *task, const tp_result *result) {
    const cli_call *call = task->call;
    const char *table = cli_value(call, "table");
    if (table && !cli_has_table(result, table))
        return TP_FAIL(call->ctx, TP_INVALID, "%s gives no table '%.40s'", method_of(call), table);
    if (!table)
        table = cli_has_table(result, "poles") ? "lines" : "spectrum";
    if (writes_to_stdout(call))
        cli_task_take_warnings(task, result);
    else
        cli_report_result(task, result, &(cli_layout){table, cli_print_spectrum});
    return cli_value(call, "output")
               ? tp_result_signal(call->ctx, result, "samples", &task->outputs[0])
               : TP_OK;
}

static tp_status work(cli_task *task, const tp_signal *signal, const void *estimator) {
    tp_result *result;
    TP_TRY(cli_estimate(task->call->ctx, estimator, signal, &result));
    const tp_status status = report(task, result);
    if (status == TP_OK)
        report_spectrum(task, signal, result);
    tp_result_free(result);
    return status;
}

static tp_status run(cli_call *call) {
    static cli_step *const steps[] = {cli_step_choose, shape_output, NULL};
    CLI_ESTIMATOR(estimator);
    TP_TRY(cli_estimator_load(call, DEFAULT_METHOD, &estimator));
    if (cli_value(call, "output") && !record_of(method_of(call)))
        return TP_FAIL(call->ctx, TP_INVALID,
                       "%s makes no signal for -o to write: use --csv or --json for its tables",
                       method_of(call));
    if (writes_to_stdout(call) && (cli_for_programs(call) || cli_value(call, "table")))
        return TP_FAIL(call->ctx, TP_INVALID,
                       "-o - leaves no room on standard output for --json, --csv or --table");
    return cli_run_job(call, &(cli_job){.work = work,
                                        .user = &estimator,
                                        .steps = steps,
                                        .outputs = {{cli_value(call, "output")}},
                                        .silent = writes_to_stdout(call)});
}

const cli_command cli_command_spectrum = {
    .name = "spectrum",
    .place = 15,
    .operands = "FILE...",
    .summary = "the DFT beside Pade envelopes; averaging and stability over orders",
    .details =
        "Each method gives the table \"spectrum\", with the DFT and its own spectra by ascending "
        "frequency.\n"
        "--csv prints that, or for stability the lines, unless --table names another.\n\n"
        "  truepole spectrum scan.nii.gz --ppm-range 0.75:4.5 --poles genuine --csv\n"
        "  truepole spectrum scan.nii.gz --method stability --orders 96:128:4\n"
        "  truepole spectrum fid.txt --method averaging --orders 385:415 --zero-fill 1024 -o "
        "mean.txt\n"
        "  truepole spectrum fid.txt --method box-window --hz-range 10:250 -o - | truepole fit -\n",
    .flags = {FLAGS, cli_branch_flags, cli_format_flags, cli_report_flag, cli_acquisition_flags,
              cli_signal_flags, cli_choice_flags, cli_thread_flags},
    .methods = "spectrum",
    .run = run,
};
