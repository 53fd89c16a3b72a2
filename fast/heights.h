#ifndef TP_FAST_HEIGHTS_H
#define TP_FAST_HEIGHTS_H

#include "fast/poles.h"

/* Adds T2* and the peak heights to "lines". The amplitudes are in units of `scale`. */
TP_CHECKED tp_status tp_fast_put_heights(tp_context *ctx, const tp_signal *signal, double scale,
                                         const tp_fast_model *model, tp_result *result);

#endif
