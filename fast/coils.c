#include "fast/coils.h"

#include "core/checks.h"
#include "fast/accuracy.h"
#include "fast/branch.h"
#include "fast/column.h"
#include "fast/dense.h"
#include "fast/modulate.h"

#include <math.h>

tp_status tp_fast_load_coils(tp_context *ctx, const tp_input *input, tp_fast_coil_set *coils) {
    const size_t C = tp_coil_count(input), N = input->signal->points;
    *coils = (tp_fast_coil_set){.count = C, .points = N};
    TP_SCRATCH(ctx, coils->x, C * N);
    TP_SCRATCH(ctx, coils->gains, C);
    TP_SCRATCH(ctx, coils->weights, C);
    for (size_t i = 0; i < C; i++) {
        memcpy(coils->x + i * N, tp_coil(input, i)->samples.values, N * sizeof *coils->x);
        coils->gains[i] = coils->weights[i] = 1;
    }
    coils->scale = tp_fast_normalise(coils->x, C * N);
    return TP_OK;
}

/* G[i][j] is the sum of x[i] conj(x[j]). */
static tp_status find_gram(tp_context *ctx, const tp_fast_coil_set *coils, double complex **G) {
    const size_t C = coils->count, N = coils->points;
    TP_SCRATCH(ctx, *G, C * C);
    for (size_t j = 0; j < C; j++)
        for (size_t i = 0; i < C; i++)
            cblas_zdotc_sub(N, coils->x + j * N, 1, coils->x + i * N, 1, *G + i + j * C);
    return TP_OK;
}

/* The least |(G - tr G) g| with a sum of 1. Solved as such, the problem stays well conditioned as
 * the noise vanishes, though G - tr G becomes singular. */
static tp_status gains_summing_to_one(tp_context *ctx, tp_fast_coil_set *coils) {
    const size_t C = coils->count;
    TP_NEW(ctx, double complex, constraint, C);
    TP_NEW(ctx, double complex, zeros, C);
    double complex one = 1, *G;
    double trace = 0;
    TP_TRY(find_gram(ctx, coils, &G));
    for (size_t j = 0; j < C; j++) {
        trace += creal(G[j + j * C]);
        constraint[j] = 1;
    }
    for (size_t j = 0; j < C; j++)
        G[j + j * C] -= trace;
    const lapack_int info =
        LAPACKE_zgglse(LAPACK_COL_MAJOR, C, C, 1, G, C, constraint, 1, zeros, &one, coils->gains);
    if (info > 0)
        return TP_FAIL(ctx, TP_SINGULAR, "the coils cancel, so their gains cannot sum to 1");
    const double length = tp_fast_norm(C, coils->gains);
    coils->error = TP_FAST_ROUNDING * (double)C * (1 + length * length);
    return tp_fast_lapack(ctx, "zgglse", info);
}

/* With S dividing each coil by its noise and u the dominant eigenvector of S G S, the gains are
 * S^-1 u. That is a multiple of G S u, which holds even where S underflows. */
static tp_status whitened_gains(tp_context *ctx, const double *noise, size_t strongest,
                                tp_fast_coil_set *coils) {
    const size_t C = coils->count;
    TP_NEW(ctx, double complex, white, (C * (C + 1)));
    TP_NEW(ctx, double, s, C);
    TP_NEW(ctx, double, values, C);
    double complex *G, *u = white + (C - 1) * C;
    TP_TRY(find_gram(ctx, coils, &G));
    for (size_t i = 0; i < C; i++)
        s[i] = noise[i] > 0 ? noise[strongest] / noise[i] : 0;
    for (size_t i = 0; i < C * C; i++)
        white[i] = G[i] * s[i % C] * s[i / C];
    TP_TRY(tp_fast_lapack(ctx, "zheevd",
                          LAPACKE_zheevd(LAPACK_COL_MAJOR, 'V', 'L', C, white, C, values)));
    const double gap = C > 1 ? 1 - values[C - 2] / values[C - 1] : 1;
    coils->error = TP_FAST_ROUNDING * (double)C / (gap * cabs(u[strongest]));
    for (size_t i = 0; i < C; i++)
        u[i] *= s[i];
    tp_fast_multiply(CblasNoTrans, CblasNoTrans, C, 1, C, G, C, u, C, coils->gains);
    const double complex unit = coils->gains[strongest];
    if (unit == 0 || !(gap > 0))
        return TP_FAIL(ctx, TP_SINGULAR, "the coils have no signal in common, and so no gains");
    for (size_t i = 0; i < C; i++)
        coils->gains[i] = i == strongest ? 1 : coils->gains[i] / unit;
    return TP_OK;
}

tp_status tp_fast_weigh_coils(tp_context *ctx, const tp_input *input, tp_gain_rule rule,
                              size_t noise_start, tp_fast_coil_set *coils, tp_result *result) {
    const size_t C = coils->count, tail = tp_coil_points(input) - noise_start;
    TP_NEW(ctx, double, noise, C);
    TP_NEW(ctx, double, variances, C);
    TP_NEW(ctx, long double, precision, C);
    for (size_t i = 0; i < C; i++) {
        const double complex *x = coils->x + i * coils->points;
        noise[i] = tp_fast_norm(tail, x + noise_start);
        /* Whitening needs each coil's own energy, which is a square. */
        const bool lost = noise[i] == 0 ||
                          (rule == TP_GAINS_STRONGEST && tp_fast_norm(coils->points, x) < 1e-140);
        if (lost && tp_acquired_points(tp_coil(input, i)) > 0)
            return TP_FAIL(ctx, TP_LIMIT,
                           "coil %zu or its noise is too small beside the largest sample for "
                           "double precision: use --branch ref",
                           i);
    }
    if (rule == TP_GAINS_SUM)
        TP_TRY(gains_summing_to_one(ctx, coils));
    if (rule == TP_GAINS_STRONGEST)
        TP_TRY(whitened_gains(ctx, noise, tp_strongest_coil(input, noise_start), coils));
    long double total = 0, doubt = 0;
    for (size_t i = 0; i < C; i++) {
        const long double norm = noise[i];
        const long double variance = norm * norm / (long double)tail;
        precision[i] = norm > 0 ? 1 / variance : 0; /* a coil of zeros takes no part */
        variances[i] = (double)variance;
        total += tp_fast_abs2(coils->gains[i]) * precision[i];
        doubt += precision[i];
    }
    for (size_t i = 0; i < C; i++)
        coils->weights[i] = coils->gains[i] * (double)(precision[i] / total);
    /* A quiet coil's weight magnifies the error of its gain, unless whitening has made that error
     * as small as the coil's noise. */
    if (rule == TP_GAINS_SUM)
        coils->error *= tp_fast_norm(C, coils->gains) * (double)sqrtl(doubt / total);
    coils->error += TP_FAST_ROUNDING;
    TP_TRY(tp_result_put(ctx, result, "coils.gain", TP_COMPLEX, TP_VECTOR(C), coils->gains));
    TP_TRY(tp_fast_put_scaled(ctx, result, "coils.noise_variance", TP_VECTOR(C), variances,
                              2 * ilogb(coils->scale)));
    TP_TRY(tp_result_put(ctx, result, "coils.weight", TP_COMPLEX, TP_VECTOR(C), coils->weights));
    return rule == TP_GAINS_SUM ? tp_check_gain_sum(ctx, input, result) : TP_OK;
}

void tp_fast_sum_coils(const tp_fast_coil_set *coils, double complex *sum) {
    memset(sum, 0, coils->points * sizeof *sum);
    for (size_t i = 0; i < coils->count; i++) {
        const double complex weight = conj(coils->weights[i]);
        cblas_zaxpy(coils->points, &weight, coils->x + i * coils->points, 1, sum, 1);
    }
}

tp_status tp_fast_coils(tp_context *ctx, const tp_input *input, const void *untyped,
                        tp_result *result) {
    const tp_coils_options *options = untyped;
    tp_fast_coil_set coils;
    TP_TRY(tp_fast_load_coils(ctx, input, &coils));
    TP_TRY(tp_fast_weigh_coils(ctx, input, options->gains, options->noise_start, &coils, result));
    TP_NEW(ctx, double complex, sum, coils.points);
    tp_fast_sum_coils(&coils, sum);
    return tp_fast_put_processed(ctx, sum, coils.points, coils.scale, coils.error, result);
}
