/* The JSON header of NIfTI-MRS. */
#ifndef TP_IO_NIFTI_KEYS_H
#define TP_IO_NIFTI_KEYS_H

#include "io/dataset.h"

/* Makes `text` the dataset's header, less the patient's details, and takes the acquisition and the
 * tags from it. */
TP_CHECKED tp_status tp_nifti_read_keys(tp_context *ctx, const char *text, tp_dataset *dataset,
                                        tp_shape *shape);

/* The header, brought up to date with the dataset and into the standard's form. Scratch memory. */
TP_CHECKED tp_status tp_nifti_write_keys(tp_context *ctx, const tp_dataset *dataset, char **text);

/* "dim_5" for the first higher axis, then the suffix. */
static inline void tp_nifti_axis_key(size_t axis, const char *suffix, char key[32]) {
    snprintf(key, 32, "dim_%zu%s", axis + 2, suffix);
}

#endif
