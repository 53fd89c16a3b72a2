/* Nonlinear least squares within a box: encloses the local minimum of |r(x)|^2 that a start leads
 * to. Levenberg-Marquardt and then Newton steps find it, and Krawczyk's test proves it. */
#ifndef TP_REF_LEAST_SQUARES_H
#define TP_REF_LEAST_SQUARES_H

#include "ref/ball.h"

#include <truepole/result.h>

/* Each callback encloses its value for every x and r within their balls, at the `prec` it is given.
 * It must be defined a little beyond the bounds too. All but `residual` are called only at the x of
 * the latest call of `residual`, so a model may keep what they share. Outputs come zeroed, and
 * scratch memory lasts for one call. The `r` that a callback is given need not be that of x. */
typedef struct {
    size_t parameters, residuals; /* a complex residual counts as two; a penalty is more of them */
    /* Balls around the exact bounds: NULL or infinite for none, identical to fix a parameter. */
    arb_srcptr lower, upper;
    void *model;

    /* r = model - data. An entry that is not finite refuses x. */
    tp_status (*residual)(tp_context *ctx, void *model, arb_srcptr x, slong prec, arb_ptr r);

    /* One of these two: J = dr/dx, or the upper triangle of J^T J with J^T r. */
    tp_status (*jacobian)(tp_context *ctx, void *model, arb_srcptr x, slong prec, arb_mat_t J);
    tp_status (*normal)(tp_context *ctx, void *model, arb_srcptr x, arb_srcptr r, slong prec,
                        arb_mat_t JtJ, arb_ptr Jtr);

    /* The upper triangle of the sum of r[i] times the Hessian of r[i]. Without it nothing is
     * proved, and differences stand in for it. */
    tp_status (*curvature)(tp_context *ctx, void *model, arb_srcptr x, arb_srcptr r, slong prec,
                           arb_mat_t C);

    size_t max_steps; /* default 500 */
} tp_ref_least_squares;

/* The caller provides the arrays. All but x may be NULL. */
typedef struct {
    arb_ptr x; /* the start, of which only the centres count, and then the enclosure */
    /* -1 on the lower bound or fixed, 1 on the upper: x is then that bound's ball. Otherwise 0,
     * also where the minimum touches a bound without pressing on it. */
    int *side;
    arb_ptr residual; /* r over the enclosure */

    /* (J^T J)^-1 of the parameters off their bounds, to be multiplied by sigma^2. Rows and columns
     * are 0 for the others, and for a parameter that has no effect at x. */
    arb_mat_struct *covariance;

    /* True if x holds a strict local minimum. If the model has no `curvature`, or a parameter has
     * no effect (it then keeps its last value), the radii are only the distances between the minima
     * found at two precisions. */
    bool proved;
} tp_ref_minimum;

/* Clears result->proved if the minimum is only agreed; `result` may be NULL. The last call of
 * `residual` is over the enclosure. TP_UNDECIDED asks for more precision. */
TP_CHECKED tp_status tp_ref_minimise(tp_context *ctx, const tp_ref_least_squares *problem,
                                     slong prec, tp_ref_minimum *minimum, tp_result *result);

#endif
