#ifndef TP_CORE_METHODS_SIGNED_SUM_H
#define TP_CORE_METHODS_SIGNED_SUM_H

#include "core/input.h"

/* The first `added` signals less the others, over `added`: a mean, or a difference. */
typedef struct {
    size_t size;
    const tp_signal *const *signals;
    size_t count, added;
} tp_signed_sum_options;

#endif
