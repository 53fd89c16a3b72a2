/* A function P(z)/Q(z) as a sum of terms g z/(z - z_k). The arrays are scratch. */
#ifndef TP_REF_RATIONAL_H
#define TP_REF_RATIONAL_H

#include "ref/poles.h"

#include <truepole/pade.h>

typedef struct {
    size_t degree; /* of both, though leading coefficients may vanish */
    acb_ptr P, Q;
    size_t largest_cluster; /* of its poles, once they have been found */
} tp_ref_quotient;

TP_CHECKED tp_status tp_ref_rational_init(tp_context *ctx, size_t degree, tp_ref_quotient *f);

/* P_r = sum of c_j Q_(j+r), but P_0 = 0 in FPT(+). */
void tp_ref_pade_numerator(const tp_ref_quotient *f, acb_srcptr c, tp_pade_variant variant,
                           slong prec);

/* A model whose poles are the roots of Q other than 0. */
TP_CHECKED tp_status tp_ref_rational_poles(tp_context *ctx, tp_ref_quotient *f, slong prec,
                                           tp_ref_model *model);

/* Gives that model the amplitudes g = P(z)/(z Q'(z)). */
TP_CHECKED tp_status tp_ref_rational_amplitudes(tp_context *ctx, const tp_ref_quotient *f,
                                                slong prec, tp_ref_model *model);

/* Whether z lies inside the unit circle, and not on it. */
TP_CHECKED tp_status tp_ref_is_damped(tp_context *ctx, const acb_t z, slong prec, bool *damped);

TP_CHECKED tp_status tp_ref_put_coefficients(tp_context *ctx, const char *key, acb_srcptr a,
                                             size_t degree, bool reversed, tp_result *result);

#endif
