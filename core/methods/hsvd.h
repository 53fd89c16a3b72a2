#ifndef TP_CORE_METHODS_HSVD_H
#define TP_CORE_METHODS_HSVD_H

#include "core/result.h"

#include <truepole/hsvd.h>

/* Adds "rank", the dimension of the subspace used, and warns if it is below the order asked. */
TP_CHECKED tp_status tp_put_subspace_rank(tp_context *ctx, size_t order, size_t rank,
                                          tp_result *result);

#endif
