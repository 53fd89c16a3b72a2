#ifndef TP_REF_COILS_H
#define TP_REF_COILS_H

#include "core/methods/coils.h"
#include "ref/ball.h"

/* The arrays are scratch. */
typedef struct {
    size_t count, points;
    acb_ptr x; /* coil after coil */
    acb_ptr gains, weights;
} tp_ref_coil_set;

/* With gains and weights of 1. */
TP_CHECKED tp_status tp_ref_load_coils(tp_context *ctx, const tp_input *input, slong prec,
                                       tp_ref_coil_set *coils);

/* Estimates gains and weights, and adds the table "coils". */
TP_CHECKED tp_status tp_ref_weigh_coils(tp_context *ctx, const tp_input *input, tp_gain_rule rule,
                                        size_t noise_start, slong prec, tp_ref_coil_set *coils,
                                        tp_result *result);

/* The sum of conj(weight) x, as scratch; NULL if out of memory. */
acb_ptr tp_ref_sum_coils(tp_context *ctx, const tp_ref_coil_set *coils, slong prec);

#endif
