#ifndef TP_CORE_METHODS_CONTINUATION_H
#define TP_CORE_METHODS_CONTINUATION_H

#include "core/spectrum.h"

tp_pade_options tp_continuation_system(const tp_continuation_options *options);

/* Fails if the result's "samples" overflow, and warns if the new ones outgrow the old `points`. */
TP_CHECKED tp_status tp_continuation_check(tp_context *ctx, size_t points, tp_result *result);

#endif
