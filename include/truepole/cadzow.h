/* Cadzow denoising: cut the Hankel matrix to a rank, average its antidiagonals, and repeat. */
#ifndef TRUEPOLE_CADZOW_H
#define TRUEPOLE_CADZOW_H

#include <truepole/hsvd.h>

TP_BEGIN_DECLS

typedef struct {
    size_t size;
    size_t order;      /* required, unless `mdl` is set */
    size_t rows;       /* default N/2 */
    size_t iterations; /* default 5 */
    double rcond;      /* singular values below rcond times the largest count as zero */
    tp_engine engine;
    bool mdl; /* tp_mdl chooses the order, up to `order` if that is set */
} tp_cadzow_options;
TP_DEFINE_DEFAULTS(tp_cadzow)

/* Returns "samples", for tp_result_signal, and the norm of each iteration's "change". */
TP_API TP_CHECKED tp_status tp_cadzow(tp_context *ctx, const tp_signal *signal,
                                      const tp_cadzow_options *options, tp_result **result);

TP_END_DECLS
#endif
