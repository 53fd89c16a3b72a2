#include "cli/print.h"
#include "cli/stage.h"
#include "io/json.h"

/* As NIfTI-MRS has them: x, y, z and time, then the higher axes with their tags. */
static void describe_shape(const tp_shape *shape, size_t points, json_t *sizes, json_t *names,
                           json_t *tags) {
    char name[TP_TAG_SIZE];
    for (size_t axis = 0; axis < TP_AXES && (axis < TP_SPATIAL_AXES || *shape->tags[axis]);
         axis++) {
        json_array_append_new(sizes, json_integer((json_int_t)shape->sizes[axis]));
        json_array_append_new(names, json_string(cli_axis_name(shape, axis, name)));
        if (axis >= TP_SPATIAL_AXES)
            json_array_append_new(tags, tp_json_text(shape->tags[axis]));
    }
    json_array_insert_new(sizes, TP_SPATIAL_AXES, json_integer((json_int_t)points));
    json_array_insert_new(names, TP_SPATIAL_AXES, json_string("time"));
}

/* For a cell of a table, the list becomes one text. */
static void join(json_t *facts, const char *key, const char *separator) {
    const json_t *list = json_object_get(facts, key);
    char text[TP_MESSAGE_SIZE] = "", number[TP_DOUBLE_TEXT_SIZE];
    for (size_t i = 0; i < json_array_size(list); i++) {
        const size_t used = strlen(text);
        snprintf(text + used, sizeof text - used, "%s%s", i ? separator : "",
                 cli_json_cell(json_array_get(list, i), number));
    }
    json_object_set_new(facts, key, tp_json_text(text));
}

static json_t *describe(const char *path, const tp_dataset *dataset, size_t points) {
    const tp_acquisition *acquisition = tp_dataset_acquisition(dataset);
    const double dwell = tp_acquisition_get(acquisition, TP_DWELL_S);
    json_t *notes = json_array(), *sizes = json_array(), *names = json_array(),
           *tags = json_array();
    describe_shape(tp_dataset_shape(dataset), points, sizes, names, tags);
    for (size_t i = 0; tp_dataset_note(dataset, i); i++)
        json_array_append_new(notes, tp_json_text(tp_dataset_note(dataset, i)));
    return json_pack(
        "{so ss sI sI so so so so so so so so so so}", "file", tp_json_text(path), "format",
        tp_dataset_format(dataset), "signals", (json_int_t)tp_dataset_count(dataset), "points",
        (json_int_t)points, "shape", sizes, "dimensions", names, "dimension_tags", tags, "dwell_s",
        tp_json_number(dwell), "spectral_width_hz", tp_json_number(1 / dwell), "begin_time_s",
        tp_json_number(tp_acquisition_get(acquisition, TP_BEGIN_TIME_S)), "frequency_mhz",
        tp_json_number(tp_acquisition_get(acquisition, TP_FREQUENCY_MHZ)), "nucleus",
        tp_json_text(tp_acquisition_nucleus(acquisition)), "centre_ppm",
        tp_json_number(tp_acquisition_get(acquisition, TP_CENTRE_PPM)), "notes", notes);
}

static void add_value(cli_table *table, const json_t *value) {
    if (json_is_number(value))
        cli_table_cell(table, "%.15g", json_number_value(value));
    else
        cli_table_cell(table, "%s", json_is_string(value) ? json_string_value(value) : "unknown");
}

static void print_for_people(json_t *facts) {
    CLI_TABLE(table);
    const char *key;
    json_t *value;
    json_object_foreach(facts, key, value) {
        const bool list = json_is_array(value);
        for (size_t i = 0; i < (list ? json_array_size(value) : 1); i++) {
            cli_table_row(&table);
            cli_table_cell(&table, "%s", i ? "" : key);
            add_value(&table, list ? json_array_get(value, i) : value);
        }
    }
    cli_table_print(stdout, &table);
}

/* A signal whose noise cannot be tested is still described, with the cause. */
static tp_status test_noise(const cli_call *call, const tp_dataset *dataset, json_t *facts) {
    size_t index = 0;
    tp_request *request;
    tp_signal *signal;
    tp_result *result = NULL;
    TP_TRY(cli_count(call, "signal", 0, tp_dataset_count(dataset) - 1, &index));
    TP_TRY(cli_request(call, "diagnostics", &request));
    tp_status status = cli_signal(call, call->ctx, dataset, index, &signal);
    if (status == TP_OK)
        status = tp_run(call->ctx, request, &(tp_input){.size = sizeof(tp_input), .signal = signal},
                        &result);
    json_t *noise = json_pack("{sI}", "signal", (json_int_t)index);
    if (status == TP_OK)
        json_object_update_new(noise, tp_result_json(result));
    else
        json_object_set_new(noise, "error", tp_json_text(tp_context_error(call->ctx)));
    json_object_set_new(facts, "noise", noise);
    tp_result_free(result);
    tp_signal_free(signal);
    tp_request_free(request);
    return TP_OK;
}

static tp_status read_facts(const cli_call *call, const char *path, json_t **facts) {
    cli_stage *file;
    tp_status status = cli_stage_open(call, path, &file);
    *facts = status == TP_OK ? describe(path, file->dataset, file->points) : NULL;
    if (status == TP_OK)
        status = test_noise(call, file->dataset, *facts);
    cli_stage_free(file);
    return status;
}

static void add_noise_columns(json_t *facts, const json_t *noise) {
    const json_t *tests = json_object_get(noise, "tests");
    json_t *failed = json_array();
    for (size_t i = 0; i < json_array_size(tests); i++)
        if (json_is_false(json_object_get(json_array_get(tests, i), "passed")))
            json_array_append(failed, json_object_get(json_array_get(tests, i), "name"));
    json_object_set_new(facts, "noise_sigma",
                        tp_json_number(tp_json_value(json_object_get(noise, "sigma"))));
    json_object_set_new(facts, "noise_failed_tests", failed);
    join(facts, "noise_failed_tests", " ");
}

static void print_noise(const json_t *noise) {
    const json_t *tests = json_object_get(noise, "tests"),
                 *options = json_object_get(noise, "options");
    if (!tests) {
        fputs("\nThe noise was not tested: ", stdout);
        cli_print_text(stdout, tp_json_string(noise, "error"));
        puts(".");
        return;
    }
    printf("\nNoise in the last %.0f points of signal %.0f: sigma %.5g\n",
           tp_json_value(json_object_get(options, "tail")),
           tp_json_value(json_object_get(noise, "signal")),
           tp_json_value(json_object_get(noise, "sigma")));
    CLI_TABLE(table);
    bool failed = false;
    cli_table_header(&table, "test,statistic,p,verdict");
    for (size_t i = 0; i < json_array_size(tests); i++) {
        const json_t *test = json_array_get(tests, i), *passed = json_object_get(test, "passed");
        cli_table_row(&table);
        cli_table_cell(&table, "%s", tp_json_string(test, "name"));
        cli_table_number(&table, tp_json_value(json_object_get(test, "statistic")), 4);
        cli_table_number(&table, tp_json_value(json_object_get(test, "p")), 2);
        cli_table_cell(&table, json_is_null(passed)   ? "-"
                               : json_is_true(passed) ? "passed"
                                                      : "failed");
        failed |= json_is_false(passed);
    }
    cli_table_print(stdout, &table);
    if (failed)
        puts("Cramer-Rao bounds assume such noise. Signal left in the tail fails them too: try "
             "a shorter --tail.");
    const json_t *warnings = json_object_get(noise, "warnings");
    for (size_t i = 0; i < json_array_size(warnings); i++)
        cli_message("warning: %s", json_string_value(json_array_get(warnings, i)));
}

static void print_facts(const cli_call *call, json_t *facts, bool first) {
    if (cli_value(call, "json")) {
        tp_json_write(stdout, facts, 0);
        return;
    }
    json_auto_t *noise = json_incref(json_object_get(facts, "noise"));
    json_object_del(facts, "noise");
    join(facts, "shape", " x ");
    join(facts, "dimensions", " ");
    if (cli_value(call, "csv")) {
        json_auto_t *rows = json_pack("[O]", facts);
        join(facts, "dimension_tags", " ");
        json_object_del(facts, "notes");
        add_noise_columns(facts, noise);
        cli_print_json_csv(stdout, rows, first);
    } else {
        fputs(first ? "" : "\n", stdout);
        print_for_people(facts);
        print_noise(noise);
    }
}

/* A file that cannot be read gets a message, and the rest go on. */
static tp_status run(cli_call *call) {
    TP_TRY(cli_expect_operands(call, 1, (size_t)-1));
    size_t shown = 0;
    for (size_t i = 0; i < call->operand_count; i++) {
        json_auto_t *facts = NULL;
        const tp_status status = read_facts(call, call->operands[i], &facts);
        if (status == TP_OK)
            print_facts(call, facts, shown++ == 0);
        else if (call->operand_count == 1)
            return status;
        else
            cli_message("%s", tp_context_error(call->ctx));
    }
    if (shown < call->operand_count)
        return TP_FAIL(call->ctx, TP_INVALID, "%zu of %zu files could not be read",
                       call->operand_count - shown, call->operand_count);
    return TP_OK;
}

static const cli_flag FLAGS[] = {{"signal", "I", "the signal whose noise is tested (default 0)"},
                                 {0}};

const cli_command cli_command_info = {
    .name = "info",
    .place = 50,
    .operands = "FILE...",
    .summary = "what was read from a file, and tests of its noise",
    .details = "Shows a file as the other commands see it, after the options below, and tests\n"
               "whether the tail of one signal is normal, white noise in two equal, uncorrelated "
               "channels.\n\n"
               "  truepole info scan.nii.gz\n",
    .flags = {FLAGS, cli_branch_flags, cli_format_flags, cli_acquisition_flags, cli_signal_flags},
    .methods = "info",
    .run = run,
};
