/* The search that defines `fit --method capon|apes`. With u = (-d + 2 pi i f) dt and the scalars of
 * the surface, Capon's cost is a/|s|^2 and that of APES is det Q/det R = 1 - c/L, where Q is the
 * covariance that is left without the line. Lengths in u are in units of 1/M. */
#ifndef TP_CORE_METHODS_CAPON_H
#define TP_CORE_METHODS_CAPON_H

#include "core/methods/surface.h"

/* The search starts from each minimum of Capon's cost on a grid that lies below half the mean of
 * the diagonal of R^-1, the deepest first. Its rows are at -Re u = 0, 1/2, 1, 2, ..., and the last
 * holds no start. */
enum { TP_CAPON_ROWS = 7, TP_CAPON_COLUMNS_PER_TAP = 8 };
static inline double tp_capon_row(size_t i) { return i ? (double)(1u << i) / 4 : 0; }

/* Newton's steps are at most 1 long, and are halved until the cost falls. A start is given up
 * after so many of either, or when Re u leaves its range. */
enum { TP_CAPON_STEPS = 40, TP_CAPON_HALVINGS = 20, TP_CAPON_LEFT = -32, TP_CAPON_RIGHT = 4 };

/* A step below this, where the cost is convex, has arrived; minima within the other are one. */
#define TP_CAPON_ARRIVED 0x1p-20
#define TP_CAPON_SAME 0x1p-14

typedef struct {
    size_t row, column;
    double cost; /* over the mean of the diagonal of R^-1 */
} tp_capon_start;

/* From the relative costs by row and column, which wrap around. The starts are scratch. */
TP_CHECKED tp_status tp_capon_starts(tp_context *ctx, const double *cost, size_t columns,
                                     tp_capon_start **starts, size_t *count);

#endif
