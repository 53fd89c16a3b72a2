/* A Pade fit, for the methods that build on one. Its arrays are scratch. */
#ifndef TP_REF_PADE_H
#define TP_REF_PADE_H

#include "ref/rational.h"

typedef struct {
    tp_ref_quotient f;
    tp_ref_model model;
    size_t rank;
} tp_ref_pade_fit;

/* The precision of the present attempt, raised by what that order is expected to lose. */
slong tp_ref_pade_precision(tp_context *ctx, size_t order);

/* Poles and amplitudes, and nothing more. */
TP_CHECKED tp_status tp_ref_pade_model(tp_context *ctx, const tp_signal *signal,
                                       const tp_pade_options *options, slong prec,
                                       tp_ref_pade_fit *fit);

/* All that tp_pade gives. */
TP_CHECKED tp_status tp_ref_pade_report(tp_context *ctx, const tp_signal *signal,
                                        const tp_pade_options *options, slong prec,
                                        tp_ref_pade_fit *fit, tp_result *result);

#endif
