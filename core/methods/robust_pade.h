/* Robust Pade approximation p/q of the series c_0 + c_1 u + .., with u = 1/z. For the type (m, n),
 * q is the null vector of the n x (n + 1) matrix C[i][j] = c[m + 1 + i - j]. */
#ifndef TP_CORE_METHODS_ROBUST_PADE_H
#define TP_CORE_METHODS_ROBUST_PADE_H

#include "core/spectrum.h"

typedef struct {
    size_t m, n; /* the degrees of the numerator and the denominator */
} tp_pade_type;

/* Of options that have been prepared. */
tp_pade_type tp_robust_type(const tp_robust_pade_options *options);

/* Lowers both degrees by what the rank lacks. False if it lacks nothing. */
bool tp_robust_lower(tp_pade_type *type, size_t rank);

/* Adds "numerator_degree" and "denominator_degree". Lines need a denominator with roots. */
TP_CHECKED tp_status tp_robust_put_type(tp_context *ctx, const tp_robust_pade_options *options,
                                        tp_pade_type type, tp_result *result);

#endif
