/* What the processing steps share. */
#ifndef TP_REF_MODULATE_H
#define TP_REF_MODULATE_H

#include "core/input.h"
#include "ref/output.h"

/* For samples, which get twice the digits of the context, and never fewer than a double holds. */
int tp_ref_sample_digits(const tp_context *ctx);
slong tp_ref_sample_precision(const tp_context *ctx);

/* Adds "samples". A part may be negligible against `scale`, or if that is NULL the largest. */
TP_CHECKED tp_status tp_ref_put_processed(tp_context *ctx, acb_srcptr c, size_t points,
                                          const mag_t scale, tp_result *result);

/* Adds t0 + steps dt as "begin_time_s". */
TP_CHECKED tp_status tp_ref_put_begin_time(tp_context *ctx, const tp_acquisition *acquisition,
                                           slong steps, int digits, tp_result *result);

/* Adds the samples times exp(rate t - curvature t^2). */
TP_CHECKED tp_status tp_ref_put_modulated(tp_context *ctx, const tp_signal *signal,
                                          const acb_t rate, const arb_t curvature, slong prec,
                                          tp_result *result);

#endif
