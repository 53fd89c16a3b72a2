#include "cli/output.h"

#include "io/crop.h"
#include "io/dataset.h"
#include "io/json.h"

#include <errno.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

/* More samples than this wait on disk, and not in memory, until all are done. */
enum { MOST_HELD_SAMPLES = 1 << 20 };

static const char *temporary_folder(void) {
    const char *folder = getenv("TMPDIR");
    return folder && *folder ? folder : "/tmp";
}

tp_status cli_temporary_failure(tp_context *ctx) {
    return TP_FAIL(ctx, TP_IO, "cannot use a temporary file in %s (see $TMPDIR): %s",
                   temporary_folder(), strerror(errno));
}

tp_status cli_temporary_file(tp_context *ctx, FILE **file) {
    char path[PATH_MAX];
    snprintf(path, sizeof path, "%s/truepole-XXXXXX", temporary_folder());
    const int descriptor = mkstemp(path);
    if (descriptor < 0)
        return cli_temporary_failure(ctx);
    unlink(path);
    if ((*file = fdopen(descriptor, "w+")))
        return TP_OK;
    close(descriptor);
    return TP_OUT_OF_MEMORY(ctx);
}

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
                           "several files need an output each: put {} for the input's name, as in "
                           "-o '{}-clean.nii.gz'");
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
    TP_TRY(tp_dataset_check_write(ctx, output->dataset, output->path, cli_value(call, "format")));
    const size_t signals = cli_stage_signals(stage);
    if (signals > 1 && signals * stage->points > MOST_HELD_SAMPLES)
        TP_TRY(cli_temporary_file(ctx, &output->spool));
    return TP_OK;
}

static bool has_decimals(const tp_signal *signal) {
    for (size_t i = 0; i < 2 * tp_signal_points(signal); i++)
        if (tp_signal_decimal(signal, i))
            return true;
    return false;
}

tp_status cli_output_put(tp_context *ctx, cli_output *output, size_t index,
                         const tp_signal *signal) {
    const size_t size = 2 * sizeof(double) * output->dataset->points;
    if (output->stored == 0)
        TP_TRY(
            tp_acquisition_merge(ctx, output->dataset->acquisition, tp_signal_acquisition(signal)));
    if (!output->spool || has_decimals(signal) ||
        tp_signal_points(signal) != output->dataset->points)
        TP_TRY(tp_dataset_set_signal(ctx, output->dataset, index, signal));
    else if (fseeko(output->spool, (off_t)(index * size), SEEK_SET) != 0 ||
             fwrite(tp_signal_samples(signal), size, 1, output->spool) != 1)
        return cli_temporary_failure(ctx);
    output->stored++;
    return TP_OK;
}

static tp_status map_spool(tp_context *ctx, FILE *spool, tp_dataset *dataset) {
    const size_t size = 2 * sizeof(double) * dataset->points * dataset->count;
    if (fflush(spool) != 0 || ftruncate(fileno(spool), (off_t)size) != 0)
        return cli_temporary_failure(ctx);
    void *data = mmap(NULL, size, PROT_READ, MAP_PRIVATE, fileno(spool), 0);
    if (data == MAP_FAILED)
        return cli_temporary_failure(ctx);
    dataset->bytes = (tp_bytes){data, size, true};
    const tp_layout layout =
        tp_layout_of_pairs(dataset, TP_FLOAT64, __BYTE_ORDER__ == __ORDER_BIG_ENDIAN__, 0, 0);
    return tp_dataset_set_layout(ctx, dataset, &layout);
}

static bool same_file(const char *path, const char *other) {
    struct stat a, b;
    return stat(path, &a) == 0 && stat(other, &b) == 0 && a.st_dev == b.st_dev &&
           a.st_ino == b.st_ino;
}

tp_status cli_output_write(const cli_call *call, cli_output *output, const char *input) {
    tp_dataset *dataset = output->dataset;
    const size_t missing = dataset->count - output->stored;
    if (missing > 0 && same_file(output->path, input))
        return TP_FAIL(call->ctx, TP_INVALID,
                       "%s is not overwritten, since %zu of its signals would become zeros", input,
                       missing);
    char details[96];
    snprintf(details, sizeof details, "%zu of %zu signals failed, and are zeros", missing,
             dataset->count);
    TP_TRY(record(call->ctx, dataset, missing ? "Failed signals" : NULL, details));
    if (output->spool)
        TP_TRY(map_spool(call->ctx, output->spool, dataset));
    cli_clear_progress();
    TP_TRY(tp_dataset_write_as(call->ctx, dataset, output->path, cli_value(call, "format")));
    if (missing > 0)
        cli_message("%s: %s", output->path, details);
    return TP_OK;
}

void cli_output_close(cli_output *output) {
    tp_dataset_free(output->dataset);
    if (output->spool)
        fclose(output->spool);
}
