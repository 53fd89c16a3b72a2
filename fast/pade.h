/* A Pade fit, for the methods that build on one. Its arrays are scratch. */
#ifndef TP_FAST_PADE_H
#define TP_FAST_PADE_H

#include "fast/pade_solve.h"
#include "fast/rational.h"

typedef struct {
    tp_fast_rational f[1 + TP_FAST_PROBES];
    tp_fast_model model;
    size_t rank;
} tp_fast_pade_fit;

/* Poles and amplitudes with their errors, and nothing more. */
TP_CHECKED tp_status tp_fast_pade_model(tp_context *ctx, const tp_fast_samples *samples,
                                        const tp_pade_options *options, tp_fast_pade_fit *fit);

/* All that tp_pade gives. The model's poles are then in step with "lines". */
TP_CHECKED tp_status tp_fast_pade_report(tp_context *ctx, const tp_fast_samples *samples,
                                         const tp_pade_options *options, tp_fast_pade_fit *fit,
                                         tp_result *result);

#endif
