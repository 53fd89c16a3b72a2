/* What HSVD and HTLS share: they differ only in how they solve head(U) E = tail(U). */
#ifndef TP_FAST_HSVD_H
#define TP_FAST_HSVD_H

#include "fast/poles.h"

#include <truepole/hsvd.h>

typedef tp_status tp_fast_shift_solver(tp_context *ctx, const tp_fast_subspace *subspace,
                                       tp_fast_model *model);

TP_CHECKED tp_status tp_fast_shift_fit(tp_context *ctx, const tp_signal *signal,
                                       const tp_hsvd_options *options, tp_fast_shift_solver *solve,
                                       tp_result *result);

#endif
