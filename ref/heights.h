#ifndef TP_REF_HEIGHTS_H
#define TP_REF_HEIGHTS_H

#include "ref/poles.h"

/* Adds T2* and the peak heights to "lines". */
TP_CHECKED tp_status tp_ref_put_heights(tp_context *ctx, const tp_signal *signal,
                                        const tp_ref_model *model, slong prec, tp_result *result);

#endif
