#include "cli/print.h"
#include "io/json.h"

static json_t *describe(const char *path, const tp_dataset *dataset, size_t points) {
    const tp_acquisition *acquisition = tp_dataset_acquisition(dataset);
    const double dwell = tp_acquisition_get(acquisition, TP_DWELL_S);
    json_t *notes = json_array();
    for (size_t i = 0; tp_dataset_note(dataset, i); i++)
        json_array_append_new(notes, tp_json_text(tp_dataset_note(dataset, i)));
    return json_pack(
        "{so ss sI sI so so so so so so so}", "file", tp_json_text(path), "format",
        tp_dataset_format(dataset), "signals", (json_int_t)tp_dataset_count(dataset), "points",
        (json_int_t)points, "dwell_s", tp_json_number(dwell), "spectral_width_hz",
        tp_json_number(1 / dwell), "begin_time_s",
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

static tp_status print_file(const cli_call *call, const char *path, bool first) {
    tp_dataset *dataset;
    tp_signal *signal;
    TP_TRY(cli_open(call, path, &dataset));
    const tp_status status = cli_signal(call, call->ctx, dataset, 0, &signal);
    json_auto_t *facts = status == TP_OK ? describe(path, dataset, tp_signal_points(signal)) : NULL;
    tp_signal_free(signal);
    tp_dataset_free(dataset);
    TP_TRY(status);
    if (cli_value(call, "json")) {
        tp_json_write(stdout, facts, 0);
    } else if (cli_value(call, "csv")) {
        json_auto_t *rows = json_pack("[O]", facts);
        json_object_del(facts, "notes");
        cli_print_json_csv(stdout, rows, first);
    } else {
        fputs(first ? "" : "\n", stdout);
        print_for_people(facts);
    }
    return TP_OK;
}

static tp_status run(cli_call *call) {
    TP_TRY(cli_expect_operands(call, 1, (size_t)-1));
    for (size_t i = 0; i < call->operand_count; i++)
        TP_TRY(print_file(call, call->operands[i], i == 0));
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
