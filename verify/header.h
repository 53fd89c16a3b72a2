/* Cases as a C header, for tests that run where there is no file system and no JSON. */
#ifndef TP_VERIFY_HEADER_H
#define TP_VERIFY_HEADER_H

#include "io/json.h"

/* Takes cases of line estimators. With `single`, samples are floats and tolerances are widened. */
TP_CHECKED tp_status tp_write_header(tp_context *ctx, const char *path, const json_t *cases,
                                     bool single);

#endif
