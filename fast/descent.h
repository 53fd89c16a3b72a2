/* What the two stages of tp_fast_minimise share. Models need only fast/least_squares.h. */
#ifndef TP_FAST_DESCENT_H
#define TP_FAST_DESCENT_H

#include "fast/least_squares.h"

typedef struct {
    const tp_fast_least_squares *problem;
    double *lower, *upper;
    double *x, *r, cost; /* cost = |r|^2 */
    double *A, *g, *C;   /* J^T J, J^T r and the curvature at x; upper triangles */
    double *J;           /* if the model has no `normal` */
    size_t *free, n;     /* the n parameters that have an effect and that no bound holds back */
    double *trial, *trial_r;
    size_t steps;
} tp_fast_descent;

/* `cost` is infinite if the model refuses x. */
TP_CHECKED tp_status tp_fast_descent_cost(tp_context *ctx, const tp_fast_descent *d,
                                          const double *x, double *r, double *cost);

/* g = J(x)^T r, and A = J^T J, which may be left out if the model has no `normal`. */
TP_CHECKED tp_status tp_fast_descent_normal(tp_context *ctx, const tp_fast_descent *d,
                                            const double *x, const double *r, double *A, double *g);

/* Sets A, g, the free parameters, and C if the model has it. */
TP_CHECKED tp_status tp_fast_descent_linearise(tp_context *ctx, tp_fast_descent *d);

/* Moves to the trial point. */
void tp_fast_descent_accept(tp_fast_descent *d, double cost);

/* How far rounding can move the cost. */
double tp_fast_descent_blur(const tp_fast_descent *d);

/* The undamped steps, and then the covariance and the errors. */
TP_CHECKED tp_status tp_fast_descent_finish(tp_context *ctx, tp_fast_descent *d,
                                            tp_fast_minimum *minimum);

#endif
