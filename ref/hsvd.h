/* What HSVD and HTLS share: they differ only in how they solve head(U) E = tail(U). */
#ifndef TP_REF_HSVD_H
#define TP_REF_HSVD_H

#include "ref/poles.h"

#include <truepole/hsvd.h>

typedef tp_status tp_ref_shift_solver(tp_context *ctx, const acb_mat_t U, slong prec,
                                      tp_ref_model *model);

TP_CHECKED tp_status tp_ref_shift_fit(tp_context *ctx, const tp_signal *signal,
                                      const tp_hsvd_options *options, tp_ref_shift_solver *solve,
                                      slong prec, tp_result *result);

#endif
