/* Linear prediction, in the form of core/methods/lpsvd.h. */
#ifndef TP_REF_LPSVD_H
#define TP_REF_LPSVD_H

#include "core/methods/lpsvd.h"
#include "ref/poles.h"
#include "ref/subspace.h"

typedef struct {
    tp_ref_subspace subspace;
    size_t degree;
    acb_ptr a; /* a[k] multiplies z^k */
} tp_ref_predictor;

/* The arrays are scratch, here and below. */
TP_CHECKED tp_status tp_ref_predict(tp_context *ctx, const tp_signal *signal,
                                    const tp_lpsvd_options *options, slong prec,
                                    tp_ref_predictor *predictor);

typedef struct {
    tp_ref_predictor predictor;
    tp_ref_model model;
    acb_ptr rejected; /* roots, as many as the degree less the model's count */
} tp_ref_lp_fit;

/* Poles and amplitudes. The result gets any warning on the choice of roots. */
TP_CHECKED tp_status tp_ref_lp_model(tp_context *ctx, const tp_signal *signal,
                                     const tp_lpsvd_options *options, slong prec,
                                     tp_ref_lp_fit *fit, tp_result *result);

#endif
