/* The file `checkpoint` of a study: a line of text with its format, and then blocks of doubles.
 * A snapshot replaces the file whole; each finished trial is then appended as one more block. */
#ifndef TP_VERIFY_STUDY_CHECKPOINT_H
#define TP_VERIFY_STUDY_CHECKPOINT_H

#include "core/context.h"

#include <stdio.h>

enum { TP_CHECKPOINT_FORMAT = 1 };

typedef struct {
    size_t number; /* of the trial; a snapshot's blocks have that of the next trial to count */
    size_t count;
    const double *values;
} tp_block;

void tp_checkpoint_write_heading(FILE *stream);
TP_CHECKED tp_status tp_checkpoint_read_heading(tp_context *ctx, FILE *stream);

/* Returns the bytes that it takes. */
size_t tp_block_write(FILE *stream, tp_block block);

/* The values are scratch. False at the end, or at a block that is cut short or damaged. */
bool tp_block_read(tp_context *ctx, FILE *stream, tp_block *block);

#endif
