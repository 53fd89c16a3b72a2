/* Files of golden vectors. */
#ifndef TP_VERIFY_VECTORS_H
#define TP_VERIFY_VECTORS_H

#include "io/json.h"

enum { TP_VECTOR_FORMAT = 1 };

/* All cases of one file, or of a folder's .json files by name, as one array. */
TP_CHECKED tp_status tp_vectors_read(tp_context *ctx, const char *path, json_t **cases);

TP_CHECKED tp_status tp_vectors_write(tp_context *ctx, const char *path, json_t *cases);

#endif
