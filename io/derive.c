/* Datasets made in memory. */
#include "io/nifti_keys.h"

#include <string.h>
#include <time.h>

static tp_status keep_if_made(tp_dataset **dataset, tp_status status) {
    if (status != TP_OK) {
        tp_dataset_free(*dataset);
        *dataset = NULL;
    }
    return status;
}

static tp_status make(tp_context *ctx, const tp_shape *shape, size_t points, tp_dataset **dataset) {
    TP_TRY(tp_dataset_blank(ctx, dataset));
    TP_TRY(tp_dataset_set_shape(ctx, *dataset, shape, points));
    const size_t size = 2 * sizeof(double) * points * (*dataset)->count;
    TP_TRY(tp_check_size(ctx, "the dataset", size, 2.0 * TP_MAX_FILE_BYTES));
    if (size > TP_MAX_RESIDENT_BYTES && tp_bytes_on_disk(size, &(*dataset)->bytes))
        (*dataset)->layout = tp_layout_of_pairs(*dataset, TP_FLOAT64, TP_HOST_IS_BIG_ENDIAN, 0, 0);
    return tp_dataset_make_room(ctx, *dataset);
}

tp_status tp_dataset_new(tp_context *ctx, const tp_shape *shape, size_t points,
                         tp_dataset **dataset) {
    return keep_if_made(dataset, make(ctx, shape ? shape : &(tp_shape){0}, points, dataset));
}

static bool is_removed(unsigned removed, size_t axis) { return removed >> axis & 1; }

static tp_shape remaining_shape(const tp_shape *shape, unsigned removed) {
    tp_shape rest = {0};
    for (size_t from = 0, to = 0; from < TP_AXES; from++) {
        if (!is_removed(removed, from)) {
            rest.sizes[to] = shape->sizes[from];
            memcpy(rest.tags[to], shape->tags[from], TP_TAG_SIZE);
        }
        to += from < TP_SPATIAL_AXES || !is_removed(removed, from);
    }
    return rest;
}

/* dim_N_info and dim_N_header follow their axis. */
static bool move_axis_keys(json_t *header, unsigned removed, const char *suffix) {
    bool moved = true;
    for (size_t from = TP_SPATIAL_AXES, to = from; from < TP_AXES; from++) {
        char key[32];
        tp_nifti_axis_key(from, suffix, key);
        json_t *value = json_incref(json_object_get(header, key));
        json_object_del(header, key);
        tp_nifti_axis_key(to, suffix, key);
        if (value && !is_removed(removed, from))
            moved &= json_object_set(header, key, value) == 0;
        json_decref(value);
        to += !is_removed(removed, from);
    }
    return moved;
}

static tp_status inherit(tp_context *ctx, const tp_dataset *source, unsigned removed,
                         tp_dataset *dataset) {
    dataset->geometry = source->geometry;
    for (size_t axis = 0; axis < TP_SPATIAL_AXES; axis++)
        if (is_removed(removed, axis))
            tp_geometry_merge(&dataset->geometry, axis, source->shape.sizes[axis]);
    json_decref(dataset->header);
    dataset->header = json_deep_copy(source->header);
    if (!dataset->header || !move_axis_keys(dataset->header, removed, "_info") ||
        !move_axis_keys(dataset->header, removed, "_header"))
        return TP_OUT_OF_MEMORY(ctx);
    return tp_acquisition_merge(ctx, dataset->acquisition, source->acquisition);
}

tp_status tp_dataset_derive(tp_context *ctx, const tp_dataset *source, size_t points,
                            unsigned removed, tp_dataset **dataset) {
    *dataset = NULL;
    if (removed >> TP_AXES)
        return TP_FAIL(ctx, TP_INVALID, "a dataset has only %d axes to remove", TP_AXES);
    const tp_shape shape = remaining_shape(&source->shape, removed);
    TP_TRY(tp_dataset_new(ctx, &shape, points, dataset));
    return keep_if_made(dataset, inherit(ctx, source, removed, *dataset));
}

tp_status tp_dataset_add_processing(tp_context *ctx, tp_dataset *dataset, const char *method,
                                    const char *details) {
    char now[32] = "";
    struct tm fields;
    if (gmtime_r(&(time_t){time(NULL)}, &fields))
        strftime(now, sizeof now, "%Y-%m-%dT%H:%M:%S.000", &fields);
    json_t *record = json_pack("{ss ss ss ss ss}", "Time", now, "Program", "truepole", "Version",
                               TP_VERSION, "Method", method, "Details", details ? details : "");
    if (!record)
        return TP_FAIL(ctx, TP_INVALID, "a record of processing must be UTF-8 text");
    json_t *before = json_object_get(dataset->header, "ProcessingApplied");
    json_t *records = json_is_array(before)             ? json_incref(before)
                      : before && !json_is_null(before) ? json_pack("[O]", before)
                                                        : json_array();
    const bool appended = json_array_append_new(records, record) == 0;
    if (json_object_set_new(dataset->header, "ProcessingApplied", records) != 0 || !appended)
        return TP_OUT_OF_MEMORY(ctx);
    return TP_OK;
}
