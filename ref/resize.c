/* t0 + first dt */
#include "core/methods/resize.h"

#include "ref/branch.h"
#include "ref/input.h"
#include "ref/modulate.h"

tp_status tp_ref_resize(tp_context *ctx, const tp_input *input, const void *untyped,
                        tp_result *result) {
    const tp_resize_options *options = untyped;
    TP_FMPQ(t);
    TP_FMPQ(t0);
    TP_ARB(time);
    tp_ref_exact_setting(t, input->signal->acquisition, TP_DWELL_S);
    tp_ref_exact_setting(t0, input->signal->acquisition, TP_BEGIN_TIME_S);
    fmpq_mul_ui(t, t, options->first);
    fmpq_add(t, t, t0);
    arb_set_fmpq(time, t, tp_ref_sample_precision(ctx));
    return TP_REF_PUT(ctx, result, "begin_time_s", TP_SCALAR, .reals = time,
                      .digits = tp_ref_sample_digits(ctx));
}
