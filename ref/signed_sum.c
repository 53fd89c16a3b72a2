/* In exact arithmetic, so that nothing is lost where two scans nearly cancel. */
#include "core/methods/signed_sum.h"

#include "ref/branch.h"
#include "ref/input.h"
#include "ref/modulate.h"

tp_status tp_ref_signed_sum(tp_context *ctx, const tp_input *input, const void *untyped,
                            tp_result *result) {
    const tp_signed_sum_options *options = untyped;
    const slong prec = tp_ref_sample_precision(ctx);
    const size_t N = input->signal->points;
    TP_ACBS(ctx, c, N);
    TP_FMPQ(sum);
    TP_FMPQ(term);
    for (size_t i = 0; i < 2 * N; i++) {
        fmpq_zero(sum);
        for (size_t k = 0; k < options->count; k++) {
            tp_ref_rational(term, &options->signals[k]->samples, i);
            if (k < options->added)
                fmpq_add(sum, sum, term);
            else
                fmpq_sub(sum, sum, term);
        }
        arb_ptr part = (arb_ptr)c + i;
        arb_set_fmpq(part, sum, prec);
        arb_div_ui(part, part, options->added, prec);
    }
    return tp_ref_put_processed(ctx, c, N, NULL, result);
}
