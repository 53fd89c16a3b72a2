/* The key "signal" of a plan. */
#include "verify/study/plan_keys.h"

#include <math.h>
#include <truepole/io.h>

#define SETTING_KEYS "dwell_s begin_time_s frequency_mhz centre_ppm"

static tp_status set_acquisition(tp_context *ctx, const tp_node *signal,
                                 tp_acquisition *acquisition) {
    const char *key, *text = NULL;
    json_t *value;
    json_object_foreach(signal->json, key, value) {
        const tp_node member = tp_node_member(signal, key);
        const int setting = tp_word_index(SETTING_KEYS, key);
        if (setting < 0 && strcmp(key, "nucleus") != 0)
            continue;
        TP_TRY(tp_node_text(ctx, &member, &text));
        TP_TRY(tp_node_blame(ctx, &member,
                             setting < 0
                                 ? tp_acquisition_set_nucleus(ctx, acquisition, text)
                                 : tp_acquisition_set_decimal(ctx, acquisition, setting, text)));
    }
    if (isnan(tp_acquisition_get(acquisition, TP_DWELL_S)))
        return TP_NODE_FAIL(ctx, signal, "the dwell time is unknown: give it as \"dwell_s\"");
    return TP_OK;
}

static tp_status read_line(tp_context *ctx, const tp_node *line, tp_lines *lines, size_t k) {
    const bool keyed = json_is_object(line->json);
    const size_t given = json_array_size(line->json);
    if (keyed)
        TP_TRY(tp_node_object(ctx, line, "frequency_hz damping_per_s amplitude phase_rad"));
    else if (given != TP_PHASE && given != TP_PARAMETERS)
        return TP_NODE_FAIL(ctx, line,
                            "expected [frequency_hz, damping_per_s, amplitude, phase_rad]");
    for (tp_parameter p = 0; p < TP_PARAMETERS; p++) {
        const tp_node entry =
            keyed ? tp_node_member(line, tp_parameter_key(p)) : tp_node_item(line, p);
        const char *text = "0";
        if (!entry.json && p != TP_PHASE)
            return TP_NODE_FAIL(ctx, &entry, "this key is required");
        TP_TRY(tp_node_text(ctx, &entry, &text));
        TP_TRY(tp_node_blame(ctx, &entry, tp_lines_set_decimal(ctx, lines, k, p, text)));
    }
    return TP_OK;
}

static tp_status read_lines(tp_context *ctx, const tp_node *list, tp_lines **lines) {
    if (!json_is_array(list->json))
        return TP_NODE_FAIL(ctx, list, "expected a list of lines, which may be empty");
    TP_TRY(tp_node_blame(ctx, list, tp_lines_new(ctx, tp_node_length(list), NULL, 0, lines)));
    for (size_t k = 0; k < tp_node_length(list); k++) {
        const tp_node line = tp_node_item(list, k);
        TP_TRY(read_line(ctx, &line, *lines, k));
    }
    return TP_OK;
}

static tp_status read_preset(tp_context *ctx, const tp_node *node, tp_experiment *experiment) {
    char names[TP_MESSAGE_SIZE / 2] = "";
    for (size_t i = 0; tp_preset_at(i); i++)
        tp_word_append(names, sizeof names, tp_preset_at(i)->name);
    int index = 0;
    TP_TRY(tp_node_choice(ctx, node, names, &index));
    experiment->points = tp_preset_at(index)->points;
    return tp_lines_preset(ctx, tp_preset_at(index)->name, &experiment->truth);
}

static tp_status read_truth(tp_context *ctx, const tp_node *signal, const char *plan_path,
                            tp_experiment *experiment) {
    const tp_node preset = tp_node_member(signal, "preset"),
                  table = tp_node_member(signal, "table"), lines = tp_node_member(signal, "lines");
    const char *path;
    if (!!preset.json + !!table.json + !!lines.json > 1)
        return TP_NODE_FAIL(ctx, signal, "give only one of preset, table and lines");
    if (preset.json)
        return read_preset(ctx, &preset, experiment);
    if (!table.json)
        return lines.json ? read_lines(ctx, &lines, &experiment->truth) : TP_OK;
    TP_TRY(tp_node_path(ctx, &table, plan_path, &path));
    return tp_node_blame(ctx, &table, tp_lines_read(ctx, path, &experiment->truth, NULL));
}

static void free_dataset(tp_dataset **dataset) { tp_dataset_free(*dataset); }

tp_status tp_plan_read_file(tp_context *ctx, const tp_node *file, const tp_node *index,
                            const char *path, tp_signal **signal) {
    __attribute__((cleanup(free_dataset))) tp_dataset *dataset = NULL;
    size_t chosen = 0;
    TP_TRY(tp_node_path(ctx, file, path, &path));
    TP_TRY(tp_node_blame(ctx, file, tp_dataset_open(ctx, path, &dataset)));
    if (tp_dataset_count(dataset) > 1 && !index->json)
        return TP_NODE_FAIL(ctx, file, "%s holds %zu signals: choose one with \"index\", from 0",
                            path, tp_dataset_count(dataset));
    TP_TRY(tp_node_count(ctx, index, 0, tp_dataset_count(dataset) - 1, &chosen));
    return tp_node_blame(ctx, file, tp_dataset_signal(ctx, dataset, chosen, signal));
}

static tp_status read_recording(tp_context *ctx, const tp_node *signal, const char *plan_path,
                                tp_experiment *experiment) {
    const tp_node file = tp_node_member(signal, "file"), index = tp_node_member(signal, "index"),
                  mirror = tp_node_member(signal, "conjugate");
    if (!file.json && (index.json || mirror.json))
        return TP_NODE_FAIL(ctx, index.json ? &index : &mirror, "this key goes with \"file\"");
    if (!file.json)
        return TP_OK;
    bool conjugate = false;
    TP_TRY(tp_node_flag(ctx, &mirror, &conjugate));
    TP_TRY(tp_plan_read_file(ctx, &file, &index, plan_path, &experiment->recorded));
    experiment->points = tp_signal_points(experiment->recorded);
    return conjugate ? tp_signal_conjugate(ctx, experiment->recorded) : TP_OK;
}

static tp_status read_pair(tp_context *ctx, const tp_node *pair, tp_experiment *experiment) {
    size_t numbers[2] = {1, 2};
    if (pair->json && (tp_node_length(pair) != 2 || experiment->recorded))
        return TP_NODE_FAIL(ctx, pair, "expected the numbers of two lines of a synthetic signal");
    for (size_t i = 0; pair->json && i < 2; i++) {
        const tp_node item = tp_node_item(pair, i);
        TP_TRY(tp_node_count(ctx, &item, 1, tp_lines_count(experiment->truth), &numbers[i]));
    }
    experiment->pair[0] = numbers[0] - 1;
    experiment->pair[1] = numbers[1] - 1;
    return numbers[0] == numbers[1] ? TP_NODE_FAIL(ctx, pair, "the two lines are the same") : TP_OK;
}

tp_status tp_plan_read_signal(tp_context *ctx, const tp_node *signal, const char *path,
                              tp_experiment *experiment) {
    const tp_node pair = tp_node_member(signal, "pair");
    TP_TRY(tp_node_object(ctx, signal,
                          "preset table lines file index conjugate pair coils coil_gains "
                          "coil_phases_deg coil_noise nucleus " SETTING_KEYS));
    TP_TRY(read_truth(ctx, signal, path, experiment));
    TP_TRY(read_recording(ctx, signal, path, experiment));
    if (!experiment->truth && !experiment->recorded)
        return TP_NODE_FAIL(ctx, signal,
                            "give a preset, table, lines or file, as in "
                            "\"signal\": {\"preset\": \"p31\"}");
    tp_acquisition *acquisition = experiment->recorded ? tp_signal_acquisition(experiment->recorded)
                                                       : tp_lines_acquisition(experiment->truth);
    TP_TRY(set_acquisition(ctx, signal, acquisition));
    if (experiment->recorded && experiment->truth)
        TP_TRY(tp_acquisition_merge(ctx, tp_lines_acquisition(experiment->truth), acquisition));
    return read_pair(ctx, &pair, experiment);
}
