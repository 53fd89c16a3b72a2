#ifndef TP_CORE_METHODS_REMOVE_H
#define TP_CORE_METHODS_REMOVE_H

#include "core/bands.h"
#include "core/input.h"
#include "core/result.h"

#include <truepole/process.h>

typedef struct {
    tp_bands ppm, hz;
    tp_signal acquired; /* a view without the trailing zeros, which may leave no points */
    size_t columns;
    double rcond;
} tp_removal;

TP_CHECKED tp_status tp_removal_init(tp_context *ctx, const tp_signal *signal,
                                     const tp_remove_options *options, tp_removal *removal);

/* Adds "removed_lines", and warns if a signal that has lines has none in the bands. */
TP_CHECKED tp_status tp_put_removed(tp_context *ctx, size_t removed, size_t lines,
                                    tp_result *result);

#endif
