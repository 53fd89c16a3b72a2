#include "core/methods/signed_sum.h"

#include "fast/accuracy.h"
#include "fast/branch.h"
#include "fast/modulate.h"

tp_status tp_fast_signed_sum(tp_context *ctx, const tp_input *input, const void *untyped,
                             tp_result *result) {
    const tp_signed_sum_options *options = untyped;
    const size_t N = input->signal->points;
    TP_NEW(ctx, long double, sum, 2 * N);
    TP_NEW(ctx, double complex, c, N);
    for (size_t k = 0; k < options->count; k++) {
        const double *parts = options->signals[k]->samples.values;
        for (size_t i = 0; i < 2 * N; i++)
            sum[i] += k < options->added ? parts[i] : -parts[i];
    }
    for (size_t i = 0; i < 2 * N; i++)
        ((double *)c)[i] = (double)(sum[i] / (long double)options->added);
    return tp_fast_put_processed(ctx, c, N, 1, TP_FAST_ROUNDING, result);
}
