#include "cli/output.h"

#include "io/crop.h"
#include "io/json.h"

/* {} becomes "scan" for data/scan.nii.gz. */
static tp_status expand(tp_context *ctx, const char *pattern, const char *input,
                        char path[PATH_MAX]) {
    const char *mark = strstr(pattern, "{}"), *end = input + strlen(input), *name;
    while (end > input && end[-1] == '/')
        end--;
    for (name = end; name > input && name[-1] != '/';)
        name--;
    if (end - name > 3 && strncmp(end - 3, ".gz", 3) == 0)
        end -= 3;
    const char *dot = end;
    while (dot > name && *--dot != '.') {
    }
    const int length = mark ? snprintf(path, PATH_MAX, "%.*s%.*s%s", (int)(mark - pattern), pattern,
                                       (int)((dot > name ? dot : end) - name), name, mark + 2)
                            : snprintf(path, PATH_MAX, "%s", pattern);
    if (length >= PATH_MAX)
        return TP_FAIL(ctx, TP_INVALID, "the name of an output is too long: %.40s", pattern);
    return TP_OK;
}

tp_status cli_check_outputs(const cli_call *call, const cli_output_plan plans[CLI_OUTPUTS]) {
    json_auto_t *names = json_object();
    char path[PATH_MAX];
    for (const cli_output_plan *plan = plans; plan < plans + CLI_OUTPUTS; plan++) {
        if (plan->pattern && call->operand_count > 1 && !strstr(plan->pattern, "{}"))
            return TP_FAIL(call->ctx, TP_INVALID,
                           "all %zu operands are inputs, and need an output each: put {} for the "
                           "input's name, as in -o '{}-clean.nii.gz'",
                           call->operand_count);
        for (size_t i = 0; plan->pattern && i < call->operand_count; i++) {
            TP_TRY(expand(call->ctx, plan->pattern, call->operands[i], path));
            if (json_object_get(names, path))
                return TP_FAIL(call->ctx, TP_INVALID, "two outputs would both be named %s", path);
            json_object_set_new_nocheck(names, path, json_true());
        }
    }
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
    TP_TRY(expand(ctx, plan->pattern, input, output->path));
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

tp_status cli_output_write(const cli_call *call, cli_output *output, const char *input) {
    tp_dataset *dataset = output->dataset;
    const size_t missing = tp_dataset_count(dataset) - output->stored;
    if (missing > 0 && cli_same_file(output->path, input))
        return TP_FAIL(call->ctx, TP_INVALID,
                       "%s is not overwritten, since %zu of its signals would become zeros", input,
                       missing);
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
