/* The shape of the Pade system, which both branches solve.
 *
 * Both variants have the Hankel matrix A[j][s] = c[1 + j + s] with K columns:
 *   FPT(+)  A (q_1 .. q_K)^T = -(c_0, c_1, ..)^T
 *   FPT(-)  A (q_K .. q_1)^T = -(c_(K+1), c_(K+2), ..)^T */
#ifndef TP_CORE_METHODS_PADE_H
#define TP_CORE_METHODS_PADE_H

#include "core/result.h"

#include <truepole/pade.h>

size_t tp_pade_rows(const tp_pade_options *options, size_t points);

/* The index of the first sample of the right-hand side. */
size_t tp_pade_rhs_start(const tp_pade_options *options);

/* The stability test looks for each pole at the orders K - jK/16, for j = 1 to this. */
enum { TP_STABILITY_STEPS = 4 };

/* False if step j gives no new order. */
bool tp_pade_lower_order(const tp_pade_options *options, size_t j, tp_pade_options *lower);

/* Sets the message and returns TP_SINGULAR. */
tp_status tp_pade_singular(tp_context *ctx, const tp_pade_options *options, size_t rank);

/* Warns if the denominator has fewer than K roots that can be lines. */
TP_CHECKED tp_status tp_pade_note_degree(tp_context *ctx, const tp_pade_options *options,
                                         size_t degree, tp_result *result);

#endif
