/* The linear system of the Pade denominator, A x = -b, in the form of core/methods/pade.h. */
#ifndef TP_REF_PADE_SOLVE_H
#define TP_REF_PADE_SOLVE_H

#include "core/input.h"
#include "core/methods/pade.h"
#include "ref/ball.h"

/* x has K entries. `residual2` gets |A x + b|^2. TP_SINGULAR is decided in exact arithmetic. */
TP_CHECKED tp_status tp_ref_pade_solve(tp_context *ctx, const tp_signal *signal,
                                       const tp_pade_options *options, slong prec, acb_ptr x,
                                       size_t *rank, arb_t residual2);

#endif
