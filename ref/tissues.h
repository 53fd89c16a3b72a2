/* The spectra of a segmentation, and the subspace of each tissue. */
#ifndef TP_REF_TISSUES_H
#define TP_REF_TISSUES_H

#include "core/segment_plan.h"
#include "ref/angles.h"

/* Each spectrum of the plan is a row: its bins, and then its size, the norm of the whole complex
 * spectrum. A mean of rows has the mean size. The matrix is scratch, as are the arrays below. */
TP_CHECKED tp_status tp_ref_load_spectra(tp_context *ctx, const tp_segment_plan *plan, slong prec,
                                         arb_mat_struct **spectra);

/* Such a row centred and of unit norm; or NULL if it is flat. */
TP_CHECKED tp_status tp_ref_direction(tp_context *ctx, const tp_segment_plan *plan, arb_srcptr row,
                                      slong prec, arb_ptr *direction);

typedef struct {
    arb_ptr model;     /* the first component, as such a row */
    arb_ptr direction; /* of that */
    tp_ref_span span;
} tp_ref_tissue;

TP_CHECKED tp_status tp_ref_model_tissue(tp_context *ctx, const tp_segment_plan *plan,
                                         const arb_mat_t spectra, size_t index, slong prec,
                                         tp_ref_tissue *tissue);

#endif
