#ifndef TP_CORE_METHODS_REFERENCE_PEAK_H
#define TP_CORE_METHODS_REFERENCE_PEAK_H

#include "core/context.h"

#include <truepole/process.h>

/* The peak is sought in a spectrum that is zero-filled to this many times the points. */
enum { TP_PEAK_FILLING = 4 };

/* The failure where the window holds no local maximum. */
TP_CHECKED tp_status tp_no_peak(tp_context *ctx, const tp_reference_options *options);

#endif
