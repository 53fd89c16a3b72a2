/* From the prediction polynomial to lines. */
#include "ref/lpsvd.h"

#include "ref/branch.h"
#include "ref/input.h"
#include "ref/lines.h"
#include "ref/output.h"
#include "ref/roots.h"

/* On or outside the circle, as core/verdict.h draws it. */
static tp_status select_by_circle(tp_context *ctx, arb_srcptr moduli, size_t L, slong prec,
                                  bool *kept) {
    TP_ARB(circle);
    arb_set_si(circle, -1);
    arb_mul_2exp_si(circle, circle, TP_CIRCLE_EXPONENT);
    arb_exp(circle, circle, prec);
    for (size_t i = 0; i < L; i++)
        TP_TRY(tp_ref_less(ctx, circle, moduli + i, "a root's side of the unit circle", kept + i));
    return TP_OK;
}

/* |U^H v|^2/|v|^2 for the powers v of each root's pole. Those of 1/conj(z) are the powers of
 * conj(z) in reverse, but for a factor. */
static tp_status score_by_subspace(tp_context *ctx, const acb_mat_t U, bool backward,
                                   acb_srcptr roots, size_t L, slong prec, arb_ptr scores) {
    TP_SCOPE(ctx);
    const slong n = acb_mat_nrows(U);
    TP_ACBS(ctx, a, n);
    TP_ACBS(ctx, overlaps, L);
    TP_ACB(square);
    TP_ACB(norm2);

    for (slong m = 0; m < acb_mat_ncols(U); m++) {
        for (slong j = 0; j < n; j++)
            (backward ? acb_set : acb_conj)(a + j, acb_mat_entry(U, backward ? n - 1 - j : j, m));
        TP_TRY(tp_ref_evaluate(ctx, a, n - 1, roots, L, prec, overlaps));
        for (size_t i = 0; i < L; i++) {
            tp_ref_abs2(acb_realref(square), overlaps + i, prec);
            arb_add(scores + i, scores + i, acb_realref(square), prec);
        }
    }
    for (size_t i = 0; i < L; i++) {
        tp_ref_abs2(acb_realref(square), roots + i, prec);
        tp_ref_power_sums(norm2, 1, square, n, prec);
        arb_div(scores + i, scores + i, acb_realref(norm2), prec);
    }
    return TP_OK;
}

/* The centres choose, and then each kept score is proved higher than each rejected one. */
static tp_status select_highest(tp_context *ctx, arb_srcptr scores, size_t L, size_t count,
                                bool *kept) {
    for (size_t k = 0; k < count; k++) {
        size_t best = L;
        for (size_t i = 0; i < L; i++)
            if (!kept[i] &&
                (best == L || arf_cmp(arb_midref(scores + i), arb_midref(scores + best)) > 0))
                best = i;
        kept[best] = true;
    }
    for (size_t k = 0; k < L; k++)
        for (size_t i = 0; kept[k] && i < L; i++)
            if (!kept[i] && !arb_lt(scores + i, scores + k))
                return TP_RETRY(ctx,
                                "choose between two roots: the rank may part a conjugate pair");
    return TP_OK;
}

/* Reflection keeps the argument, so the poles stay in the order of the roots. */
static tp_status share_out(tp_context *ctx, acb_srcptr roots, const size_t *cluster,
                           const bool *kept, bool reflect, slong prec, tp_ref_lp_fit *fit) {
    acb_ptr pole = fit->model.z, rejected = fit->rejected;
    for (size_t i = 0; i < fit->predictor.degree; i++) {
        if (!kept[i]) {
            acb_set(rejected++, roots + i);
            continue;
        }
        if (cluster[i] > 1 || acb_contains_zero(roots + i))
            return TP_RETRY(
                ctx,
                "keep the roots apart, and from z = 0: a multiple pole or an impulse is no line");
        acb_set(pole, roots + i);
        if (reflect) {
            acb_conj(pole, pole);
            acb_inv(pole, pole, prec);
        }
        pole++;
    }
    return TP_OK;
}

/* Advice, which needs no proof. */
static tp_status check_largest(tp_context *ctx, arb_srcptr shares, const bool *kept, size_t L,
                               tp_result *result) {
    double worst_kept = 1, best_rejected = 0;
    for (size_t i = 0; i < L; i++) {
        const double share = arf_get_d(arb_midref(shares + i), ARF_RND_NEAR);
        if (kept[i])
            worst_kept = TP_MIN(worst_kept, share);
        else
            best_rejected = TP_MAX(best_rejected, share);
    }
    return tp_lp_check_largest(ctx, worst_kept, best_rejected, result);
}

static tp_status select_roots(tp_context *ctx, const tp_ref_predictor *predictor,
                              const tp_lpsvd_options *options, acb_srcptr roots, slong prec,
                              bool *kept, tp_result *result) {
    const size_t L = predictor->degree, K = predictor->subspace.rank;
    TP_ARBS(ctx, moduli, L);
    TP_ARBS(ctx, shares, L);
    for (size_t i = 0; i < L; i++)
        acb_abs(moduli + i, roots + i, prec);
    if (options->root_selection == TP_SELECTION_CIRCLE)
        return select_by_circle(ctx, moduli, L, prec, kept);
    TP_TRY(score_by_subspace(ctx, predictor->subspace.U, options->direction == TP_BACKWARD, roots,
                             L, prec, shares));
    if (options->root_selection == TP_SELECTION_SUBSPACE)
        return select_highest(ctx, shares, L, K, kept);
    TP_TRY(select_highest(ctx, moduli, L, K, kept));
    return check_largest(ctx, shares, kept, L, result);
}

tp_status tp_ref_lp_model(tp_context *ctx, const tp_signal *signal, const tp_lpsvd_options *options,
                          slong prec, tp_ref_lp_fit *fit, tp_result *result) {
    TP_TRY(tp_ref_predict(ctx, signal, options, prec, &fit->predictor));
    const size_t L = fit->predictor.degree;
    TP_ACBS(ctx, roots, L);
    TP_NEW(ctx, size_t, cluster, L);
    TP_NEW(ctx, bool, kept, L);
    TP_TRY(tp_ref_find_roots(ctx, fit->predictor.a, L, prec, roots, cluster));
    TP_TRY(select_roots(ctx, &fit->predictor, options, roots, prec, kept, result));
    size_t count = 0;
    for (size_t i = 0; i < L; i++)
        count += kept[i];
    TP_TRY(tp_ref_model_init(ctx, count, &fit->model));
    TP_HAVE(fit->rejected = tp_ref_acbs(ctx, L - count));
    TP_TRY(share_out(ctx, roots, cluster, kept, options->direction == TP_BACKWARD, prec, fit));
    if (count > 0)
        return tp_ref_fit_amplitudes(ctx, signal, prec, &fit->model);

    acb_srcptr c = tp_ref_samples(ctx, signal, 0, prec);
    TP_HAVE(c);
    tp_ref_norm2(fit->model.residual2, c, signal->points, prec);
    fit->model.freedom = signal->points;
    return TP_OK;
}

static tp_status put_polynomial(tp_context *ctx, const tp_ref_lp_fit *fit, tp_result *result) {
    const size_t L = fit->predictor.degree;
    TP_ACBS(ctx, g, L);
    TP_MAG(one);
    mag_one(one);
    for (size_t j = 0; j < L; j++)
        acb_set(g + j, fit->predictor.a + L - 1 - j);
    TP_TRY(TP_REF_PUT(ctx, result, "coefficients", TP_VECTOR(L), .complexes = g, .scale = one));
    return TP_REF_PUT(ctx, result, "rejected_roots", TP_VECTOR(L - fit->model.count),
                      .complexes = fit->rejected, .scale = one);
}

tp_status tp_ref_lpsvd(tp_context *ctx, const tp_input *input, const void *untyped,
                       tp_result *result) {
    const tp_lpsvd_options *options = untyped;
    const slong prec = tp_ref_precision(ctx);
    tp_ref_lp_fit fit;
    TP_TRY(tp_ref_lp_model(ctx, input->signal, options, prec, &fit, result));
    const size_t rank = fit.predictor.subspace.rank;
    TP_TRY(tp_lp_put_counts(ctx, options, rank, fit.model.count, result));
    TP_TRY(tp_ref_put_lines(ctx, input->signal, &fit.model, options->sigma,
                            options->bounds == TP_ON, prec, result));
    if (options->polynomial)
        TP_TRY(put_polynomial(ctx, &fit, result));
    TP_ARBS(ctx, s, rank);
    for (size_t m = 0; m < rank; m++)
        arb_sqrt(s + m, fit.predictor.subspace.squares + m, prec);
    TP_TRY(TP_REF_PUT(ctx, result, "singular_values", TP_VECTOR(rank), .reals = s));
    return tp_ref_put_residual(ctx, input->signal, &fit.model, prec, result);
}
