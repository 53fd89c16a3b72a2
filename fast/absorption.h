#ifndef TP_FAST_ABSORPTION_H
#define TP_FAST_ABSORPTION_H

#include "core/methods/water_reference.h"

/* Half a Hann window, as tp_chain_rules describes it. */
double tp_fast_hann(size_t n, size_t K, size_t shift);

#endif
