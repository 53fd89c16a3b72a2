#ifndef TP_CORE_METHODS_RICE_H
#define TP_CORE_METHODS_RICE_H

#include "core/result.h"

#include <truepole/likelihood.h>

/* "count" and "boundary", with a warning if a search ended at r = 0. */
TP_CHECKED tp_status tp_put_rice_status(tp_context *ctx, const tp_rice_options *options,
                                        size_t count, bool boundary, tp_result *result);

/* Says what the result of ECM means, given the relative change of r in the last step. */
TP_CHECKED tp_status tp_warn_of_ecm(tp_context *ctx, double last_change, tp_result *result);

#endif
