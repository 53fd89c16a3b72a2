#ifndef TP_REF_ABSORPTION_H
#define TP_REF_ABSORPTION_H

#include "core/methods/water_reference.h"
#include "ref/ball.h"

/* Half a Hann window, as tp_chain_rules describes it. */
void tp_ref_hann(arb_t w, size_t n, size_t K, size_t shift, slong prec);

#endif
