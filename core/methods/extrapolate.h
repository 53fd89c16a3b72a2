#ifndef TP_CORE_METHODS_EXTRAPOLATE_H
#define TP_CORE_METHODS_EXTRAPOLATE_H

#include "core/methods/lpsvd.h"

#include <truepole/extrapolate.h>

tp_lpsvd_options tp_extrapolation_method(const tp_extrapolate_options *options);

/* The samples that are fitted and kept, as scratch. */
TP_CHECKED tp_status tp_extrapolation_source(tp_context *ctx, const tp_signal *signal,
                                             const tp_extrapolate_options *options,
                                             const tp_signal **source);

/* Adds "rank" and "line_count". With no lines there is nothing to continue: TP_SINGULAR. */
TP_CHECKED tp_status tp_extrapolation_put_counts(tp_context *ctx, const tp_lpsvd_options *method,
                                                 size_t rank, size_t lines, tp_result *result);

/* Sets the message and returns TP_INVALID. */
tp_status tp_extrapolation_overflows(tp_context *ctx, size_t sample);

#endif
