/* probe IN [OUT [AXIS]] prints what the library reads from IN, as JSON. With OUT it also copies the
 * signals there through a derived dataset, keeping only the first along AXIS. */
#include "core/context.h"

#include <jansson.h>
#include <math.h>
#include <truepole/truepole.h>

static json_t *setting(const tp_dataset *dataset, tp_setting which) {
    const double value = tp_acquisition_get(tp_dataset_acquisition(dataset), which);
    return isnan(value) ? json_null() : json_real(value);
}

static tp_status add_signals(tp_context *ctx, const tp_dataset *dataset, json_t *signals) {
    for (size_t index = 0; index < tp_dataset_count(dataset); index++) {
        tp_signal *signal;
        TP_TRY(tp_dataset_signal(ctx, dataset, index, &signal));
        for (size_t i = 0; i < 2 * tp_signal_points(signal); i++)
            json_array_append_new(signals, json_real(tp_signal_samples(signal)[i]));
        tp_signal_free(signal);
    }
    return TP_OK;
}

static tp_status describe(tp_context *ctx, const tp_dataset *dataset) {
    json_t *sizes = json_array(), *tags = json_array(), *notes = json_array();
    json_t *signals = json_array();
    for (size_t axis = 0; axis < TP_AXES; axis++) {
        json_array_append_new(sizes, json_integer(tp_dataset_shape(dataset)->sizes[axis]));
        if (*tp_dataset_shape(dataset)->tags[axis])
            json_array_append_new(tags, json_string(tp_dataset_shape(dataset)->tags[axis]));
    }
    for (size_t i = 0; tp_dataset_note(dataset, i); i++)
        json_array_append_new(notes, json_string(tp_dataset_note(dataset, i)));
    const tp_status status = add_signals(ctx, dataset, signals);
    json_t *all = json_pack(
        "{ss so so so so ss? sb so so so so}", "format", tp_dataset_format(dataset), "dwell",
        setting(dataset, TP_DWELL_S), "begin", setting(dataset, TP_BEGIN_TIME_S), "mhz",
        setting(dataset, TP_FREQUENCY_MHZ), "centre", setting(dataset, TP_CENTRE_PPM), "nucleus",
        tp_acquisition_nucleus(tp_dataset_acquisition(dataset)), "conjugated",
        tp_dataset_conjugated(dataset), "sizes", sizes, "tags", tags, "notes", notes, "signals",
        signals);
    json_dumpf(all, stdout, JSON_COMPACT);
    json_decref(all);
    return status;
}

static tp_status copy(tp_context *ctx, const tp_dataset *from, const char *path, const char *axis,
                      tp_dataset **to) {
    const size_t removed = tp_shape_find(tp_dataset_shape(from), axis);
    TP_TRY(tp_dataset_derive(ctx, from, tp_dataset_points(from),
                             removed < TP_AXES ? 1U << removed : 0, to));
    for (size_t index = 0, kept = 0; index < tp_dataset_count(from); index++) {
        size_t coordinates[TP_AXES];
        tp_shape_coordinates(tp_dataset_shape(from), index, coordinates);
        if (removed < TP_AXES && coordinates[removed] > 0)
            continue;
        tp_signal *signal;
        TP_TRY(tp_dataset_signal(ctx, from, index, &signal));
        const tp_status status = tp_dataset_set_signal(ctx, *to, kept++, signal);
        tp_signal_free(signal);
        TP_TRY(status);
    }
    TP_TRY(tp_dataset_add_processing(ctx, *to, "Copy", "by the probe"));
    return tp_dataset_write(ctx, *to, path);
}

int main(int argc, char **argv) {
    tp_context *ctx = tp_context_fast();
    tp_dataset *from = NULL, *to = NULL;
    tp_status status = tp_dataset_open(ctx, argc > 1 ? argv[1] : "-", &from);
    if (status == TP_OK)
        status = describe(ctx, from);
    if (status == TP_OK && argc > 2)
        status = copy(ctx, from, argv[2], argc > 3 ? argv[3] : "", &to);
    if (status != TP_OK)
        fprintf(stderr, "%s: %s\n", tp_status_text(status), tp_context_error(ctx));
    tp_dataset_free(from);
    tp_dataset_free(to);
    tp_context_free(ctx);
    return status == TP_OK ? 0 : 2;
}
