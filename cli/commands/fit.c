#include "cli/batch.h"
#include "cli/estimate.h"
#include "cli/mirror.h"
#include "cli/print.h"
#include "cli/refine.h"
#include "cli/report/reports.h"
#include "cli/series.h"
#include "cli/steps.h"
#include "core/bands.h"

#include <truepole/process.h>

static const cli_flag FLAGS[] = {
    {"method", "NAME", "one of the methods below (default " CLI_DEFAULT_METHOD ")"},
    {"all", NULL, "also show spurious poles, with the evidence against them"},
    {"ppm-range", "LO:HI", "list only the lines in this range; may be repeated"},
    {"hz-range", "LO:HI", "the same in Hz"},
    {"write-model", "FILE", "write the sum of the genuine lines, or with --all of every pole"},
    {"write-residual", "FILE", "write the signal less that; {} stands for the input's name"},
    {0},
};

enum { MODEL, RESIDUAL };

static const struct {
    const char *flag, *option, *key;
} RANGES[] = {{"--ppm-range", "ppm_range", "lines.ppm"},
              {"--hz-range", "hz_range", "lines.frequency_hz"}};

/* Marks the lines of `fit` that lie in any range. With NULL for both it only checks the flags. */
static tp_status mark_lines(const cli_call *call, const tp_fit *fit, bool *inside) {
    const char *text;
    tp_bands ranges;
    for (size_t r = 0; r < TP_LENGTH(RANGES); r++)
        for (size_t place = 0; (text = cli_next_value(call, RANGES[r].flag + 2, &place));) {
            TP_TRY(tp_bands_parse(call->ctx, RANGES[r].flag, text, &ranges));
            for (size_t k = 0; fit && k < tp_fit_count(fit); k++) {
                const double x = tp_result_value(fit, RANGES[r].key, k);
                for (size_t i = 0; i < ranges.count; i++)
                    inside[k] |= ranges.bands[i].low <= x && x <= ranges.bands[i].high;
            }
        }
    return TP_OK;
}

static tp_status restrict_table(const cli_call *call, tp_fit *fit) {
    TP_NEW(call->ctx, bool, inside, tp_fit_count(fit));
    TP_TRY(mark_lines(call, fit, inside));
    tp_fit_keep(fit, inside);
    return TP_OK;
}

/* A method whose model is more than its lines gives the samples under "model". */
static tp_status make_model(const cli_call *call, const tp_fit *fit, size_t points,
                            tp_signal **model) {
    const tp_field *given = tp_result_field(fit, "model");
    if (given && given->type == TP_COMPLEX)
        return tp_result_signal(call->ctx, fit, "model", model);
    tp_synth_options options = tp_synth_defaults();
    options.points = points;
    tp_lines *lines;
    TP_TRY(tp_fit_lines(call->ctx, fit, !cli_value(call, "all"), &lines));
    const tp_status status = tp_synth(call->ctx, lines, &options, model);
    tp_lines_free(lines);
    return status;
}

static tp_status report(cli_task *task, const tp_signal *signal, tp_fit *fit) {
    const cli_call *call = task->call;
    if (cli_value(call, "write-model") || cli_value(call, "write-residual"))
        TP_TRY(make_model(call, fit, tp_signal_points(signal), &task->outputs[MODEL]));
    if (cli_value(call, "write-residual"))
        TP_TRY(tp_subtract(call->ctx, signal, task->outputs[MODEL], &task->outputs[RESIDUAL]));
    cli_warn_of_mirror(task, signal, fit);
    report_fit(task, signal, fit);
    if (cli_value(call, "ppm-range") || cli_value(call, "hz-range"))
        TP_TRY(restrict_table(call, fit));
    cli_report_result(task, fit, &(cli_layout){"lines", cli_print_lines});
    return TP_OK;
}

static tp_status fit_signal(cli_task *task, const tp_signal *signal, const void *estimator) {
    tp_context *ctx = task->call->ctx;
    tp_fit *fit;
    if (cli_value(task->call, "ppm-range"))
        TP_TRY(tp_check_ppm_axis(ctx, tp_signal_acquisition(signal), "--ppm-range"));
    TP_TRY(cli_estimate(ctx, estimator, signal, &fit));
    tp_status status = cli_refine(task->call, signal, &fit);
    if (status == TP_OK)
        status = report(task, signal, fit);
    tp_result_free(fit);
    return status;
}

/* A method that takes the range itself can skip work, if nothing needs the lines outside. */
static tp_status pass_range_on(const cli_call *call, tp_request *request) {
    static const char *const need_all[] = {"write-model", "write-residual", "refine", "report"};
    const char *text, *option = NULL, *range = NULL;
    size_t count = 0;
    tp_bands ranges;
    for (size_t i = 0; i < TP_LENGTH(need_all); i++)
        if (cli_value(call, need_all[i]))
            return TP_OK;
    for (size_t r = 0; r < TP_LENGTH(RANGES); r++)
        for (size_t place = 0; (text = cli_next_value(call, RANGES[r].flag + 2, &place));) {
            TP_TRY(tp_bands_parse(call->ctx, RANGES[r].flag, text, &ranges));
            count += ranges.count;
            option = RANGES[r].option;
            range = text;
        }
    if (count != 1 || !tp_method_option(tp_request_method(request), option))
        return TP_OK;
    return tp_request_set(call->ctx, request, option, range);
}

static tp_status run(cli_call *call) {
    CLI_ESTIMATOR(estimator);
    TP_TRY(cli_estimator_load(call, cli_value(call, "start") ? "refine" : CLI_DEFAULT_METHOD,
                              &estimator));
    TP_TRY(cli_load_start(call, &estimator));
    if (cli_value(call, "refine") && cli_option_value(call, "heights"))
        return TP_FAIL(call->ctx, TP_INVALID,
                       "--heights does not go with --refine, whose lines replace the method's");
    if (cli_value(call, "series"))
        return cli_fit_series(call, &estimator);
    TP_TRY(mark_lines(call, NULL, NULL));
    TP_TRY(pass_range_on(call, estimator.request));
    const char *method = tp_request_method(estimator.request)->name;
    const cli_job job = {
        .work = fit_signal,
        .user = &estimator,
        .outputs = {[MODEL] = {cli_value(call, "write-model"), "Model of a fit", method},
                    [RESIDUAL] = {cli_value(call, "write-residual"), "Residual of a fit", method}}};
    return cli_run_job(call, &job);
}

const cli_command cli_command_fit = {
    .name = "fit",
    .place = 10,
    .operands = "FILE...",
    .summary = "the lines of a signal",
    .details =
        "Finds the lines a exp(i phi) exp((-d + 2 pi i f) t) of each signal, tells the genuine "
        "ones from\n"
        "spurious poles, and gives their Cramer-Rao bounds. --json and --csv list every pole.\n"
        "The default method chooses the number of lines itself; for --order, choose one such as "
        "hsvd.\n\n"
        "  truepole fit scan.nii.gz --report scan.html\n"
        "  truepole fit p31.nii.gz --method amares --prior table.csv\n"
        "  truepole fit svs.nii --average dyn --ppm-range 0.5:4.2 --write-residual rest.nii.gz\n"
        "  truepole fit fid.txt --dwell 0.0005 --method hsvd --order 25 --csv\n"
        "  truepole fit fid.txt --dwell 0.0005 --method pade-plus --order 64 --branch ref --digits "
        "50\n",
    .flags = {FLAGS, cli_refine_flags, cli_prior_flag, cli_basis_flags, cli_series_flag,
              cli_branch_flags, cli_format_flags, cli_report_flag, cli_acquisition_flags,
              cli_signal_flags, cli_choice_flags, cli_thread_flags},
    .methods = "fit",
    .run = run,
};
