/* Columns of samples, and means over them. */
#ifndef TP_REF_COLUMN_H
#define TP_REF_COLUMN_H

#include "core/column.h"
#include "ref/input.h"
#include "ref/output.h"

/* The samples as scratch; NULL if out of memory. */
acb_ptr tp_ref_column(tp_context *ctx, const tp_array *column, bool polar, slong prec);

/* The two parts of sample `i`, exactly. */
void tp_ref_exact_sample(fmpq_t re, fmpq_t im, const tp_array *column, size_t i);

void tp_ref_mean(acb_t mean, acb_srcptr y, size_t count, slong prec);

/* A scalar that is null unless it `applies`. A value that is negligible beside `size` is 0. */
TP_CHECKED tp_status tp_ref_put_scalar(tp_context *ctx, tp_result *result, const char *key,
                                       const arb_t value, bool applies, double size);

/* points.NAMEpdf and points.NAMElog_pdf. Where it is not `positive`, the density is 0 or does not
 * apply. */
TP_CHECKED tp_status tp_ref_put_density(tp_context *ctx, tp_result *result, const char *name,
                                        arb_srcptr logs, const bool *positive, bool zero_elsewhere,
                                        size_t count, slong prec);

#endif
