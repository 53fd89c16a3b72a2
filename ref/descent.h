/* What the search and the proof of tp_ref_minimise share. Models need only ref/least_squares.h. */
#ifndef TP_REF_DESCENT_H
#define TP_REF_DESCENT_H

#include "ref/least_squares.h"

typedef struct {
    const tp_ref_least_squares *problem;
    slong prec;
    arb_ptr lower, upper;
    arb_ptr x; /* exact, or the ball of a bound */
    int *side;
    arb_ptr r, cost, g;    /* cost = |r|^2, g = J^T r */
    arb_mat_struct *A, *H; /* J^T J, and the Hessian of cost/2 */
    slong *free, n;        /* the n parameters that have an effect and that no bound holds back */
    bool idle;             /* some parameter that no bound holds has no effect */
} tp_ref_descent;

/* Sets r, cost, g, A and H over the balls x. Unless `curved`, H is A. */
TP_CHECKED tp_status tp_ref_descent_expand(tp_context *ctx, tp_ref_descent *d, arb_srcptr x,
                                           bool curved);

/* Moves x until steps no longer shrink at this precision, and leaves the expansion of that point.
 * Nothing about it is proved. */
TP_CHECKED tp_status tp_ref_descend(tp_context *ctx, tp_ref_descent *d);

/* Whether a bound stops the parameter from going downhill, for certain. */
bool tp_ref_descent_held(const tp_ref_descent *d, slong j);

/* The rows and columns `index` of a matrix. */
void tp_ref_submatrix(arb_mat_t part, const arb_mat_t whole, const slong *index);

/* Replaces the lower triangle by an exact L with L L^T close to the centres, and clears the rest.
 * False if they are not positive definite. */
bool tp_ref_rough_cholesky(arb_mat_t L, slong prec);

#endif
