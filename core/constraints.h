/* Linear equations between the parameters of lines, such as "a2 = 2*a1; f2 - f1 = 16". */
#ifndef TP_CORE_CONSTRAINTS_H
#define TP_CORE_CONSTRAINTS_H

#include "core/context.h"

/* sign * multiplier / divisor * theta[parameter], moved to the left of its equation. */
typedef struct {
    size_t equation;
    size_t parameter; /* TP_PARAMETERS * line + tp_parameter */
    int sign;
    const char *multiplier, *divisor; /* decimals */
} tp_term;

/* Constant terms are checked and dropped: a bound does not depend on them. */
typedef struct {
    size_t equations, count;
    tp_term *terms;
} tp_constraints;

/* `text` may be NULL. The terms are scratch memory. */
TP_CHECKED tp_status tp_constraints_parse(tp_context *ctx, const char *text, size_t lines,
                                          tp_constraints *constraints);

#endif
