/* Signals, lines and matrices in files. The path "-" is standard input or output. */
#ifndef TRUEPOLE_IO_H
#define TRUEPOLE_IO_H

#include <truepole/array.h>
#include <truepole/lines.h>
#include <truepole/signal.h>

TP_BEGIN_DECLS

/* The signals of one file: voxels, transients, coils. */
typedef struct tp_dataset tp_dataset;

/* The axes besides time: x, y and z, then NIfTI-MRS's dimensions 5 to 7. This never grows. */
#define TP_SPATIAL_AXES 3
#define TP_AXES 6
#define TP_TAG_SIZE 24

/* Signals are numbered with x varying fastest. Start from all zeros: a size of 0 counts as 1. */
typedef struct {
    size_t sizes[TP_AXES];
    /* Of the higher axes, such as "DIM_COIL"; empty for x, y, z and for an axis that is absent.
     * A higher axis that needs a tag and has none gets DIM_COIL, DIM_DYN or DIM_INDIRECT_0. */
    char tags[TP_AXES][TP_TAG_SIZE];
} tp_shape;

TP_API void tp_shape_coordinates(const tp_shape *shape, size_t index, size_t coordinates[TP_AXES]);
TP_API size_t tp_shape_index(const tp_shape *shape, const size_t coordinates[TP_AXES]);

/* The axis named "x", "y", "z", "dim_5" to "dim_7", or by its tag, in any case and with or
 * without "DIM_". TP_AXES if there is none. */
TP_API size_t tp_shape_find(const tp_shape *shape, const char *name);

/* Recognises the format by content, and delivers the sign of NIfTI-MRS wherever the format has a
 * convention. `path` may also be a Bruker or Varian folder, or a file of parameters. */
TP_API TP_CHECKED tp_status tp_dataset_open(tp_context *ctx, const char *path,
                                            tp_dataset **dataset);
TP_API void tp_dataset_free(tp_dataset *dataset);

TP_API const char *tp_dataset_format(const tp_dataset *dataset);
TP_API size_t tp_dataset_count(const tp_dataset *dataset);
TP_API size_t tp_dataset_points(const tp_dataset *dataset);
TP_API const tp_shape *tp_dataset_shape(const tp_dataset *dataset);

/* True if the signals are the conjugates of the stored samples. */
TP_API bool tp_dataset_conjugated(const tp_dataset *dataset);

/* What the file says of the acquisition. Changes apply to the signals taken afterwards. */
TP_API tp_acquisition *tp_dataset_acquisition(const tp_dataset *dataset);

/* What a user should know about the reading; NULL past the last. */
TP_API const char *tp_dataset_note(const tp_dataset *dataset, size_t index);

/* Threads may take signals from one dataset at once, each with its own context. */
TP_API TP_CHECKED tp_status tp_dataset_signal(tp_context *ctx, const tp_dataset *dataset,
                                              size_t index, tp_signal **signal);

/* A dataset of zeros with no acquisition set. NULL for `shape` gives a single signal. */
TP_API TP_CHECKED tp_status tp_dataset_new(tp_context *ctx, const tp_shape *shape, size_t points,
                                           tp_dataset **dataset);

/* A dataset of zeros with the acquisition, geometry, header keys and shape of `source`, less each
 * axis whose bit (1u << axis) is in `removed`. Later higher axes move down, and a spatial axis
 * becomes one voxel that covers it. */
TP_API TP_CHECKED tp_status tp_dataset_derive(tp_context *ctx, const tp_dataset *source,
                                              size_t points, unsigned removed,
                                              tp_dataset **dataset);

/* Copies the samples with their decimals, but not the acquisition: a dataset has one for all.
 * Threads may set different signals at once. */
TP_API TP_CHECKED tp_status tp_dataset_set_signal(tp_context *ctx, tp_dataset *dataset,
                                                  size_t index, const tp_signal *signal);

/* Appends a record to the header's ProcessingApplied, with the time and this library's version. */
TP_API TP_CHECKED tp_status tp_dataset_add_processing(tp_context *ctx, tp_dataset *dataset,
                                                      const char *method, const char *details);

/* The format follows the name's ending: .nii, .nii.gz, .npy, .raw, or .jmrui.txt (also .jmrui) for
 * jMRUI text. It is text by default. A failure leaves an existing file as it was. */
TP_API TP_CHECKED tp_status tp_dataset_write(tp_context *ctx, const tp_dataset *dataset,
                                             const char *path);

/* The same in the format "text", "nifti", "npy", "raw" or "jmrui"; NULL follows the ending. */
TP_API TP_CHECKED tp_status tp_dataset_write_as(tp_context *ctx, const tp_dataset *dataset,
                                                const char *path, const char *format);

/* Fails as tp_dataset_write_as would if the format cannot hold such a dataset, and writes nothing:
 * a check to make before long work. */
TP_API TP_CHECKED tp_status tp_dataset_check_write(tp_context *ctx, const tp_dataset *dataset,
                                                   const char *path, const char *format);

/* tp_dataset_write for one signal. */
TP_API TP_CHECKED tp_status tp_signal_write(tp_context *ctx, const tp_signal *signal,
                                            const char *path);

/* A table under a header of the keys of tp_parameter_key. Rows whose "genuine" is false are left
 * out, and counted in `skipped` unless that is NULL. */
TP_API TP_CHECKED tp_status tp_lines_read(tp_context *ctx, const char *path, tp_lines **lines,
                                          size_t *skipped);

/* A real matrix, or a complex one where its cells are written as complex numbers. */
TP_API TP_CHECKED tp_status tp_array_read(tp_context *ctx, const char *path, tp_array **array);

TP_END_DECLS
#endif
