#ifndef TP_CORE_METHODS_HSVD_H
#define TP_CORE_METHODS_HSVD_H

#include "core/result.h"

#include <truepole/hsvd.h>

/* The names of tp_engine, and the row of an options table that has an `engine`. */
extern const char *const tp_engine_choices[];
#define TP_ENGINE_OPTION(T)                                                                        \
    TP_CHOICE_OPTION(T, engine, tp_engine_choices,                                                 \
                     "SVD of the fast branch (default: chosen by size)")

/* Adds "rank", the dimension of the subspace used, and warns if it is below the order asked. */
TP_CHECKED tp_status tp_put_subspace_rank(tp_context *ctx, size_t order, size_t rank,
                                          tp_result *result);

#endif
