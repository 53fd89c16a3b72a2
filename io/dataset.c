#include "io/dataset.h"

#include "core/input.h"

#include <nifti1.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

/* NIfTI-MRS's side for a voxel that is not localised, in millimetres. */
#define UNLOCALISED 10000

tp_status tp_dataset_blank(tp_context *ctx, tp_dataset **dataset) {
    tp_dataset *made = *dataset = calloc(1, sizeof *made);
    if (!made)
        return TP_OUT_OF_MEMORY(ctx);
    made->format = "memory";
    made->geometry = (tp_geometry){.units = NIFTI_UNITS_MM,
                                   .pixdim = {1, UNLOCALISED, UNLOCALISED, UNLOCALISED}};
    if (!(made->header = json_object()))
        return TP_OUT_OF_MEMORY(ctx);
    return tp_acquisition_new(ctx, 0, &made->acquisition);
}

void tp_dataset_free(tp_dataset *dataset) {
    if (!dataset)
        return;
    for (size_t i = 0; dataset->signals && i < dataset->count; i++)
        tp_signal_free(dataset->signals[i]);
    free(dataset->signals);
    free(dataset->path);
    tp_bytes_release(&dataset->bytes);
    tp_acquisition_free(dataset->acquisition);
    json_decref(dataset->header);
    free(dataset);
}

const char *tp_dataset_format(const tp_dataset *dataset) { return dataset->format; }

size_t tp_dataset_count(const tp_dataset *dataset) { return dataset->count; }

size_t tp_dataset_points(const tp_dataset *dataset) { return dataset->points; }

const tp_shape *tp_dataset_shape(const tp_dataset *dataset) { return &dataset->shape; }

bool tp_dataset_conjugated(const tp_dataset *dataset) { return dataset->conjugated; }

tp_acquisition *tp_dataset_acquisition(const tp_dataset *dataset) { return dataset->acquisition; }

const char *tp_dataset_note(const tp_dataset *dataset, size_t index) {
    return index < dataset->note_count ? dataset->notes[index] : NULL;
}

void tp_dataset_add_note(tp_dataset *dataset, const char *format, ...) {
    if (dataset->note_count == TP_MAX_NOTES)
        return;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(dataset->notes[dataset->note_count++], TP_NOTE_SIZE, format, arguments);
    va_end(arguments);
}

tp_status tp_dataset_set_shape(tp_context *ctx, tp_dataset *dataset, const tp_shape *shape,
                               size_t points) {
    static const char *const DEFAULT_TAGS[] = {"DIM_COIL", "DIM_DYN", "DIM_INDIRECT_0"};
    if (points == 0)
        return TP_FAIL(ctx, TP_INVALID, "the signal is empty");
    if (points > TP_MAX_POINTS)
        return TP_FAIL(ctx, TP_LIMIT, "%zu points are over the limit of %d", points, TP_MAX_POINTS);
    size_t count = 1;
    for (size_t axis = 0; axis < TP_AXES; axis++) {
        const size_t size = dataset->shape.sizes[axis] = TP_MAX(shape->sizes[axis], 1);
        if (size > TP_MAX_SIGNALS / count)
            return TP_FAIL(ctx, TP_LIMIT, "the number of signals is over the limit of %d",
                           TP_MAX_SIGNALS);
        count *= size;
    }
    for (size_t axis = TP_SPATIAL_AXES; axis < tp_shape_axes(shape); axis++)
        snprintf(dataset->shape.tags[axis], TP_TAG_SIZE, "%.*s", TP_TAG_SIZE - 1,
                 *shape->tags[axis] ? shape->tags[axis] : DEFAULT_TAGS[axis - TP_SPATIAL_AXES]);
    dataset->points = points;
    dataset->count = count;
    return TP_OK;
}

tp_layout tp_layout_of_pairs(const tp_dataset *dataset, tp_scalar type, bool big_endian,
                             size_t offset, size_t spacing) {
    const size_t size = tp_scalar_size(type);
    tp_layout layout = {type, big_endian, offset, .imaginary = size, .time_stride = 2 * size};
    size_t stride = spacing ? spacing : 2 * size * dataset->points;
    for (size_t axis = 0; axis < TP_AXES; axis++) {
        layout.strides[axis] = stride;
        stride *= dataset->shape.sizes[axis];
    }
    return layout;
}

tp_status tp_dataset_set_layout(tp_context *ctx, tp_dataset *dataset, const tp_layout *layout) {
    /* In double, which cannot overflow and is exact for any size that a file can have. */
    double end = (double)layout->offset + (double)layout->imaginary +
                 (double)tp_scalar_size(layout->type) +
                 (double)(dataset->points - 1) * (double)layout->time_stride;
    for (size_t axis = 0; axis < TP_AXES; axis++)
        end += (double)(dataset->shape.sizes[axis] - 1) * (double)layout->strides[axis];
    if (end > (double)dataset->bytes.size)
        return TP_FAIL(ctx, TP_INVALID,
                       "the file is truncated: it has %zu bytes, but its samples need %.0f",
                       dataset->bytes.size, end);
    dataset->layout = *layout;
    return TP_OK;
}

static const tp_signal *own_signal(const tp_dataset *dataset, size_t index) {
    return dataset->signals ? dataset->signals[index] : NULL;
}

static double stored_part(const tp_layout *layout, const unsigned char *at) {
    const double value = tp_load(at, layout->type, layout->big_endian);
    return layout->slope == 0 ? value : layout->slope * value + layout->intercept;
}

static void stored_samples(const tp_dataset *dataset, size_t index, size_t first, size_t count,
                           double *samples) {
    const tp_layout *layout = &dataset->layout;
    size_t coordinates[TP_AXES], at = layout->offset + first * layout->time_stride;
    tp_shape_coordinates(&dataset->shape, index, coordinates);
    for (size_t axis = 0; axis < TP_AXES; axis++)
        at += coordinates[axis] * layout->strides[axis];
    for (size_t n = 0; n < count; n++, at += layout->time_stride) {
        const unsigned char *real = dataset->bytes.data + at;
        const double imaginary =
            layout->imaginary ? stored_part(layout, real + layout->imaginary) : 0;
        samples[2 * n] = stored_part(layout, real);
        samples[2 * n + 1] = dataset->conjugated ? 0 - imaginary : imaginary;
    }
}

void tp_dataset_samples(const tp_dataset *dataset, size_t index, size_t first, size_t count,
                        double *samples) {
    const tp_signal *own = own_signal(dataset, index);
    if (own)
        memcpy(samples, tp_signal_samples(own) + 2 * first, 2 * count * sizeof *samples);
    else if (dataset->layout.time_stride)
        stored_samples(dataset, index, first, count, samples);
    else
        memset(samples, 0, 2 * count * sizeof *samples);
}

static tp_status check_index(tp_context *ctx, const tp_dataset *dataset, size_t index) {
    if (index >= dataset->count)
        return TP_FAIL(ctx, TP_INVALID, "there is no signal %zu (counting from 0) among %zu", index,
                       dataset->count);
    return TP_OK;
}

/* The samples and decimals alone. */
static tp_status copy_samples(tp_context *ctx, const tp_signal *signal, tp_signal **copy) {
    TP_TRY(tp_signal_new(ctx, signal->points, signal->samples.values, 0, copy));
    for (size_t i = 0; signal->samples.decimals && i < signal->samples.count; i++)
        if (tp_signal_decimal(signal, i))
            TP_TRY(tp_signal_set_decimal(ctx, *copy, i, tp_signal_decimal(signal, i)));
    return TP_OK;
}

static tp_status take_samples(tp_context *ctx, const tp_dataset *dataset, size_t index,
                              tp_signal **signal) {
    if (own_signal(dataset, index))
        return copy_samples(ctx, own_signal(dataset, index), signal);
    TP_SCOPE(ctx);
    TP_NEW(ctx, double, samples, 2 * dataset->points);
    tp_dataset_samples(dataset, index, 0, dataset->points, samples);
    return tp_signal_new(ctx, dataset->points, samples, 0, signal);
}

tp_status tp_dataset_signal(tp_context *ctx, const tp_dataset *dataset, size_t index,
                            tp_signal **signal) {
    *signal = NULL;
    TP_TRY(check_index(ctx, dataset, index));
    tp_status status = take_samples(ctx, dataset, index, signal);
    if (status == TP_OK)
        status = tp_acquisition_merge(ctx, (*signal)->acquisition, dataset->acquisition);
    if (status == TP_OK)
        return TP_OK;
    tp_signal_free(*signal);
    *signal = NULL;
    return dataset->path ? tp_in_file(ctx, dataset->path, status) : status;
}

tp_status tp_dataset_make_room(tp_context *ctx, tp_dataset *dataset) {
    if (!dataset->signals && !(dataset->signals = calloc(dataset->count, sizeof(tp_signal *))))
        return TP_OUT_OF_MEMORY(ctx);
    return TP_OK;
}

tp_status tp_dataset_own_signal(tp_context *ctx, tp_dataset *dataset, size_t index,
                                tp_signal **signal) {
    TP_TRY(tp_dataset_make_room(ctx, dataset));
    if (!dataset->signals[index])
        TP_TRY(tp_signal_new(ctx, dataset->points, NULL, 0, &dataset->signals[index]));
    *signal = dataset->signals[index];
    return TP_OK;
}

tp_status tp_dataset_set_signal(tp_context *ctx, tp_dataset *dataset, size_t index,
                                const tp_signal *signal) {
    TP_TRY(check_index(ctx, dataset, index));
    if (dataset->path)
        return TP_FAIL(ctx, TP_INVALID,
                       "a dataset that was read cannot change; derive one from it");
    if (signal->points != dataset->points)
        return TP_FAIL(ctx, TP_INVALID, "the signal has %zu points, but the dataset has %zu",
                       signal->points, dataset->points);
    tp_signal *copy = NULL;
    tp_status status = TP_OK;
    const size_t size = signal->samples.count * sizeof(double);
    if (dataset->bytes.data && !signal->samples.decimals)
        memcpy(dataset->bytes.data + index * size, signal->samples.values, size);
    else
        status = copy_samples(ctx, signal, &copy);
    tp_signal_free(status == TP_OK ? dataset->signals[index] : copy);
    if (status == TP_OK)
        dataset->signals[index] = copy;
    return status;
}
