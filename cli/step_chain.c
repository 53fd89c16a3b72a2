/* The conventional chain: correction by a water reference, the Hann window and the spectrum. */
#include "cli/print.h"
#include "cli/steps.h"
#include "io/json.h"

#include <stdlib.h>
#include <truepole/process.h>

typedef struct {
    tp_request *request;
    cli_stage *water;
} chain;

static void release_chain(void *state) {
    tp_request_free(((chain *)state)->request);
    cli_stage_free(((chain *)state)->water);
    free(state);
}

static tp_status correct(cli_task *task, const cli_stage *stage, const size_t at[TP_AXES],
                         tp_signal **signal) {
    const chain *c = stage->state;
    const tp_signal *const *coils;
    tp_input input = {0};
    size_t count, there[TP_AXES];
    TP_SCOPE(task->call->ctx);
    cli_locate_other(stage->from, c->water, at, there);
    TP_TRY(cli_gather(task, stage->from, at, stage->parameter, &coils, &count));
    TP_TRY(cli_gather(task, c->water, there, stage->parameter, &input.basis, &input.basis_count));
    input.signal = coils[0];
    input.signals = coils + 1;
    input.signal_count = count - 1;
    return cli_run_step(task, c->request, input, signal, NULL);
}

static tp_status mean_frame(cli_task *task, const cli_stage *stage, const size_t at[TP_AXES],
                            tp_signal **signal) {
    return cli_merge(task, stage, at, tp_average, signal);
}

static tp_status same_signal(cli_task *task, const cli_stage *stage, const size_t at[TP_AXES],
                             tp_signal **signal) {
    return cli_stage_signal(task, stage->from, at, signal);
}

/* The reference's transients are averaged. Along other axes it follows the scan's selection. */
static tp_status open_water(const cli_call *call, const char *path, const cli_stage *scan,
                            cli_stage **water) {
    TP_TRY(cli_stage_open(call, path, water));
    const tp_shape *ours = tp_dataset_shape(scan->dataset);
    const tp_shape *theirs = tp_dataset_shape((*water)->dataset);
    const size_t frames = tp_shape_find(theirs, "dyn");
    if (frames < TP_AXES)
        TP_TRY(cli_add_merging_step(call, water, frames, mean_frame, NULL));
    TP_TRY(cli_stage_add(call, water, same_signal, NULL));
    for (size_t axis = 0; axis < TP_AXES; axis++)
        if (axis != frames && theirs->sizes[axis] == ours->sizes[axis] &&
            !(scan->merged >> axis & 1)) {
            (*water)->first[axis] = scan->first[axis];
            (*water)->count[axis] = scan->count[axis];
        }
    return cli_check_other(call, scan, *water);
}

tp_status cli_step_water_reference(const cli_call *call, cli_stage **last) {
    static const char record[] = "Eddy current correction";
    const char *path = cli_value(call, "water-reference");
    if (!path)
        return cli_refuse_options(call, "chain", "profile", "--water-reference FILE");
    const size_t axis = cli_coil_axis(*last);
    TP_TRY(axis < TP_AXES ? cli_add_merging_step(call, last, axis, correct, record)
                          : cli_stage_add(call, last, correct, record));
    chain *c = calloc(1, sizeof *c);
    if (!c)
        return TP_OUT_OF_MEMORY(call->ctx);
    (*last)->parameter = axis;
    (*last)->state = c;
    (*last)->release = release_chain;
    cli_stage_describe(*last, "phase and water by %s",
                       strrchr(path, '/') ? strrchr(path, '/') + 1 : path);
    TP_TRY(cli_step_request(call, "chain", *last, &c->request));
    const tp_status status = open_water(call, path, (*last)->from, &c->water);
    return status == TP_OK
               ? TP_OK
               : TP_FAIL(call->ctx, status, "--water-reference: %s", tp_context_error(call->ctx));
}

static void print_spectrum(FILE *stream, const cli_call *call, const tp_result *result) {
    static const char *const keys[] = {"spectrum.ppm", "spectrum.frequency_hz",
                                       "spectrum.absorption", "spectrum.dispersion"};
    CLI_TABLE(table);
    (void)call;
    for (size_t row = 0; row <= tp_result_field(result, keys[1])->count; row++) {
        cli_table_row(&table);
        for (size_t i = !tp_result_field(result, keys[0]); i < TP_LENGTH(keys); i++)
            row ? cli_table_entry(&table, result, keys[i], row - 1, 7)
                : cli_table_cell(&table, "%s", strchr(keys[i], '.') + 1);
    }
    fputc('\n', stream);
    cli_table_print(stream, &table);
}

static void report_spectrum(cli_task *task, const tp_result *result) {
    const tp_field *field;
    if (!cli_value(task->call, "json"))
        cli_report_result(task, result, &(cli_layout){"spectrum", print_spectrum});
    for (size_t i = 0; cli_value(task->call, "json") && (field = tp_result_field_at(result, i));
         i++)
        if (strncmp(field->key, "spectrum.", 9) == 0)
            tp_json_place(task->json, field, tp_entry_value, NULL);
}

static tp_status apodise(cli_task *task, const cli_stage *stage, const size_t at[TP_AXES],
                         tp_signal **signal) {
    tp_signal *before;
    tp_result *result = NULL;
    TP_TRY(cli_stage_signal(task, stage->from, at, &before));
    const tp_status status =
        cli_run_step(task, stage->state, (tp_input){.signal = before}, signal, &result);
    if (result && cli_value(task->call, "absorption"))
        report_spectrum(task, result);
    tp_result_free(result);
    tp_signal_free(before);
    return status;
}

static void release_request(void *request) { tp_request_free(request); }

tp_status cli_step_hann(const cli_call *call, cli_stage **last) {
    if (!cli_value(call, "hann") && !cli_value(call, "absorption"))
        return cli_value(call, "water-reference")
                   ? TP_OK
                   : cli_refuse_options(call, "absorption", "",
                                        "--water-reference, --hann or --absorption");
    TP_TRY(cli_stage_add(call, last, apodise, "Apodization"));
    cli_stage_describe(*last, "half a Hann window");
    tp_request *request;
    const tp_status status = cli_step_request(call, "absorption", *last, &request);
    (*last)->state = request;
    (*last)->release = release_request;
    return status;
}
