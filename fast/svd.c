#include "fast/accuracy.h"
#include "fast/branch.h"
#include "fast/dense.h"
#include "fast/hankel.h"
#include "fast/samples.h"

#include <math.h>
#include <truepole/svd.h>

/* Each pair is turned so that the first large entry of its left vector, the first with more than
 * 0.6 of the mean modulus squared, is real and positive. */
static tp_status put_vectors(tp_context *ctx, size_t L, size_t M, size_t count,
                             const double complex *u, const double complex *vh, tp_result *result) {
    TP_NEW(ctx, double complex, left, (count * L));
    TP_NEW(ctx, double complex, right, (count * M));
    for (size_t k = 0; k < count; k++) {
        const double complex *anchor = u + k * L;
        while (tp_fast_abs2(*anchor) * (double)L <= 0.6)
            anchor++;
        const double complex turn = conj(*anchor) / cabs(*anchor);
        for (size_t i = 0; i < L; i++)
            left[k * L + i] = u + k * L + i == anchor ? cabs(*anchor) : u[k * L + i] * turn;
        for (size_t j = 0; j < M; j++)
            right[k * M + j] = conj(vh[j * TP_MIN(L, M) + k]) * turn;
    }
    TP_TRY(tp_result_put(ctx, result, "left_vectors", TP_COMPLEX, TP_MATRIX(count, L), left));
    return tp_result_put(ctx, result, "right_vectors", TP_COMPLEX, TP_MATRIX(count, M), right);
}

tp_status tp_fast_svd(tp_context *ctx, const tp_input *input, const void *untyped,
                      tp_result *result) {
    const tp_svd_options *options = untyped;
    tp_fast_samples samples;
    TP_TRY(tp_fast_load(ctx, input->signal, &samples));
    const size_t L = options->rows, M = samples.points - L + 1, p = TP_MIN(L, M);
    double complex *H, *u = NULL, *vh = NULL;
    TP_TRY(tp_fast_hankel_matrix(ctx, samples.c, L, M, &H));
    TP_NEW(ctx, double, s, p + 1);
    if (options->singular_vectors > 0) {
        TP_SCRATCH(ctx, u, L * (p + 1));
        TP_SCRATCH(ctx, vh, p * (M + 1));
    }
    TP_TRY(tp_fast_dense_svd(ctx, L, M, H, s, u, vh));
    const size_t rank = tp_fast_numerical_rank(s, p, options->rcond);

    /* Every value may be off by this much, and a vector by that over the gap to its neighbours. */
    const double error = TP_FAST_ROUNDING * s[0];
    double gap = INFINITY;
    for (size_t k = 0; k < options->singular_vectors; k++)
        gap = fmin(gap, s[k] - s[k + 1]);
    TP_TRY(tp_fast_report_error(ctx, result, "the smallest singular value within the rank",
                                error / s[TP_MAX(rank, 1) - 1]));
    TP_TRY(tp_fast_report_error(ctx, result, "the singular vectors", error / gap));

    for (size_t k = 0; k < p; k++)
        s[k] *= samples.scale;
    TP_TRY(tp_result_put(ctx, result, "singular_values", TP_REAL, TP_VECTOR(p), s));
    TP_TRY(tp_result_put_number(ctx, result, "rank", TP_INTEGER, (double)rank));
    TP_TRY(tp_result_put_number(ctx, result, "numerical_rank", TP_INTEGER, (double)rank));
    return u && vh ? put_vectors(ctx, L, M, options->singular_vectors, u, vh, result) : TP_OK;
}
