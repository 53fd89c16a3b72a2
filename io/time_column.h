/* A column of times or of sample numbers beside a signal in text. */
#ifndef TP_IO_TIME_COLUMN_H
#define TP_IO_TIME_COLUMN_H

#include "io/numeric_table.h"

typedef struct {
    size_t uneven;    /* the first row that is out of step, or 0 if none is */
    bool rises;       /* from each row to the next */
    bool mostly_even; /* three steps in four are the usual one */
    bool counts;      /* in whole numbers, by one */
    double step;      /* the shortest decimal that explains the column */
    double slack;     /* how far the true step may be from that */
} tp_spacing;

/* Times may be off by the rounding of their last written digit. */
TP_CHECKED tp_status tp_measure_spacing(tp_context *ctx, const tp_body *body, size_t column,
                                        tp_spacing *spacing);

/* Sets the dwell and begin times from a column in units of 10^power seconds. A dwell time that is
 * already set stays, and must agree. */
TP_CHECKED tp_status tp_read_times(tp_context *ctx, const tp_body *body, size_t column, int power,
                                   tp_acquisition *acquisition);

/* Refuses a gap or a repeat in a column of sample numbers. */
TP_CHECKED tp_status tp_check_index(tp_context *ctx, const tp_body *body, size_t column);

#endif
