/* c_n = -(q_1 c_(n-1) + .. + q_K c_(n-K)) for n >= N. Step by step the balls would widen at every
 * sample, so the new samples are taken together as the power series R(u)/Q(u), with
 * R_r = -(sum over s > r of q_s c_(N+r-s)). */
#include "core/methods/continuation.h"

#include "ref/branch.h"
#include "ref/input.h"
#include "ref/modulate.h"
#include "ref/pade_solve.h"
#include "ref/spectrum.h"

tp_status tp_ref_continuation(tp_context *ctx, const tp_input *input, const void *untyped,
                              tp_result *result) {
    const tp_continuation_options *options = untyped;
    const tp_pade_options system = tp_continuation_system(options);
    const slong prec = tp_ref_sample_precision(ctx), K = (slong)system.order;
    const size_t N = input->signal->points, total = N + options->after;
    TP_ACBS(ctx, q, K + 1);
    TP_ACBS(ctx, R, K);
    TP_ACBS(ctx, c, total);
    TP_ARB(residual2);
    size_t rank;
    TP_TRY(tp_ref_pade_solve(ctx, input->signal, &system, prec, q, &rank, residual2));
    acb_one(q + K);
    _acb_poly_reverse(q, q, K + 1, K + 1);
    tp_ref_load((arb_ptr)c, &input->signal->samples, 0, 2 * N, prec);
    for (slong r = 0; r < K; r++)
        acb_dot(R + r, NULL, 1, q + r + 1, 1, c + N - 1, -1, K - r, prec);
    _acb_poly_div_series(c + N, R, K, q, K + 1, (slong)options->after, prec);

    TP_MAG(scale);
    tp_ref_largest(scale, c, (slong)N);
    TP_TRY(tp_ref_put_processed(ctx, c, total, scale, result));
    TP_TRY(tp_continuation_check(ctx, N, result));
    acb_ptr spectrum;
    TP_TRY(tp_ref_dft(ctx, c, total, total, prec, &spectrum));
    TP_TRY(tp_ref_put_grid(ctx, input->signal, total, prec, result));
    return tp_ref_put_spectrum(ctx, "spectrum.continued", TP_VECTOR(total), spectrum, result);
}
