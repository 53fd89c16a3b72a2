#include "core/methods/htls.h"

#include "ref/branch.h"
#include "ref/hsvd.h"

tp_status tp_ref_htls(tp_context *ctx, const tp_input *input, const void *untyped,
                      tp_result *result) {
    const tp_htls_options *o = untyped;
    const tp_hsvd_options options = {.order = o->order,
                                     .rows = o->rows,
                                     .rcond = o->rcond,
                                     .sigma = o->sigma,
                                     .bounds = o->bounds};
    return tp_ref_shift_fit(ctx, input->signal, &options, tp_ref_total_shift_poles,
                            tp_ref_precision(ctx), result);
}
