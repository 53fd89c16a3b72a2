#include "core/methods/resize.h"

#include "ref/branch.h"
#include "ref/modulate.h"

tp_status tp_ref_resize(tp_context *ctx, const tp_input *input, const void *untyped,
                        tp_result *result) {
    const tp_resize_options *options = untyped;
    return tp_ref_put_begin_time(ctx, input->signal->acquisition, (slong)options->first,
                                 tp_ref_sample_digits(ctx), result);
}
