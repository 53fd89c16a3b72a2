#include "cli/output.h"

#include "cli/files.h"
#include "io/crop.h"
#include "io/json.h"

const cli_flag cli_output_flags[] = {
    {"output", "FILE",
     "where to write (default: text on standard output); {} stands for the input's name"},
    {"format", "NAME", CLI_FORMAT_HELP},
    {0},
};

tp_status cli_check_outputs(const cli_call *call, const cli_output_plan plans[CLI_OUTPUTS]) {
    for (const cli_output_plan *plan = plans; plan < plans + CLI_OUTPUTS; plan++)
        if (plan->pattern && call->operand_count > 1 && !strstr(plan->pattern, "{}"))
            return TP_FAIL(call->ctx, TP_INVALID,
                           "all %zu operands are inputs, and need an output each: put {} for the "
                           "input's name, as in -o '{}-clean.nii.gz'",
                           call->operand_count);
    return TP_OK;
}

static tp_status record(tp_context *ctx, tp_dataset *dataset, const char *method,
                        const char *details) {
    json_auto_t *text = tp_json_text(details);
    return method ? tp_dataset_add_processing(ctx, dataset, method, json_string_value(text))
                  : TP_OK;
}

static tp_status record_steps(tp_context *ctx, tp_dataset *dataset, const cli_stage *stage) {
    if (stage->from)
        TP_TRY(record_steps(ctx, dataset, stage->from));
    return record(ctx, dataset, stage->record, stage->details);
}

tp_status cli_output_open(const cli_call *call, const cli_output_plan *plan, const char *input,
                          const cli_stage *stage, cli_output *output) {
    tp_context *ctx = call->ctx;
    size_t count[TP_AXES]; /* a merged axis has the extent that went into it */
    for (size_t axis = 0; axis < TP_AXES; axis++) {
        const cli_stage *whole = stage;
        while (whole->merged >> axis & 1)
            whole = whole->from;
        count[axis] = whole->count[axis];
    }
    TP_TRY(cli_output_name(ctx, plan->pattern, input, output->path));
    TP_TRY(tp_dataset_derive_block(ctx, stage->dataset, stage->first, count, stage->points,
                                   stage->merged, &output->dataset));
    TP_TRY(record_steps(ctx, output->dataset, stage));
    TP_TRY(record(ctx, output->dataset, plan->record, plan->details));
    return tp_dataset_check_write(ctx, output->dataset, output->path, cli_value(call, "format"));
}

tp_status cli_output_put(tp_context *ctx, cli_output *output, size_t index,
                         const tp_signal *signal) {
    if (output->stored == 0)
        TP_TRY(tp_acquisition_merge(ctx, tp_dataset_acquisition(output->dataset),
                                    tp_signal_acquisition(signal)));
    TP_TRY(tp_dataset_set_signal(ctx, output->dataset, index, signal));
    output->stored++;
    return TP_OK;
}

tp_status cli_output_write(const cli_call *call, cli_output *output) {
    tp_dataset *dataset = output->dataset;
    const size_t missing = tp_dataset_count(dataset) - output->stored;
    char details[96];
    snprintf(details, sizeof details, "%zu of %zu signals failed, and are zeros", missing,
             tp_dataset_count(dataset));
    TP_TRY(record(call->ctx, dataset, missing ? "Failed signals" : NULL, details));
    cli_clear_progress();
    TP_TRY(tp_dataset_write_as(call->ctx, dataset, output->path, cli_value(call, "format")));
    if (missing > 0)
        cli_message("%s: %s", output->path, details);
    return TP_OK;
}

void cli_output_close(cli_output *output) { tp_dataset_free(output->dataset); }
