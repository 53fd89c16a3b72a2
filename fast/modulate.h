/* What the processing steps share. */
#ifndef TP_FAST_MODULATE_H
#define TP_FAST_MODULATE_H

#include "core/result.h"
#include "fast/samples.h"

#include <truepole/process.h>

/* Adds scale c as "samples", or fails if that overflows. */
TP_CHECKED tp_status tp_fast_put_samples(tp_context *ctx, const double complex *c, size_t points,
                                         double scale, tp_result *result);

/* The same, with their digits. */
TP_CHECKED tp_status tp_fast_put_processed(tp_context *ctx, const double complex *c, size_t points,
                                           double scale, double relative_error, tp_result *result);

/* Adds the modulated "samples". The shift may be off by `shift_error` Hz besides its rounding. */
TP_CHECKED tp_status tp_fast_put_modulated(tp_context *ctx, const tp_signal *signal,
                                           const tp_modulate_options *options, double shift_error,
                                           tp_result *result);

#endif
