/* What matio leaves undone: it reads a truncated or damaged variable as if it were whole, and lets
 * HDF5 print. */
#ifndef TP_IO_MAT_CHECK_H
#define TP_IO_MAT_CHECK_H

#include "io/input.h"

/* That every variable is within the file and the limit, and that its checksum holds. */
TP_CHECKED tp_status tp_mat_check(tp_context *ctx, const tp_bytes *bytes);

typedef struct {
    bool silenced;
    void (*print)(void);
    void *data;
} tp_hdf5_printer;

/* Turns off HDF5's messages on this thread, if the file is of version 7.3. */
tp_hdf5_printer tp_hdf5_silence(const tp_bytes *bytes);
void tp_hdf5_restore(const tp_hdf5_printer *printer);

#endif
