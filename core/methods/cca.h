/* The thresholds that define canonical correlations on both branches. */
#ifndef TP_CORE_METHODS_CCA_H
#define TP_CORE_METHODS_CCA_H

#include "core/method.h"

#include <truepole/cca.h>

#define TP_CCA_RCOND 1e-10

/* Correlations that differ by no more than this are tied. */
#define TP_CCA_TIE 0x1p-33

/* The first weight of x that is more than this part of their norm is made positive. */
#define TP_CCA_LEADING_WEIGHT 0x1p-20

#define TP_CCA_RCOND_OPTION(T)                                                                     \
    TP_REAL_OPTION(T, rcond, "R", 1e-300, 0.1,                                                     \
                   "singular values up to R times the largest count as zero (default 1e-10)")

/* Adds "rank_x" and "rank_y", with a warning where they make the answer trivial. */
TP_CHECKED tp_status tp_put_cca_ranks(tp_context *ctx, size_t observations, size_t rank_x,
                                      size_t rank_y, tp_result *result);

#endif
