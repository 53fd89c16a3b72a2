/* A prior's numbers as balls around their exact values, in our units. */
#ifndef TP_REF_PRIOR_H
#define TP_REF_PRIOR_H

#include "core/prior.h"
#include "ref/ball.h"

/* The members of tp_prior_value as arrays, TP_PRIOR_PARAMETERS entries a line. */
typedef struct {
    const tp_prior_value *about; /* for `root` and `fixed`, and to see what is absent */
    arb_ptr scale, offset;
    arb_ptr initial;      /* NaN if absent */
    arb_ptr lower, upper; /* infinite if absent */
} tp_ref_prior;

/* The arrays are scratch. */
TP_CHECKED tp_status tp_ref_prior_resolve(tp_context *ctx, const tp_prior *prior,
                                          const tp_acquisition *acquisition, slong prec,
                                          tp_ref_prior *resolved);

#endif
