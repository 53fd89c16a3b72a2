#include "cli/likelihood.h"

#include "cli/batch.h"
#include "cli/steps.h"

#include <math.h>
#include <stdint.h>
#include <sys/stat.h>

static const cli_flag FLAGS[] = {
    {"model", "NAME", "one of those below (default: by the input)"},
    {"later", "FILE", "scans of a later examination, to compare with; may be repeated"},
    {0},
};

static tp_status run_on_column(const cli_call *call, const tp_array *column, tp_result **result) {
    const bool pairs = tp_array_is_complex(column) || tp_array_columns(column) == 2;
    tp_request *request;
    TP_TRY(cli_request(call, pairs ? "phase-magnitude" : "rice", &request));
    const tp_status status =
        tp_run(call->ctx, request, &(tp_input){.size = sizeof(tp_input), .x = column}, result);
    tp_request_free(request);
    return status;
}

/* One real column if no sample has an imaginary part, and otherwise two. */
static tp_status column_of(tp_context *ctx, const tp_signal *signal, tp_array **column) {
    TP_SCOPE(ctx);
    const size_t points = tp_signal_points(signal);
    const double *samples = tp_signal_samples(signal);
    size_t width = 1;
    for (size_t n = 0; n < points; n++)
        width = samples[2 * n + 1] != 0 ? 2 : width;
    TP_NEW(ctx, double, values, (width * points));
    for (size_t i = 0; i < width * points; i++)
        values[i] = samples[2 * i / width];
    TP_TRY(tp_array_new(ctx, points, width, false, values, column));
    for (size_t i = 0; i < width * points; i++)
        if (tp_signal_decimal(signal, 2 * i / width))
            TP_TRY(tp_array_set_decimal(ctx, *column, i, tp_signal_decimal(signal, 2 * i / width)));
    return TP_OK;
}

static tp_status work(cli_task *task, const tp_signal *signal, const void *user) {
    (void)user;
    tp_array *column = NULL;
    tp_result *result = NULL;
    tp_status status = column_of(task->call->ctx, signal, &column);
    if (status == TP_OK)
        status = run_on_column(task->call, column, &result);
    if (status == TP_OK)
        cli_report_estimates(task, result);
    if (status == TP_OK && !isnan(tp_acquisition_get(tp_signal_acquisition(signal), TP_DWELL_S)))
        json_array_append_new(task->warnings,
                              json_string("the points along time were taken as repeats of one "
                                          "value; for the peaks of repeated scans use --peak"));
    tp_result_free(result);
    tp_array_free(column);
    return status;
}

/* Whether the reader of signals finds more in the table than its numbers in their order: an index,
 * times, or a header that names the columns. */
static bool reads_otherwise(const cli_call *call, const tp_array *table) {
    tp_dataset *dataset = NULL;
    tp_signal *signal = NULL;
    const size_t rows = tp_array_rows(table), columns = tp_array_columns(table);
    bool differs = rows > 1 && columns > 1 && !cli_option_value(call, "polar") &&
                   tp_dataset_open(call->ctx, call->operands[0], &dataset) == TP_OK &&
                   tp_dataset_signal(call->ctx, dataset, 0, &signal) == TP_OK;
    if (differs && columns == 2 && tp_signal_points(signal) == rows) {
        differs = !isnan(tp_acquisition_get(tp_signal_acquisition(signal), TP_DWELL_S));
        for (size_t i = 0; i < 2 * rows; i++)
            differs |= tp_signal_samples(signal)[i] != tp_array_values(table)[i];
    }
    tp_signal_free(signal);
    tp_dataset_free(dataset);
    return differs;
}

/* Text is a plain table of samples, unless a flag or its content makes it signals. */
static bool is_plain_table(const cli_call *call) {
    if (call->operand_count > 1 || cli_first_given(call, cli_signal_flags) ||
        cli_first_given(call, cli_choice_flags))
        return false;
    struct stat file; /* a pipe can be read only once */
    if (stat(call->operands[0], &file) != 0 || !(S_ISREG(file.st_mode) || S_ISDIR(file.st_mode)))
        return true;
    tp_array *table = NULL;
    const bool plain = tp_array_read(call->ctx, call->operands[0], &table) == TP_OK &&
                       !reads_otherwise(call, table);
    tp_array_free(table);
    return plain;
}

static void warn_of_row_numbers(const tp_array *table) {
    const double *values = tp_array_values(table);
    bool counts =
        !tp_array_is_complex(table) && tp_array_columns(table) == 2 && tp_array_rows(table) > 2;
    for (size_t i = 1; counts && i < tp_array_rows(table); i++)
        counts = values[2 * i] == values[2 * i - 2] + 1;
    if (counts)
        cli_message("warning: the first column counts by one, but is taken as part of the samples");
}

static tp_status run_on_table(const cli_call *call, tp_result **result) {
    tp_array *column;
    TP_TRY(tp_array_read(call->ctx, call->operands[0], &column));
    warn_of_row_numbers(column);
    const tp_status status = run_on_column(call, column, result);
    tp_array_free(column);
    return status;
}

static tp_status run_on_scans(cli_call *call, tp_result **result) {
    const char *model = cli_value(call, "model");
    if (model && strcmp(model, "scans") != 0 && strcmp(model, "phase-magnitude") != 0)
        return TP_FAIL(call->ctx, TP_INVALID,
                       "the peaks of repeated scans take --model phase-magnitude, not '%.40s'",
                       model);
    tp_request *request;
    TP_TRY(cli_request_for(call, "scans", &request));
    const tp_status status = cli_run_on_scans(call, request, result);
    tp_request_free(request);
    return status;
}

static tp_status run(cli_call *call) {
    static const char *const of_scans[] = {"peak", "ratio", "sampling", "paired", "unit"};
    TP_TRY(cli_expect_operands(call, 1, SIZE_MAX));
    const char *model = cli_value(call, "model");
    bool scans = cli_value(call, "later") || (model && strcmp(model, "scans") == 0);
    for (size_t i = 0; i < TP_LENGTH(of_scans); i++)
        scans |= cli_option_value(call, of_scans[i]) != NULL;
    if (!scans && !is_plain_table(call))
        return cli_run_job(call, &(cli_job){.work = work});
    tp_result *result = NULL;
    TP_TRY(scans ? run_on_scans(call, &result) : run_on_table(call, &result));
    cli_print_estimates(call, result);
    tp_result_free(result);
    return TP_OK;
}

const cli_command cli_command_likelihood = {
    .name = "likelihood",
    .place = 45,
    .operands = "FILE...",
    .summary = "Rice and phase-magnitude estimates, and peak ratios of repeated scans",
    .details = "FILE is a column of magnitudes (default model rice), or of complex samples as 1+2i "
               "or in two\ncolumns (phase-magnitude). With --peak or --ratio, the files hold "
               "repeated scans.\n\n"
               "  truepole likelihood magnitudes.txt --model rice\n"
               "  truepole likelihood svs.nii --peak NAA --peak Cr=2.9:3.1\n"
               "  truepole likelihood before.nii --later after.nii --ratio NAA/Cr\n",
    .flags = {FLAGS, cli_branch_flags, cli_format_flags, cli_acquisition_flags, cli_signal_flags,
              cli_choice_flags, cli_thread_flags},
    .methods = "likelihood",
    .run = run,
};
