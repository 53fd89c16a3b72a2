/* The NIfTI header, for signals and for maps. */
#ifndef TP_IO_NIFTI_HEADER_H
#define TP_IO_NIFTI_HEADER_H

#include "io/formats.h"

#include <nifti1.h>
#include <nifti2.h>

typedef struct {
    size_t size; /* tells the version */
    bool big_endian, single_file;
    int datatype, time_units;
    double dim[8], dwell, vox_offset, slope, intercept;
    tp_geometry geometry;
    bool claims_standard;
} tp_nifti_header;

/* Of either version, in bytes that the NIfTI reader recognises. Its values are not checked. */
TP_CHECKED tp_status tp_nifti_parse_header(tp_context *ctx, const tp_bytes *bytes,
                                           tp_nifti_header *header);

/* That of the dataset as NIfTI-MRS. */
nifti_2_header tp_nifti_header_of(const tp_dataset *dataset);

/* Writes the header with one extension of text, and the offset of the data after them. */
void tp_put_nifti_header(tp_sink *sink, nifti_2_header header, int32_t code, const char *text);

#endif
