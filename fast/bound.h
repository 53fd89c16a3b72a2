#ifndef TP_FAST_BOUND_H
#define TP_FAST_BOUND_H

#include "core/constraints.h"

#include <truepole/lines.h>

typedef struct {
    const tp_line *lines;
    size_t count;
    const tp_acquisition *acquisition;
    size_t points;
    double sigma;
    const tp_constraints *constraints; /* or NULL */
} tp_fast_fisher;

/* `covariance` may be NULL. `error` gets the estimated relative error of the bounds. */
TP_CHECKED tp_status tp_fast_cramer_rao(tp_context *ctx, const tp_fast_fisher *problem, tp_line *sd,
                                        double *covariance, double *error);

/* A basis of the changes that the constraints allow: `parameters` x `free`, as scratch. */
TP_CHECKED tp_status tp_fast_free_directions(tp_context *ctx, const tp_constraints *constraints,
                                             size_t parameters, double **basis, size_t *free);

#endif
