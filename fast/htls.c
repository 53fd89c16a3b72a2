#include "core/methods/htls.h"

#include "fast/branch.h"
#include "fast/hsvd.h"

tp_status tp_fast_htls(tp_context *ctx, const tp_input *input, const void *untyped,
                       tp_result *result) {
    const tp_htls_options *o = untyped;
    const tp_hsvd_options options = {.order = o->order,
                                     .rows = o->rows,
                                     .rcond = o->rcond,
                                     .sigma = o->sigma,
                                     .engine = o->engine,
                                     .bounds = o->bounds};
    return tp_fast_shift_fit(ctx, input->signal, &options, tp_fast_total_shift_poles, result);
}
