/* The file formats. Each has a file here that defines its reader, and perhaps its writer. */
#ifndef TP_IO_FORMATS_H
#define TP_IO_FORMATS_H

#include "core/decimal.h"
#include "io/dataset.h"

enum { TP_SNIFFED_BYTES = 8192 };

typedef struct {
    const char *name;
    /* By the first TP_SNIFFED_BYTES of dataset->bytes; by dataset->path where there is no header.
     */
    bool (*recognises)(const tp_dataset *dataset);
    /* Fills the dataset from its bytes. Runs in a scope, and errors get the file's name later. */
    tp_status (*read)(tp_context *ctx, tp_dataset *dataset);
} tp_reader;

extern const tp_reader tp_bruker_reader, tp_foreign_reader, tp_jmrui_binary_reader,
    tp_jmrui_text_reader, tp_lcmodel_reader, tp_mat_reader, tp_nifti_reader, tp_nmrpipe_reader,
    tp_npy_reader, tp_philips_reader, tp_siemens_reader, tp_text_reader, tp_varian_reader;

/* The size of a whole NIfTI file, from its first bytes. */
TP_CHECKED tp_status tp_nifti_size(tp_context *ctx, const tp_bytes *start, double *size);

/* Where a writer puts its bytes, which may be compressed on the way. It remembers a failure. */
typedef struct tp_sink tp_sink;
void tp_put(tp_sink *sink, const void *data, size_t size);
void tp_put_text(tp_sink *sink, const char *text);
void tp_put_format(tp_sink *sink, const char *format, ...) TP_PRINTF(2); /* of a short line */

/* "BEFORE value\n" for a setting times 10^power. */
TP_CHECKED tp_status tp_put_setting(tp_context *ctx, tp_sink *sink, const char *before,
                                    const tp_acquisition *acquisition, tp_setting setting,
                                    int power);

typedef struct {
    const char *re, *im;
    char shortest[2][TP_DOUBLE_TEXT_SIZE];
} tp_sample_text;

/* Sample n of a signal as two decimals that lose nothing. NaN and infinity are refused. */
TP_CHECKED tp_status tp_sample_as_text(tp_context *ctx, const tp_dataset *dataset, size_t index,
                                       size_t n, tp_sample_text *text);

typedef struct {
    const char *name;
    const char *endings[3];
    /* Whether the format can hold the dataset; NULL if it always can. */
    tp_status (*check)(tp_context *ctx, const tp_dataset *dataset);
    tp_status (*write)(tp_context *ctx, const tp_dataset *dataset, tp_sink *sink);
} tp_writer;

extern const tp_writer tp_jmrui_writer, tp_lcmodel_writer, tp_nifti_writer, tp_npy_writer,
    tp_text_writer;

/* Writes the file, compressed if its name ends in .gz. A failure leaves an old one as it was. */
TP_CHECKED tp_status tp_write_with(tp_context *ctx, const tp_writer *writer,
                                   const tp_dataset *dataset, const char *path);

/* Fails unless the dwell time and the spectrometer frequency are known. */
TP_CHECKED tp_status tp_check_sampling(tp_context *ctx, const tp_dataset *dataset,
                                       const char *format);

#endif
