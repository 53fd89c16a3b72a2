/* Checks and defaults that the methods' `prepare` steps share. */
#ifndef TP_CORE_CHECKS_H
#define TP_CORE_CHECKS_H

#include "core/input.h"

TP_CHECKED tp_status tp_check_dwell(tp_context *ctx, const tp_acquisition *acquisition);

TP_CHECKED tp_status tp_check_nonzero(tp_context *ctx, const tp_signal *signal);

/* A signal that lines can be fitted to: it has a dwell time and is not all zero. */
TP_CHECKED tp_status tp_check_signal(tp_context *ctx, const tp_signal *signal);

/* That a signal may be so long. */
TP_CHECKED tp_status tp_check_points(tp_context *ctx, size_t points);

/* That --points, and unless `sigma` is NULL --sigma, were given for a table of lines. */
TP_CHECKED tp_status tp_check_planned(tp_context *ctx, size_t points, const double *sigma);

/* That `other`, which is named `what`, has the length of `signal`; that it has its value of a
 * setting, to a relative tolerance; and that it has its length and times. Unknown values pass. */
TP_CHECKED tp_status tp_check_same_length(tp_context *ctx, const tp_signal *signal,
                                          const tp_signal *other, const char *what);
TP_CHECKED tp_status tp_check_same_setting(tp_context *ctx, const tp_signal *signal,
                                           const tp_signal *other, const char *what,
                                           tp_setting setting, double tolerance);
TP_CHECKED tp_status tp_check_alike(tp_context *ctx, const tp_signal *signal,
                                    const tp_signal *other, const char *what);

/* Some formats hold their settings in single precision. */
#define TP_STORED_PRECISION 1e-6

/* "voxel 3", for such a name. Returns `name`. */
enum { TP_NUMBERED_SIZE = 48 };
const char *tp_numbered(const char *noun, size_t number, char name[TP_NUMBERED_SIZE]);

/* That this branch can hold a dense matrix of that size. `remedy` ends the message. */
TP_CHECKED tp_status tp_check_entries(tp_context *ctx, size_t rows, size_t columns,
                                      const char *remedy);

/* Defaults `rows` to N/2, and checks that a Hankel matrix has that many. */
TP_CHECKED tp_status tp_choose_rows(tp_context *ctx, const tp_signal *signal, size_t *rows);

/* That the shift equation of such a matrix has room for the order, and the branch for its basis. */
TP_CHECKED tp_status tp_check_hankel_order(tp_context *ctx, size_t points, size_t rows,
                                           size_t order);

/* That there are the `needed` points for the order. */
TP_CHECKED tp_status tp_check_order(tp_context *ctx, size_t order, size_t needed, size_t points);

/* TP_INVALID, for a missing --order. `alternative` ends the message. */
static inline tp_status tp_order_unknown(tp_context *ctx, const char *alternative) {
    return TP_FAIL(ctx, TP_INVALID, "the number of lines is unknown: give it with --order K%s",
                   alternative);
}

/* max(rows, columns) times the relative rounding of the samples as this branch sees them. */
double tp_default_rcond(const tp_context *ctx, const tp_signal *signal, size_t rows,
                        size_t columns);

/* The points before any trailing zeros. */
size_t tp_acquired_points(const tp_signal *signal);

/* Views that share the signal's memory. */
tp_signal tp_first_samples(const tp_signal *signal, size_t points);
tp_signal tp_without_zero_filling(const tp_signal *signal);

#endif
