/* How the fast branch estimates and reports the digits that it has left. */
#ifndef TP_FAST_ACCURACY_H
#define TP_FAST_ACCURACY_H

#include "core/result.h"

#include <complex.h>
#include <float.h>

#define TP_FAST_DIGITS 15.0

/* The relative size of the errors that a backward stable step is taken to make in its input. */
#define TP_FAST_ROUNDING (4 * DBL_EPSILON)

/* Errors are estimated by following this many random perturbations (Kenney and Laub 1994). */
enum { TP_FAST_PROBES = 3 };

/* Adds `size` times a fixed pseudo-random number of modulus about 1 to each entry. */
void tp_fast_add_probe(size_t probe, double size, size_t count, double complex *vector);

/* The larger of two errors, infinite if either is NaN. */
double tp_fast_worse(double a, double b);

/* -log10 of a relative error, rounded down to a tenth and kept within 0 .. TP_FAST_DIGITS. */
double tp_fast_digits(double relative_error);

/* Lowers the result's digits to those of `what`, with a warning if they are few. */
TP_CHECKED tp_status tp_fast_report_error(tp_context *ctx, tp_result *result, const char *what,
                                          double relative_error);

#endif
