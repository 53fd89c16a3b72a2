#ifndef TP_CORE_METHODS_STABILITY_H
#define TP_CORE_METHODS_STABILITY_H

#include "core/spectrum.h"
#include "core/verdict.h"

/* The poles of all orders are numbered in one list: by order, and within it by frequency. */
typedef struct {
    const tp_signal *signal; /* zero-filled */
    tp_orders orders;
    tp_pade_options last; /* the system of the highest order */
    size_t *start;        /* of each order's poles, and after them their number */
    size_t line_count;
    size_t *members; /* of line l at order i: pole number members[l orders.count + i] */
} tp_stability_plan;

TP_CHECKED tp_status tp_stability_plan_init(tp_context *ctx, const tp_signal *signal,
                                            const tp_stability_options *options,
                                            tp_stability_plan *plan);

/* The system of order number i. */
tp_pade_options tp_stability_system(const tp_stability_plan *plan, size_t i);

/* Adds "poles.order" and "poles.line". Line l is row rows[l] of "lines". */
TP_CHECKED tp_status tp_stability_put_members(tp_context *ctx, const tp_stability_plan *plan,
                                              const size_t *rows, tp_result *result);

#endif
