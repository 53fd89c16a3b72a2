#ifndef TP_CORE_METHODS_AVERAGING_H
#define TP_CORE_METHODS_AVERAGING_H

#include "core/spectrum.h"

typedef struct {
    const tp_signal *signal; /* zero-filled */
    tp_orders orders;
    tp_region region;
    bool finite;
    size_t passes;
    double *kept; /* for the branch to fill: the poles of each order, a pass after a pass */
} tp_averaging_plan;

TP_CHECKED tp_status tp_averaging_plan_init(tp_context *ctx, const tp_signal *signal,
                                            const tp_averaging_options *options,
                                            tp_averaging_plan *plan);

/* Square FPT(+) of order number i. */
tp_pade_options tp_averaging_system(const tp_averaging_plan *plan, size_t i);

/* Sets the message for a system of the first pass, and returns TP_SINGULAR. */
static inline tp_status tp_averaging_singular(tp_context *ctx, size_t order, size_t rank) {
    return TP_FAIL(ctx, TP_SINGULAR,
                   "the Pade system is singular: its rank is %zu at order %zu; lower --orders",
                   rank, order);
}

/* That the poles which a pass kept, counting from 0, make a signal that can go on. */
TP_CHECKED tp_status tp_averaging_check_pass(tp_context *ctx, const tp_averaging_plan *plan,
                                             size_t pass);

/* Adds "passes.pass" and "poles_kept". */
TP_CHECKED tp_status tp_averaging_put_counts(tp_context *ctx, const tp_averaging_plan *plan,
                                             tp_result *result);

/* Warns if the result's "passes.change" has not settled. */
TP_CHECKED tp_status tp_averaging_note_drift(tp_context *ctx, const tp_averaging_plan *plan,
                                             tp_result *result);

#endif
