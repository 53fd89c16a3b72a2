/* The axes of a dataset. */
#include "io/dataset.h"
#include "io/words.h"

#include <string.h>

static size_t size_of(const tp_shape *shape, size_t axis) { return TP_MAX(shape->sizes[axis], 1); }

void tp_shape_coordinates(const tp_shape *shape, size_t index, size_t coordinates[TP_AXES]) {
    for (size_t axis = 0; axis < TP_AXES; axis++) {
        coordinates[axis] = index % size_of(shape, axis);
        index /= size_of(shape, axis);
    }
}

size_t tp_shape_index(const tp_shape *shape, const size_t coordinates[TP_AXES]) {
    size_t index = 0;
    for (size_t axis = TP_AXES; axis-- > 0;)
        index = index * size_of(shape, axis) + coordinates[axis];
    return index;
}

static const char *without_prefix(const char *tag) {
    return tp_starts_with(tag, "DIM_") ? tag + strlen("DIM_") : tag;
}

size_t tp_shape_find(const tp_shape *shape, const char *name) {
    static const char *const PLACES[TP_AXES] = {"x", "y", "z", "5", "6", "7"};
    name = without_prefix(name);
    for (size_t axis = 0; axis < tp_shape_axes(shape); axis++)
        if (tp_same_word(name, PLACES[axis]) ||
            (*name && tp_same_word(name, without_prefix(shape->tags[axis]))))
            return axis;
    return TP_AXES;
}

size_t tp_shape_axes(const tp_shape *shape) {
    size_t axes = TP_AXES;
    while (axes > TP_SPATIAL_AXES && !*shape->tags[axes - 1] && size_of(shape, axes - 1) == 1)
        axes--;
    return axes;
}

tp_shape tp_shape_of_series(size_t count) {
    if (count == 1)
        return (tp_shape){0};
    return (tp_shape){.sizes[TP_SPATIAL_AXES] = count, .tags[TP_SPATIAL_AXES] = "DIM_DYN"};
}
