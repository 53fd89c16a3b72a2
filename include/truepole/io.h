/* Signals, lines and matrices in files. The path "-" is standard input or output. */
#ifndef TRUEPOLE_IO_H
#define TRUEPOLE_IO_H

#include <truepole/array.h>
#include <truepole/lines.h>
#include <truepole/signal.h>

TP_BEGIN_DECLS

/* The signals of one file: voxels, transients, coils. */
typedef struct tp_dataset tp_dataset;

/* Recognises the format by content. */
TP_API TP_CHECKED tp_status tp_dataset_open(tp_context *ctx, const char *path,
                                            tp_dataset **dataset);
TP_API void tp_dataset_free(tp_dataset *dataset);

TP_API const char *tp_dataset_format(const tp_dataset *dataset);
TP_API size_t tp_dataset_count(const tp_dataset *dataset);
TP_API size_t tp_dataset_points(const tp_dataset *dataset);

/* What the file says of the acquisition. Changes apply to the signals taken afterwards. */
TP_API tp_acquisition *tp_dataset_acquisition(const tp_dataset *dataset);

/* What a user should know about the reading; NULL past the last. */
TP_API const char *tp_dataset_note(const tp_dataset *dataset, size_t index);

/* Threads may take signals from one dataset at once, each with its own context. */
TP_API TP_CHECKED tp_status tp_dataset_signal(tp_context *ctx, const tp_dataset *dataset,
                                              size_t index, tp_signal **signal);

/* The format follows the name's ending, and is text by default. */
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
