#include "io/stored_array.h"

tp_status tp_stored_array_add(tp_context *ctx, tp_stored_array *array, size_t size) {
    if (size == 0)
        return TP_FAIL(ctx, TP_INVALID, "the array is empty");
    if (size == 1)
        return TP_OK;
    if (array->rank == TP_LENGTH(array->sizes))
        return TP_FAIL(ctx, TP_LIMIT, "the array's axes are over the limit of %zu", array->rank);
    array->sizes[array->rank++] = size;
    return TP_OK;
}

static size_t stride_of(const tp_stored_array *array, size_t axis) {
    size_t stride = array->element_size;
    for (size_t other = 0; other < array->rank; other++)
        if (array->first_varies_fastest ? other < axis : other > axis)
            stride *= array->sizes[other];
    return stride;
}

static size_t time_axis(const tp_stored_array *array, size_t rank, tp_time_axis rule) {
    size_t time = rule == TP_TIME_IS_LAST ? rank - 1 : 0;
    for (size_t axis = 1; rule == TP_TIME_IS_LONGEST && axis < rank; axis++)
        time = array->sizes[axis] > array->sizes[time] ? axis : time;
    return time;
}

tp_status tp_lay_out_array(tp_context *ctx, const tp_stored_array *array, tp_time_axis rule,
                           tp_layout *layout, tp_dataset *dataset) {
    size_t rank = TP_MAX(array->rank, 1);
    if (!layout->imaginary && rank == 2 && array->sizes[1] == 2 && array->sizes[0] > 2) {
        layout->imaginary = stride_of(array, --rank);
        tp_dataset_add_note(dataset, "the two columns were taken for real and imaginary parts");
    }
    const size_t time = time_axis(array, rank, rule);
    tp_shape shape = rank == 2 ? tp_shape_of_series(array->sizes[1 - time]) : (tp_shape){0};
    for (size_t from = 0, axis = rank == 2 ? TP_SPATIAL_AXES : 0; from < rank; from++)
        if (from != time) {
            shape.sizes[axis] = array->sizes[from];
            layout->strides[axis++] = stride_of(array, from);
        }
    layout->time_stride = stride_of(array, time);
    TP_TRY(tp_dataset_set_shape(ctx, dataset, &shape, TP_MAX(array->sizes[time], 1)));
    if (rank > 1)
        tp_dataset_add_note(dataset, "time was taken to run along the %s axis",
                            rule == TP_TIME_IS_LAST ? "last" : "longest");
    tp_dataset_add_note(dataset, "the samples are as stored, since the format has no sign "
                                 "convention; --conjugate mirrors the spectrum");
    return tp_dataset_set_layout(ctx, dataset, layout);
}
