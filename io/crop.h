/* A dataset for a block of another's signals. */
#ifndef TP_IO_CROP_H
#define TP_IO_CROP_H

#include <truepole/io.h>

/* tp_dataset_derive for the `count` signals from `first` on along each axis. The voxels keep their
 * place, and the entries of dim_N_header their signals. */
TP_CHECKED tp_status tp_dataset_derive_block(tp_context *ctx, const tp_dataset *source,
                                             const size_t first[TP_AXES],
                                             const size_t count[TP_AXES], size_t points,
                                             unsigned removed, tp_dataset **dataset);

#endif
