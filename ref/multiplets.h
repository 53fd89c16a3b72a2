#ifndef TP_REF_MULTIPLETS_H
#define TP_REF_MULTIPLETS_H

#include "ref/pass.h"

/* Places the lines of every multiplet. */
TP_CHECKED tp_status tp_ref_place_multiplets(tp_context *ctx, tp_ref_pass *pass);

#endif
