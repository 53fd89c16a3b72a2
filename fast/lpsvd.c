/* From the prediction polynomial to lines. */
#include "fast/lpsvd.h"

#include "core/checks.h"
#include "fast/branch.h"
#include "fast/dense.h"
#include "fast/roots.h"

#include <math.h>
#include <stdlib.h>

/* All roots with their errors. A change dp moves a root by dp(z)/p'(z). */
static tp_status find_roots(tp_context *ctx, const tp_fast_predictor *predictor,
                            tp_fast_pole *roots) {
    TP_SCOPE(ctx);
    const size_t L = predictor->degree;
    TP_NEW(ctx, double complex, z, L);
    TP_NEW(ctx, tp_fast_value, p, L);
    TP_NEW(ctx, tp_fast_value, change, L);
    TP_TRY(tp_fast_find_roots(ctx, predictor->a, L, TP_ROOTS_ABERTH, z, NULL));
    TP_TRY(tp_fast_evaluate(ctx, predictor->a, L, z, L, p));
    for (size_t probe = 0; probe < TP_FAST_PROBES; probe++) {
        TP_TRY(tp_fast_evaluate(ctx, predictor->changes[probe], L, z, L, change));
        for (size_t i = 0; i < L; i++)
            roots[i].z_error = fmax(roots[i].z_error, cabs(change[i].value) + p[i].rounding);
    }
    for (size_t i = 0; i < L; i++) {
        /* At a multiple root the slope vanishes; |p(z)|^(1/L) bounds the distance to a root too. */
        const double bound = pow(roots[i].z_error, 1 / (double)L) * fmax(cabs(z[i]), 1);
        roots[i] =
            (tp_fast_pole){.z = z[i], .z_error = fmin(roots[i].z_error / cabs(p[i].slope), bound)};
    }

    return TP_OK;
}

tp_status tp_fast_lp_model(tp_context *ctx, const tp_fast_samples *samples,
                           const tp_lpsvd_options *options, tp_fast_lp_fit *fit,
                           tp_result *result) {
    const tp_fast_predictor *predictor = &fit->predictor;
    TP_TRY(tp_fast_predict(ctx, samples, options, &fit->predictor));
    TP_TRY(tp_fast_put_engine(ctx, &predictor->subspace, samples->scale, result));
    TP_NEW(ctx, tp_fast_pole, roots, predictor->degree);
    TP_TRY(find_roots(ctx, predictor, roots));
    size_t count;
    TP_TRY(tp_fast_select_roots(ctx, predictor, options, roots, &count, result));
    if (predictor->doubtful_rank)
        TP_TRY(tp_fast_report_error(ctx, result, "the rank", 1));
    fit->rejected = roots + count;
    fit->model = (tp_fast_model){.poles = roots,
                                 .count = count,
                                 .residual_norm = tp_fast_norm(samples->points, samples->c),
                                 .freedom = samples->points};
    for (size_t k = 0; k < count; k++) {
        if (roots[k].z == 0)
            return TP_FAIL(ctx, TP_SINGULAR,
                           "a root lies at z = 0, which is no line: the signal holds an impulse");
        if (options->direction == TP_BACKWARD) {
            roots[k].z_error /= tp_fast_abs2(roots[k].z);
            roots[k].z = 1 / conj(roots[k].z);
        }
    }
    TP_TRY(tp_check_entries(ctx, samples->points, count, "use --root-selection largest"));
    return count > 0 ? tp_fast_fit_amplitudes(ctx, samples, &fit->model) : TP_OK;
}

static tp_status put_polynomial(tp_context *ctx, const tp_fast_lp_fit *fit, tp_result *result) {
    const size_t L = fit->predictor.degree, count = L - fit->model.count;
    TP_NEW(ctx, double complex, values, L);
    double error = 0;
    for (size_t j = 0; j < L; j++)
        values[j] = fit->predictor.a[L - 1 - j];
    for (size_t probe = 0; probe < TP_FAST_PROBES; probe++)
        error = fmax(error, tp_fast_norm(L, fit->predictor.changes[probe]));
    TP_TRY(tp_fast_report_error(ctx, result, "the coefficients", error / tp_fast_norm(L, values)));
    TP_TRY(tp_result_put(ctx, result, "coefficients", TP_COMPLEX, TP_VECTOR(L), values));

    error = 0;
    qsort(fit->rejected, count, sizeof *fit->rejected, tp_fast_by_argument);
    for (size_t i = 0; i < count; i++) {
        values[i] = fit->rejected[i].z;
        error = tp_fast_worse(error, fit->rejected[i].z_error / fmax(cabs(values[i]), 1));
    }
    TP_TRY(tp_fast_report_error(ctx, result, "the rejected roots", error));
    return tp_result_put(ctx, result, "rejected_roots", TP_COMPLEX, TP_VECTOR(count), values);
}

tp_status tp_fast_lpsvd(tp_context *ctx, const tp_input *input, const void *untyped,
                        tp_result *result) {
    const tp_lpsvd_options *options = untyped;
    tp_fast_samples samples;
    tp_fast_lp_fit fit;
    TP_TRY(tp_fast_load(ctx, input->signal, &samples));
    TP_TRY(tp_fast_lp_model(ctx, &samples, options, &fit, result));
    const tp_fast_subspace *subspace = &fit.predictor.subspace;
    TP_TRY(tp_lp_put_counts(ctx, options, subspace->rank, fit.model.count, result));
    TP_TRY(tp_fast_put_lines(ctx, &samples, &fit.model, options->sigma, options->bounds == TP_ON,
                             result));
    if (options->polynomial)
        TP_TRY(put_polynomial(ctx, &fit, result));
    cblas_dscal(subspace->rank, samples.scale, subspace->s, 1);
    TP_TRY(tp_result_put(ctx, result, "singular_values", TP_REAL, TP_VECTOR(subspace->rank),
                         subspace->s));
    return tp_result_put_number(ctx, result, "residual_norm", TP_REAL,
                                fit.model.residual_norm * samples.scale);
}
