/* Optimal assignment. */
#ifndef TP_VERIFY_ASSIGN_H
#define TP_VERIFY_ASSIGN_H

#include "core/context.h"

/* The pairing of least total cost. `cost` has `rows` x `columns` finite entries, row by row.
 * match[row] gets a column, or `columns` if there were too few. */
TP_CHECKED tp_status tp_assign(tp_context *ctx, const double *cost, size_t rows, size_t columns,
                               size_t *match);

#endif
