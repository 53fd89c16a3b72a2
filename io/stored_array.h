/* The signals in a bare array of numbers, as .npy and .mat files hold them. */
#ifndef TP_IO_STORED_ARRAY_H
#define TP_IO_STORED_ARRAY_H

#include "io/dataset.h"

typedef struct {
    size_t rank; /* without the axes of size 1 */
    size_t sizes[TP_AXES + 1];
    size_t element_size;
    bool first_varies_fastest;
} tp_stored_array;

typedef enum { TP_TIME_IS_LAST, TP_TIME_IS_LONGEST } tp_time_axis;

/* Appends an axis. Start from zeros. */
TP_CHECKED tp_status tp_stored_array_add(tp_context *ctx, tp_stored_array *array, size_t size);

/* Sets the dataset's shape and completes its layout. One axis besides time is a series; more are
 * x, y, z and the higher axes. A real matrix of two columns holds real and imaginary parts. */
TP_CHECKED tp_status tp_lay_out_array(tp_context *ctx, const tp_stored_array *array,
                                      tp_time_axis rule, tp_layout *layout, tp_dataset *dataset);

#endif
