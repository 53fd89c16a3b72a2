/* The phase-magnitude estimates of rows of samples, and percentile intervals. A statistic is a
 * row of 1 + resamples values: that of the samples, and then that of each resample. */
#ifndef TP_REF_BOOTSTRAP_H
#define TP_REF_BOOTSTRAP_H

#include "core/bootstrap.h"
#include "ref/column.h"

typedef struct {
    tp_context *ctx;
    tp_result *result;
    tp_bootstrap bootstrap;
    mag_srcptr size; /* of the samples, beside which a value may be negligible */
    slong prec;
} tp_ref_estimator;

/* For rows of `count` samples. Gives as scratch the statistic r and the estimate sigma2 of each. */
TP_CHECKED tp_status tp_ref_put_estimates(const tp_ref_estimator *e, tp_estimates table,
                                          acb_srcptr y, size_t count, arb_ptr *r, arb_ptr *sigma2);

/* Puts a statistic of each row, with its interval and its bootstrap mean. `form` says which rows
 * apply and what is negligible. */
TP_CHECKED tp_status tp_ref_put_statistic(const tp_ref_estimator *e, tp_estimates table,
                                          const char *name, arb_srcptr values, tp_ref_field form);

#endif
