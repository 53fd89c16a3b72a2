/* Output that replaces a file only once it is complete. */
#ifndef TP_IO_OUTPUT_H
#define TP_IO_OUTPUT_H

#include "core/context.h"

#include <stdio.h>

typedef struct {
    FILE *stream;
    char *path;      /* as the caller gave it */
    char *target;    /* with links followed */
    char *temporary; /* NULL where the target is written directly */
} tp_output;

/* "-" is standard output. Devices and pipes are written directly; a file is written under a
 * temporary name beside it. After a failure there is nothing to close. */
TP_CHECKED tp_status tp_output_open(tp_context *ctx, const char *path, tp_output *output);

/* Commits if `status` is TP_OK, otherwise discards. Returns the final status. */
TP_CHECKED tp_status tp_output_close(tp_context *ctx, tp_output *output, tp_status status);

#endif
