/* What HTLS shares with its forms that take prior knowledge, and with Cadzow denoising. */
#ifndef TP_CORE_METHODS_HTLS_H
#define TP_CORE_METHODS_HTLS_H

#include "core/method.h"
#include "core/methods/hsvd.h"

#include <truepole/htls.h>

#define TP_MDL_OPTION(T)                                                                           \
    TP_FLAG_OPTION(T, mdl, "choose the order by minimum description length, up to any --order")

#define TP_HTLS_OPTIONS(order_help, rows_help)                                                     \
    TP_COUNT_OPTION(tp_htls_options, order, "K", 1, TP_MAX_ORDER, order_help),                     \
        TP_MDL_OPTION(tp_htls_options),                                                            \
        TP_COUNT_OPTION(tp_htls_options, rows, "L", 1, TP_MAX_POINTS, rows_help),                  \
        TP_RCOND_OPTION(tp_htls_options), TP_NOISE_OPTION(tp_htls_options),                        \
        TP_ENGINE_OPTION(tp_htls_options), TP_BOUNDS_OPTION(tp_htls_options)

/* Settles order, rows, rcond and bounds. MDL chooses an order of at least `least`. */
TP_CHECKED tp_status tp_prepare_htls(tp_context *ctx, const tp_signal *signal, size_t least,
                                     tp_htls_options *options);

#endif
