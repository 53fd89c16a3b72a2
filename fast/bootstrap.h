/* The phase-magnitude estimates of rows of samples, and percentile intervals. A statistic is a
 * row of 1 + resamples values: that of the samples, and then that of each resample. */
#ifndef TP_FAST_BOOTSTRAP_H
#define TP_FAST_BOOTSTRAP_H

#include "core/bootstrap.h"
#include "fast/column.h"

typedef struct {
    tp_estimates table;
    size_t count;            /* samples in a row */
    const double complex *y; /* in units of 2^exponent */
    int exponent;
    double rounding; /* the error of each */
} tp_fast_rows;

/* Puts the estimates, and gives as scratch the statistic r and the estimate sigma2 of each row. */
TP_CHECKED tp_status tp_fast_put_estimates(tp_context *ctx, const tp_fast_rows *rows,
                                           tp_bootstrap bootstrap, tp_result *result, double **r,
                                           double **sigma2);

/* Puts a statistic of each row, times 2^exponent, with its interval and its bootstrap mean. */
TP_CHECKED tp_status tp_fast_put_statistic(tp_context *ctx, tp_estimates table, const char *name,
                                           const double *values, int exponent,
                                           tp_bootstrap bootstrap, tp_result *result);

#endif
