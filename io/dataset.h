/* The inside of a dataset, as the readers fill it and the writers walk it. */
#ifndef TP_IO_DATASET_H
#define TP_IO_DATASET_H

#include "core/acquisition.h"
#include "io/binary.h"
#include "io/input.h"

#include <jansson.h>
#include <truepole/io.h>

/* Where the samples lie in the file's bytes. Offsets and strides are in bytes. */
typedef struct {
    tp_scalar type;
    bool big_endian;
    size_t offset;    /* of the first real part */
    size_t imaginary; /* from a real part to its imaginary part; 0 for real data */
    size_t time_stride;
    size_t strides[TP_AXES];
    double slope, intercept; /* NIfTI's scaling; none if the slope is 0 */
} tp_layout;

/* Where the voxels are, in the terms of a NIfTI header. */
typedef struct {
    int qform_code, sform_code, units;
    double pixdim[4]; /* the handedness, then the voxel's sides */
    double quaternion[3], offset[3];
    double rows[3][4];
} tp_geometry;

enum { TP_MAX_NOTES = 12, TP_NOTE_SIZE = 256 };

struct tp_dataset {
    const char *format;
    char *path;           /* NULL unless it was read */
    const char *variable; /* the one asked for in a MAT-file, or NULL */
    size_t points, count;
    tp_shape shape;
    tp_acquisition *acquisition;
    tp_geometry geometry;
    json_t *header; /* NIfTI-MRS keys; those that the acquisition and shape hold may be stale */

    /* A signal is its entry here; failing that, its place in the file; failing that, zeros. */
    tp_signal **signals;
    tp_bytes bytes;
    tp_layout layout;
    bool conjugated;

    size_t note_count;
    char notes[TP_MAX_NOTES][TP_NOTE_SIZE];
};

/* With no shape and no signals yet. */
TP_CHECKED tp_status tp_dataset_blank(tp_context *ctx, tp_dataset **dataset);

/* Checks the limits and completes the shape's tags. */
TP_CHECKED tp_status tp_dataset_set_shape(tp_context *ctx, tp_dataset *dataset,
                                          const tp_shape *shape, size_t points);

/* The shape of `count` repeats of a scan. */
tp_shape tp_shape_of_series(size_t count);

/* One more than the last axis that has a tag; at least TP_SPATIAL_AXES. */
size_t tp_shape_axes(const tp_shape *shape);

/* Interleaved re, im pairs with time varying fastest, then x, y and so on; signals start `spacing`
 * bytes apart, or with no gap if that is 0. The shape must be set. */
tp_layout tp_layout_of_pairs(const tp_dataset *dataset, tp_scalar type, bool big_endian,
                             size_t offset, size_t spacing);

/* Checks that every sample lies within the bytes. */
TP_CHECKED tp_status tp_dataset_set_layout(tp_context *ctx, tp_dataset *dataset,
                                           const tp_layout *layout);

/* Samples first .. first + count - 1 of a signal, as re, im pairs. */
void tp_dataset_samples(const tp_dataset *dataset, size_t index, size_t first, size_t count,
                        double *samples);

/* Allocates `signals`. */
TP_CHECKED tp_status tp_dataset_make_room(tp_context *ctx, tp_dataset *dataset);

/* The signal that a reader of text fills: zeros at first. */
TP_CHECKED tp_status tp_dataset_own_signal(tp_context *ctx, tp_dataset *dataset, size_t index,
                                           tp_signal **signal);

void tp_dataset_add_note(tp_dataset *dataset, const char *format, ...) TP_PRINTF(2);

/* From a voxel's indices to millimetres towards the right, the front and the head. Does nothing
 * unless the rows are finite and the voxel has a size. */
void tp_geometry_set(tp_geometry *geometry, double rows[3][4]);

/* Moves the first voxel that many along an axis. */
void tp_geometry_move(tp_geometry *geometry, size_t axis, double voxels);

/* Makes one voxel of the `size` voxels along an axis. */
void tp_geometry_merge(tp_geometry *geometry, size_t axis, size_t size);

#endif
