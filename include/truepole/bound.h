/* Cramer-Rao bounds of given lines in white Gaussian noise. */
#ifndef TRUEPOLE_BOUND_H
#define TRUEPOLE_BOUND_H

#include <truepole/options.h>
#include <truepole/result.h>

TP_BEGIN_DECLS

typedef struct {
    size_t size;
    size_t points; /* required */
    double sigma;  /* required: of the real and of the imaginary part of the noise, each */
    /* Linear equations between semicolons, such as "a2 = 2*a1; f2 - f1 = 16; phi1 = 0". The names
     * are f, d, a and phi, followed by the line's place in the table, from 1. */
    const char *constraint;
    bool covariance; /* also return the whole matrix, in the order f1, d1, a1, phi1, f2, ... */
} tp_bound_options;
TP_DEFINE_DEFAULTS(tp_bound)

/* Returns the lines in the order given, with their "sd". */
TP_API TP_CHECKED tp_status tp_bound(tp_context *ctx, const tp_lines *lines,
                                     const tp_bound_options *options, tp_fit **fit);

TP_END_DECLS
#endif
