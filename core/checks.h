/* Checks and defaults that the methods' `prepare` steps share. */
#ifndef TP_CORE_CHECKS_H
#define TP_CORE_CHECKS_H

#include "core/input.h"

TP_CHECKED tp_status tp_check_dwell(tp_context *ctx, const tp_acquisition *acquisition);

/* A signal that lines can be fitted to: it has a dwell time and is not all zero. */
TP_CHECKED tp_status tp_check_signal(tp_context *ctx, const tp_signal *signal);

/* That this branch can hold a dense matrix of that size. `remedy` ends the message. */
TP_CHECKED tp_status tp_check_entries(tp_context *ctx, size_t rows, size_t columns,
                                      const char *remedy);

/* Defaults `rows` to N/2, and checks that a Hankel matrix has that many. */
TP_CHECKED tp_status tp_choose_rows(tp_context *ctx, const tp_signal *signal, size_t *rows);

/* max(rows, columns) times the relative rounding of the samples as this branch sees them. */
double tp_default_rcond(const tp_context *ctx, const tp_signal *signal, size_t rows,
                        size_t columns);

/* The points before any trailing zeros. */
size_t tp_acquired_points(const tp_signal *signal);

#endif
