/* Least-squares fits of c[n] = sum of g[k] exp(s[k] n). */
#ifndef TP_FAST_LORENTZIANS_H
#define TP_FAST_LORENTZIANS_H

#include "core/methods/refine.h"
#include "fast/least_squares.h"
#include "fast/samples.h"

typedef struct {
    size_t count;
    double complex *s, *g;
    double complex *r; /* model - data */
    double rss;        /* |r|^2 */
    bool allow_growth;
} tp_fast_lorentzians;

/* No lines yet, and room for that many, as scratch. */
TP_CHECKED tp_status tp_fast_lorentzians_init(tp_context *ctx, const tp_fast_samples *samples,
                                              size_t room, tp_fast_lorentzians *fit);

/* No lines, and the residual that goes with that. */
void tp_fast_clear_lorentzians(const tp_fast_samples *samples, tp_fast_lorentzians *fit);

/* Variable projection: descends over s, with g the best for each, until a step gains less than
 * `negligible` in rss. The rss is infinite if the starting rates cannot be told apart. */
TP_CHECKED tp_status tp_fast_project_lorentzians(tp_context *ctx, const tp_fast_samples *samples,
                                                 double negligible, size_t max_steps,
                                                 tp_fast_lorentzians *fit);

/* How well a minimum is known. The arrays are by line. */
typedef struct {
    double *s_error, *g_error;
    bool converged;
} tp_fast_certainty;

/* Converges over s and g together. The arrays are scratch. */
TP_CHECKED tp_status tp_fast_refine_lorentzians(tp_context *ctx, const tp_fast_samples *samples,
                                                tp_fast_lorentzians *fit,
                                                tp_fast_certainty *certainty);

/* What the two models share: the box of `parameters` reals that start with the rates, as scratch;
 */
TP_CHECKED tp_status tp_fast_lorentzian_problem(tp_context *ctx, const tp_fast_samples *samples,
                                                const tp_fast_lorentzians *fit, size_t parameters,
                                                tp_fast_least_squares *problem);

/* and the 2 x 2 block of J^T J for two complex parameters whose columns have the product w. */
static inline void tp_fast_set_block(double *A, size_t order, size_t row, size_t column,
                                     double complex w) {
    double *block = A + 2 * (column * order + row);
    block[0] = block[order + 1] = creal(w);
    block[1] = cimag(w);
    block[order] = -cimag(w);
}

#endif
