/* A function N(z)/D(z) as a sum of terms g z/(z - z_k), with g = N(z_k)/(z_k D'(z_k)).
 * All arrays that these functions give are scratch. */
#ifndef TP_FAST_RATIONAL_H
#define TP_FAST_RATIONAL_H

#include "fast/accuracy.h"
#include "fast/poles.h"

#include <truepole/pade.h>

typedef struct {
    size_t degree; /* of both, though leading coefficients may vanish */
    double complex *N, *D;
} tp_fast_rational;

TP_CHECKED tp_status tp_fast_rational_init(tp_context *ctx, size_t degree, tp_fast_rational *f);

/* From the solution x of the Pade system:
 *
 *   FPT(+)  D = Q(z),        N = P(z),        D = (1, x)
 *   FPT(-)  D = z^K Q(1/z),  N = z^K P(1/z),  D = (x, 1)
 *
 * In either, N_r = sum of c_j D_(j+r), except that N_0 = 0 in FPT(+). */
TP_CHECKED tp_status tp_fast_pade_rational(tp_context *ctx, const double complex *c,
                                           const tp_pade_options *options, const double complex *x,
                                           tp_fast_rational *f);

/* The finite roots of a polynomial whose leading coefficients may vanish. */
TP_CHECKED tp_status tp_fast_finite_roots(tp_context *ctx, const double complex *a, size_t degree,
                                          double complex **roots, size_t *count);

/* The roots of D other than 0. */
TP_CHECKED tp_status tp_fast_rational_poles(tp_context *ctx, const tp_fast_rational *f,
                                            double complex **z, size_t *count);

/* The terms at the poles z, with the errors that evaluating leaves in them. TP_SINGULAR for a
 * multiple pole. */
TP_CHECKED tp_status tp_fast_rational_terms(tp_context *ctx, const tp_fast_rational *f,
                                            const double complex *z, size_t count,
                                            tp_fast_pole *poles);

/* The terms of f[0], with errors from how they move in its probes, which follow it. */
TP_CHECKED tp_status tp_fast_rational_model(tp_context *ctx, const tp_fast_rational *f,
                                            tp_fast_model *model);

/* Whether z lies inside the unit circle, and not on it. */
bool tp_fast_is_damped(double complex z);

TP_CHECKED tp_status tp_fast_put_coefficients(tp_context *ctx, const char *key,
                                              const double complex *a, size_t degree, bool reversed,
                                              double scale, tp_result *result);

#endif
