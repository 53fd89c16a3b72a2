/* What the columns of a signal in text mean. */
#ifndef TP_IO_TEXT_COLUMNS_H
#define TP_IO_TEXT_COLUMNS_H

#include "io/dataset.h"
#include "io/numeric_table.h"

#define TP_NO_COLUMN SIZE_MAX

typedef struct {
    size_t index, time; /* or TP_NO_COLUMN */
    int time_power;     /* the times are in 10^time_power seconds */
    size_t signals;
    size_t *re; /* for each signal: its real parts, or its complex numbers */
    size_t *im; /* or TP_NO_COLUMN */
    tp_shape shape;
} tp_columns;

/* Finds the rows of samples, and the columns by their names or else by their content. Notes in the
 * dataset say what was assumed. */
TP_CHECKED tp_status tp_find_columns(tp_context *ctx, const tp_table *table, tp_dataset *dataset,
                                     tp_body *body, tp_columns *columns);

#endif
