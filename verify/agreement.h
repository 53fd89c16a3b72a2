/* How far the two branches agree on one signal. */
#ifndef TP_VERIFY_AGREEMENT_H
#define TP_VERIFY_AGREEMENT_H

#include "io/json.h"

/* Enough of the reference to count those of a double. */
enum { TP_AGREEMENT_DIGITS = 20 };

/* Holds a fast fit against the reference's fit of the same signal, and adds to `report`:
 *   "lines"    for each line of the reference, the digits that agree and any "problem"
 *   "digits"   the fewest of those among the genuine lines, or among all if none is
 *   "ok"       whether the same lines are genuine, each to TP_FEW_DIGITS, and no estimate of the
 *              fast branch is more than a digit too high
 *   "problem"  otherwise, the first reason */
TP_CHECKED tp_status tp_agreement(tp_context *ctx, const tp_fit *fast, const tp_fit *ref,
                                  double dwell_s, json_t *report);

#endif
