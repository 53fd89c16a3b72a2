/* The costs whose minima are the lines of Capon and APES, with their derivatives in u = ln z. */
#ifndef TP_REF_CAPON_COST_H
#define TP_REF_CAPON_COST_H

#include "ref/covariance.h"

/* A jet is this many balls: a real function, and its derivatives by u, by u twice, and by u and
 * conj u. The first and last are real. */
enum { TP_JET_VALUE, TP_JET_SLOPE, TP_JET_TWIST, TP_JET_BEND, TP_JET };

typedef struct {
    tp_ref_snapshots snapshots;
    acb_mat_struct *W;
    slong prec;
} tp_ref_filter;

/* Capon's a/|s|^2, or APES's 1 - c/L and, unless that is NULL, its amplitude S. */
TP_CHECKED tp_status tp_ref_filter_cost(tp_context *ctx, const tp_ref_filter *filter, const acb_t u,
                                        bool apes, acb_ptr cost, acb_ptr S);

#endif
