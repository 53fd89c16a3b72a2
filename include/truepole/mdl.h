/* The number of lines, by the minimum description length of the Hankel singular values. */
#ifndef TRUEPOLE_MDL_H
#define TRUEPOLE_MDL_H

#include <truepole/options.h>
#include <truepole/result.h>
#include <truepole/signal.h>

TP_BEGIN_DECLS

/* Every singular value is needed, so the default shape has at most this many. */
#define TP_MDL_ROWS 256

typedef struct {
    size_t size;
    size_t rows;  /* default N/2, at most TP_MDL_ROWS */
    double rcond; /* singular values below rcond times the largest are raised to that */
} tp_mdl_options;
TP_DEFINE_DEFAULTS(tp_mdl)

/* Returns "order", which may be 0, and the "description_length" of each order from 0 on. */
TP_API TP_CHECKED tp_status tp_mdl(tp_context *ctx, const tp_signal *signal,
                                   const tp_mdl_options *options, tp_result **result);

TP_END_DECLS
#endif
