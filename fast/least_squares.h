/* Nonlinear least squares within a box: the local minimum of |r(x)|^2 that a start leads to.
 *
 * Levenberg-Marquardt steps on scaled columns descend until the fall in |r|^2 is lost in rounding.
 * Undamped Newton steps then go on for as long as they shrink. Matrices are stored by columns. */
#ifndef TP_FAST_LEAST_SQUARES_H
#define TP_FAST_LEAST_SQUARES_H

#include "core/context.h"

/* Each callback but `residual` is called only at the x of the latest call of `residual`, so a model
 * may keep what they share. Output arrays come zeroed, and scratch memory lasts for one call. The
 * `r` that a callback is given need not be the residual at x. */
typedef struct {
    size_t parameters, residuals; /* a complex residual counts as two; a penalty is more of them */
    const double *lower, *upper;  /* NULL or infinite for none; equal to fix a parameter */
    double data_norm;             /* r is taken to be wrong by a few roundings of this */
    void *model;

    /* r = model - data. An entry that is not finite refuses x. */
    tp_status (*residual)(tp_context *ctx, void *model, const double *x, double *r);

    /* At least one of these two: J = dr/dx, or the upper triangle of J^T J with J^T r. Given both,
     * J is asked for only where J^T J is too ill-conditioned to end on. */
    tp_status (*jacobian)(tp_context *ctx, void *model, const double *x, double *J);
    tp_status (*normal)(tp_context *ctx, void *model, const double *x, const double *r, double *JtJ,
                        double *Jtr);

    /* Optional: the upper triangle of the sum of r[i] times the Hessian of r[i]. It speeds up fits
     * with a large residual. Without it, differences stand in where the last steps need it. */
    tp_status (*curvature)(tp_context *ctx, void *model, const double *x, const double *r,
                           double *C);

    size_t max_steps; /* default 500 */

    /* If positive, only descend, until a step gains less than this in |r|^2: for searches. */
    double negligible_fall;
} tp_fast_least_squares;

/* The caller provides the arrays. All but x may be NULL. */
typedef struct {
    double *x; /* the start, which is moved into the box, and then the minimum */
    int *side; /* -1 on the lower bound or fixed, 1 on the upper, otherwise 0 */

    /* (J^T J)^-1 of the parameters off their bounds, to be multiplied by sigma^2. Rows and columns
     * are 0 for the others, and for a parameter that has no effect at x. NaN if `singular`. */
    double *covariance;
    double *error; /* estimated distance from the true minimum; infinite if nothing is known */

    double residual_norm;
    size_t steps;
    bool converged; /* otherwise x is the best point found, which is no failure of the call */
    bool singular;  /* the columns of J are dependent in double precision */
} tp_fast_minimum;

/* The last call of `residual` is at the x returned. With a `negligible_fall`, `covariance` and
 * `error` are not set. TP_NOT_CONVERGED only if the start itself is refused. */
TP_CHECKED tp_status tp_fast_minimise(tp_context *ctx, const tp_fast_least_squares *problem,
                                      tp_fast_minimum *minimum);

#endif
