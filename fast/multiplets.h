#ifndef TP_FAST_MULTIPLETS_H
#define TP_FAST_MULTIPLETS_H

#include "fast/pass.h"

/* Places the lines of every multiplet. */
TP_CHECKED tp_status tp_fast_place_multiplets(tp_context *ctx, tp_fast_pass *pass);

#endif
