/* The prediction polynomial. Only the dominant singular triplets are found, from FFT products. */
#include "core/checks.h"
#include "fast/dense.h"
#include "fast/lpsvd.h"

#include <math.h>

/* How many values lie above the threshold: of twice as many each time, until some do not. */
static tp_status count_above(tp_context *ctx, const double complex *c, const tp_lp_shape *A,
                             const tp_lpsvd_options *options, double threshold, size_t *count,
                             bool *doubtful) {
    size_t trial = 0;
    for (*count = 0; *count == trial && trial < A->most;) {
        TP_SCOPE(ctx);
        tp_fast_subspace found;
        trial = tp_lp_next_trial(A, trial);
        TP_TRY(tp_fast_dominant_subspace(ctx, c, A->rows, A->columns, trial, options->rcond,
                                         options->engine, &found));
        *count = 0;
        for (size_t m = 0; m < found.rank; m++) {
            *count += found.s[m] > threshold;
            *doubtful |= fabs(found.s[m] - threshold) <= 4 * TP_FAST_ROUNDING * found.s[0];
        }
    }
    return *count > 0 ? TP_OK : tp_lp_nothing_above_threshold(ctx, options);
}

/* Random changes of a vector of that length: of size along[m] in the direction of basis vector m,
 * and of size `across` in all other directions together. */
static tp_status make_changes(tp_context *ctx, size_t length, const double complex *basis,
                              const double *along, double across, tp_fast_predictor *predictor) {
    const size_t K = predictor->subspace.rank;
    TP_NEW(ctx, double complex, weights, K);
    for (size_t probe = 0; probe < TP_FAST_PROBES; probe++) {
        TP_NEW(ctx, double complex, change, predictor->degree + 1);
        if (length > K)
            tp_fast_add_probe(probe, across / sqrt((double)(length - K)), length, change);
        tp_fast_multiply(CblasConjTrans, CblasNoTrans, K, 1, length, basis, length, change, length,
                         weights);
        for (size_t m = 0; m < K; m++) {
            double complex weight = 0;
            tp_fast_add_probe(TP_FAST_PROBES * (m + 1) + probe, along[m], 1, &weight);
            weight -= weights[m];
            cblas_zaxpy(length, &weight, basis + m * length, 1, change, 1);
        }
        predictor->changes[probe] = change;
    }
    return TP_OK;
}

double tp_fast_lp_leaning(const tp_fast_subspace *subspace, size_t m) {
    const double *s = subspace->s;
    return TP_FAST_ROUNDING * s[0] / fmax(s[m] - s[subspace->rank], DBL_EPSILON * s[0]);
}

static void conjugate(size_t count, bool reversed, double complex *x) {
    for (size_t i = 0; reversed && i < count / 2; i++) {
        const double complex first = x[i];
        x[i] = x[count - 1 - i];
        x[count - 1 - i] = first;
    }
    for (size_t i = 0; i < count; i++)
        x[i] = conj(x[i]);
}

static void conjugate_all(tp_fast_predictor *predictor, size_t count, bool reversed) {
    conjugate(count, reversed, predictor->a);
    for (size_t probe = 0; probe < TP_FAST_PROBES; probe++)
        conjugate(count, reversed, predictor->changes[probe]);
}

/* x = -sum of v_m (u_m^H b)/t_m */
static tp_status solve_truncated(tp_context *ctx, const double complex *c, const tp_lp_shape *shape,
                                 const tp_lpsvd_options *options, tp_fast_predictor *predictor) {
    tp_fast_subspace *subspace = &predictor->subspace;
    const size_t n = shape->rows, L = shape->columns, K = subspace->rank;
    const double complex *b = c + shape->rhs_first;
    tp_fast_hankel A;
    double complex *v;
    double error;
    TP_NEW(ctx, double, t, 2 * K);
    TP_NEW(ctx, double complex, y, K);
    TP_NEW(ctx, double complex, residual, n);
    TP_TRY(tp_fast_hankel_init(ctx, c + shape->first, n, L, &A));
    TP_TRY(tp_fast_right_vectors(ctx, &A, subspace, &v));
    TP_TRY(
        tp_fast_correct(ctx, c + shape->first, &A, subspace, v, options->sv_correction, t, &error));
    tp_fast_multiply(CblasConjTrans, CblasNoTrans, K, 1, n, subspace->u, n, b, n, y);
    tp_fast_multiply(CblasNoTrans, CblasNoTrans, n, 1, K, subspace->u, n, y, K, residual);
    cblas_daxpy(2 * n, -1, (const double *)b, 1, (double *)residual, 1);
    for (size_t m = 0; m < K; m++)
        y[m] /= -t[m];
    tp_fast_multiply(CblasNoTrans, CblasNoTrans, L, 1, K, v, L, y, K, predictor->a);

    /* Errors in A and b act on x; a leaning u_m picks up residual, and a leaning v_m carries y_m.
     */
    const double direct = error * tp_fast_norm(K, y) + TP_FAST_ROUNDING * tp_fast_norm(n, b);
    const double misfit = tp_fast_norm(n, residual);
    double *along = t + K, across = 0;
    for (size_t m = 0; m < K; m++) {
        along[m] = (direct + tp_fast_lp_leaning(subspace, m) * misfit) / t[m];
        across = hypot(across, tp_fast_lp_leaning(subspace, m) * cabs(y[m]));
    }
    TP_TRY(make_changes(ctx, L, v, along, across, predictor));
    if (options->direction == TP_BACKWARD)
        conjugate_all(predictor, L, true);
    return TP_OK;
}

/* With w^H the last row of U, conj(a) = (e_L - U w)/(1 - |w|^2). */
static tp_status solve_homogeneous(tp_context *ctx, tp_fast_predictor *predictor) {
    const tp_fast_subspace *subspace = &predictor->subspace;
    const size_t n = subspace->rows, K = subspace->rank;
    double complex *a = predictor->a;
    TP_NEW(ctx, double, along, K);
    /* The second projection takes out what cancellation left of U after the first. */
    a[n - 1] = 1;
    for (int pass = 0; pass < 2; pass++)
        tp_fast_project_out(n, K, subspace->u, a);
    const double length = tp_fast_norm(n, a);
    if (length < 8 * TP_FAST_ROUNDING)
        return TP_FAIL(
            ctx, TP_SINGULAR,
            "no noise vector has a leading coefficient: the last sample alone carries a component");
    cblas_zdscal(n, 1 / (length * length), a, 1);
    double across = 0;
    for (size_t m = 0; m < K; m++) {
        along[m] = tp_fast_lp_leaning(subspace, m) / length;
        across = hypot(across, along[m] * cabs(subspace->u[m * n + n - 1]) / length);
    }
    TP_TRY(make_changes(ctx, n, subspace->u, along, across, predictor));
    conjugate_all(predictor, n, false);
    /* A change of scale moves no root. */
    for (size_t probe = 0; probe < TP_FAST_PROBES; probe++) {
        const double complex stretch = -predictor->changes[probe][n - 1];
        cblas_zaxpy(n, &stretch, a, 1, predictor->changes[probe], 1);
    }
    return TP_OK;
}

static tp_status find_subspace(tp_context *ctx, const tp_fast_samples *samples,
                               const tp_lp_shape *A, const tp_lpsvd_options *options,
                               tp_fast_predictor *predictor) {
    const double complex *c = samples->c + A->first;
    size_t order = options->order;
    if (tp_fast_norm(A->rows + A->columns - 1, c) == 0)
        return tp_lp_zero_matrix(ctx);
    if (options->sv_threshold > 0)
        TP_TRY(count_above(ctx, c, A, options, options->sv_threshold / samples->scale, &order,
                           &predictor->doubtful_rank));
    TP_TRY(tp_fast_dominant_subspace(ctx, c, A->rows, A->columns, order, options->rcond,
                                     options->engine, &predictor->subspace));
    return predictor->subspace.rank > 0 ? TP_OK : tp_lp_zero_matrix(ctx);
}

tp_status tp_fast_predict(tp_context *ctx, const tp_fast_samples *samples,
                          const tp_lpsvd_options *options, tp_fast_predictor *predictor) {
    tp_lpsvd_options used = *options;
    tp_lp_shape A;
    *predictor = (tp_fast_predictor){0};
    for (;; used.order = used.prediction_order = predictor->subspace.rank) {
        A = tp_lp_shape_of(&used, samples->points);
        TP_TRY(find_subspace(ctx, samples, &A, &used, predictor));
        if (!tp_lp_keeps_all_roots(options) || predictor->subspace.rank == used.order)
            break;
    }
    predictor->degree = used.prediction_order;
    TP_SCRATCH(ctx, predictor->a, predictor->degree + 1);
    TP_TRY(tp_lp_is_homogeneous(options)
               ? solve_homogeneous(ctx, predictor)
               : solve_truncated(ctx, samples->c, &A, options, predictor));
    predictor->a[predictor->degree] = 1;
    return TP_OK;
}
