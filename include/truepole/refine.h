/* Least-squares fits of Lorentzian lines from starting values: maximum likelihood in white noise.
 */
#ifndef TRUEPOLE_REFINE_H
#define TRUEPOLE_REFINE_H

#include <truepole/options.h>
#include <truepole/result.h>
#include <truepole/signal.h>

TP_BEGIN_DECLS

typedef struct {
    size_t size;
    size_t order;      /* without starting lines: HSVD of this order provides them */
    double sigma;      /* noise of each real part; from the residual by default */
    tp_switch bounds;  /* Cramer-Rao bounds; on by default */
    bool allow_growth; /* lifts the bound d >= 0 */
} tp_refine_options;
TP_DEFINE_DEFAULTS(tp_refine)

/* The local minimum that `start` leads to, over all four parameters of each line. tp_fit_lines
 * makes a start of any method's fit. It may be NULL if the options give an order. */
TP_API TP_CHECKED tp_status tp_refine(tp_context *ctx, const tp_signal *signal,
                                      const tp_lines *start, const tp_refine_options *options,
                                      tp_fit **fit);

/* The same by variable projection, which needs only the frequencies and dampings of `start`. */
TP_API TP_CHECKED tp_status tp_varpro(tp_context *ctx, const tp_signal *signal,
                                      const tp_lines *start, const tp_refine_options *options,
                                      tp_fit **fit);

TP_END_DECLS
#endif
