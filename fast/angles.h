/* Principal angles between the spans of centred real columns (Bjorck and Golub 1973). */
#ifndef TP_FAST_ANGLES_H
#define TP_FAST_ANGLES_H

#include "fast/dense.h"

/* Column j starts at a[j rows]. Its entries have been rounded as if its norm were sizes[j], which
 * is such that squares neither overflow nor vanish. */
typedef struct {
    size_t rows, count;
    double *a, *sizes;
} tp_fast_columns;

/* Zeros, as scratch. */
TP_CHECKED tp_status tp_fast_columns_init(tp_context *ctx, size_t rows, size_t count,
                                          tp_fast_columns *columns);

/* Subtracts the mean, and returns the norm that is left. A constant becomes exactly zero. */
double tp_fast_centre(size_t rows, double *column);

/* Centres each column and divides it by its norm, which `norms` gets unless it is NULL. A column
 * that centring leaves with no more than `flat` times its norm becomes zero. */
void tp_fast_standardise(tp_fast_columns *columns, double flat, double *norms);

/* A = Q diag(s) V^T, cut to its rank. */
typedef struct {
    size_t rows, rank;
    double *Q, *s;
    double *Vt; /* with `stride` between its columns */
    size_t stride;
    double error; /* the angle by which rounding may have turned it; 1 if the rank is in doubt */
} tp_fast_span;

/* Destroys the columns. The arrays are scratch. */
TP_CHECKED tp_status tp_fast_find_span(tp_context *ctx, const tp_fast_columns *columns,
                                       double rcond, tp_fast_span *span);

/* Qx^T Qy = U diag(cosines) V^T, for ranks above 0. Both u and vt may be NULL. */
TP_CHECKED tp_status tp_fast_cosines(tp_context *ctx, const tp_fast_span *x, const tp_fast_span *y,
                                     double *cosines, double *u, double *vt);

#endif
