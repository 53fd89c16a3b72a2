#include "io/crop.h"

#include "io/dataset.h"
#include "io/nifti_keys.h"

/* An entry is an array, a start with an increment, or either of those under "Value". */
static void crop_entry(json_t *entry, size_t first, size_t count) {
    if (json_object_get(entry, "Value"))
        entry = json_object_get(entry, "Value");
    while (json_array_size(entry) > first + count)
        json_array_remove(entry, json_array_size(entry) - 1);
    for (size_t i = first; i > 0 && json_array_size(entry) > 0; i--)
        json_array_remove(entry, TP_MIN(i, json_array_size(entry)) - 1);
    const json_t *start = json_object_get(entry, "start");
    const json_t *increment = json_object_get(entry, "increment");
    if (first > 0 && json_is_number(start) && json_is_number(increment))
        json_object_set_new(
            entry, "start",
            json_real(json_number_value(start) + (double)first * json_number_value(increment)));
}

static void crop_axis(tp_dataset *block, size_t axis, size_t first, size_t count) {
    block->shape.sizes[axis] = count;
    if (axis < TP_SPATIAL_AXES) {
        tp_geometry_move(&block->geometry, axis, (double)first);
        return;
    }
    char key[32];
    const char *name;
    json_t *entry;
    tp_nifti_axis_key(axis, "_header", key);
    json_object_foreach(json_object_get(block->header, key), name, entry) {
        crop_entry(entry, first, count);
    }
}

tp_status tp_dataset_derive_block(tp_context *ctx, const tp_dataset *source,
                                  const size_t first[TP_AXES], const size_t count[TP_AXES],
                                  size_t points, unsigned removed, tp_dataset **dataset) {
    json_auto_t *header = json_deep_copy(source->header);
    tp_dataset block = *source; /* a view that owns nothing */
    *dataset = NULL;
    if (!(block.header = header))
        return TP_OUT_OF_MEMORY(ctx);
    for (size_t axis = 0; axis < TP_AXES; axis++)
        if (count[axis] < source->shape.sizes[axis])
            crop_axis(&block, axis, first[axis], count[axis]);
    return tp_dataset_derive(ctx, &block, points, removed, dataset);
}
