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

static tp_status read_facts(const cli_call *call, const char *path, json_t **facts) {
    cli_stage *file;
    const tp_status status = cli_stage_open(call, path, &file);
    *facts = status == TP_OK ? describe(path, file->dataset, file->points) : NULL;
    cli_stage_free(file);
    return status;
}

static void print_facts(const cli_call *call, json_t *facts, bool first) {
    if (cli_value(call, "json")) {
        tp_json_write(stdout, facts, 0);
        return;
    }
    join(facts, "shape", " x ");
    join(facts, "dimensions", " ");
    if (cli_value(call, "csv")) {
        json_auto_t *rows = json_pack("[O]", facts);
        join(facts, "dimension_tags", " ");
        json_object_del(facts, "notes");
        cli_print_json_csv(stdout, rows, first);
    } else {
        fputs(first ? "" : "\n", stdout);
        print_for_people(facts);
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

const cli_command cli_command_info = {
    .name = "info",
    .place = 50,
    .operands = "FILE...",
    .summary = "what was read from a file",
    .details = "Shows a file as the other commands see it, after the options below.\n\n"
               "  truepole info scan.nii.gz\n",
    .flags = {cli_format_flags, cli_acquisition_flags, cli_signal_flags},
    .run = run,
};
