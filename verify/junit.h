/* The report of a validation as JUnit XML: a suite for each method. */
#ifndef TP_VERIFY_JUNIT_H
#define TP_VERIFY_JUNIT_H

#include "io/json.h"

TP_CHECKED tp_status tp_write_junit(tp_context *ctx, const char *path, const json_t *report);

#endif
