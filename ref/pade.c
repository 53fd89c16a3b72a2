/* The fast Pade transform: G(z) = sum of c_n z^-n is matched by P/Q, in z for FPT(+) and in u = 1/z
 * for FPT(-). Multiplied by z^K, the polynomials of FPT(-) are those in z with their coefficients
 * reversed, and then either variant has the amplitudes P(z_k)/(z_k Q'(z_k)). */
#include "ref/pade.h"

#include "ref/branch.h"
#include "ref/heights.h"
#include "ref/input.h"
#include "ref/output.h"
#include "ref/pade_solve.h"
#include "ref/roots.h"

/* Q, and its roots other than 0 as the model's poles. */
static tp_status find_poles(tp_context *ctx, const tp_signal *signal,
                            const tp_pade_options *options, slong prec, tp_ref_pade_fit *fit) {
    const size_t K = options->order;
    const bool plus = options->variant == TP_PADE_PLUS;
    TP_ARB(residual2);
    TP_TRY(tp_ref_rational_init(ctx, K, &fit->f));
    acb_one(fit->f.Q + (plus ? 0 : K));
    TP_TRY(tp_ref_pade_solve(ctx, signal, options, prec, fit->f.Q + plus, &fit->rank, residual2));
    TP_TRY(tp_ref_rational_poles(ctx, &fit->f, prec, &fit->model));
    arb_set(fit->model.residual2, residual2);
    fit->model.freedom = tp_pade_rows(options, signal->points) - fit->rank;
    return TP_OK;
}

tp_status tp_ref_pade_model(tp_context *ctx, const tp_signal *signal,
                            const tp_pade_options *options, slong prec, tp_ref_pade_fit *fit) {
    acb_srcptr c = tp_ref_samples(ctx, signal, 0, prec);
    TP_HAVE(c);
    TP_TRY(find_poles(ctx, signal, options, prec, fit));
    tp_ref_pade_numerator(&fit->f, c, options->variant, prec);
    return tp_ref_rational_amplitudes(ctx, &fit->f, prec, &fit->model);
}

/* For count >= 1. Only points that may be the nearest are measured at full precision. */
static void distance_to_nearest(arb_t result, const acb_t z, acb_srcptr others, size_t count,
                                slong prec) {
    TP_ACB(difference);
    TP_ARB(distance);
    TP_MAG(least);
    TP_MAG(best);
    mag_inf(best);
    for (size_t j = 0; j < count; j++) {
        acb_sub(difference, z, others + j, prec);
        acb_get_mag_lower(least, difference);
        if (mag_cmp(least, best) > 0)
            continue;
        acb_abs(distance, difference, prec);
        arb_min(result, j == 0 ? distance : result, distance, prec);
        arb_get_mag(best, result);
    }
}

/* A pole is stable if each lower order has one within half its distance from the unit circle. */
static tp_status test_lower_order(tp_context *ctx, const tp_signal *signal,
                                  const tp_pade_options *lower, slong prec, tp_ref_model *model) {
    TP_SCOPE(ctx);
    tp_ref_pade_fit found;
    const tp_status status = find_poles(ctx, signal, lower, prec, &found);
    if (status != TP_OK)
        return status == TP_SINGULAR ? TP_OK : status;
    TP_ARB(reach);
    TP_ARB(least);
    TP_ARB(distance);
    arb_one(least);
    arb_mul_2exp_si(least, least, TP_CIRCLE_EXPONENT);
    for (size_t k = 0; k < model->count; k++) {
        bool missing = true;
        acb_abs(reach, model->z + k, prec);
        arb_sub_ui(reach, reach, 1, prec);
        arb_div_si(reach, reach, -2, prec);
        arb_max(reach, reach, least, prec);
        distance_to_nearest(distance, model->z + k, found.model.z, found.model.count, prec);
        if (found.model.count > 0)
            TP_TRY(tp_ref_less(ctx, reach, distance, "whether a pole is stable", &missing));
        model->unstable[k] |= missing;
    }
    return TP_OK;
}

/* The roots of P, or of P/z in FPT(+), as scratch. The model gets its distances from them. */
static tp_status find_zeros(tp_context *ctx, tp_ref_pade_fit *fit, bool plus, slong prec,
                            acb_ptr *zeros, size_t *count) {
    tp_ref_model *model = &fit->model;
    acb_srcptr P = fit->f.P + plus;
    for (*count = fit->f.degree - plus; *count > 0 && acb_is_zero(P + *count);)
        --*count;
    TP_HAVE(*zeros = tp_ref_acbs(ctx, *count));
    TP_NEW(ctx, size_t, cluster, *count);
    TP_TRY(tp_ref_find_roots(ctx, P, *count, prec, *zeros, cluster));
    if (*count == 0)
        return TP_OK;
    TP_HAVE(model->zero_distance = tp_ref_arbs(ctx, model->count));
    for (size_t k = 0; k < model->count; k++)
        distance_to_nearest(model->zero_distance + k, model->z + k, *zeros, *count, prec);
    return TP_OK;
}

/* Lower orders give no digits, only decisions, and get half the precision but at least this. */
enum { DECISION_BITS = 192 };

tp_status tp_ref_pade_report(tp_context *ctx, const tp_signal *signal,
                             const tp_pade_options *options, slong prec, tp_ref_pade_fit *fit,
                             tp_result *result) {
    const size_t K = options->order;
    const bool plus = options->variant == TP_PADE_PLUS;
    tp_ref_model *model = &fit->model;
    acb_ptr zeros;
    size_t zero_count;
    TP_TRY(tp_ref_pade_model(ctx, signal, options, prec, fit));
    TP_TRY(tp_pade_note_degree(ctx, options, model->count, result));
    TP_TRY(find_zeros(ctx, fit, plus, prec, &zeros, &zero_count));
    tp_pade_options lower;
    for (size_t j = 1; options->stability == TP_ON && j <= TP_STABILITY_STEPS; j++)
        if (tp_pade_lower_order(options, j, &lower))
            TP_TRY(test_lower_order(ctx, signal, &lower,
                                    TP_MAX(prec / 2, TP_MIN(prec, DECISION_BITS)), model));

    TP_MAG(one);
    mag_one(one);
    TP_TRY(tp_result_put_number(ctx, result, "rank", TP_INTEGER, (double)fit->rank));
    TP_TRY(tp_ref_put_lines(ctx, signal, model, options->sigma, options->bounds == TP_ON, prec,
                            result));
    if (options->heights)
        TP_TRY(tp_ref_put_heights(ctx, signal, model, prec, result));
    if (options->heights && !plus && !acb_is_zero(fit->f.Q)) {
        TP_ACB(b0);
        acb_div(b0, fit->f.P, fit->f.Q, prec);
        TP_TRY(TP_REF_PUT(ctx, result, "b0", TP_SCALAR, .complexes = b0, .scale = model->g_scale));
    }
    TP_TRY(
        TP_REF_PUT(ctx, result, "zeros", TP_VECTOR(zero_count), .complexes = zeros, .scale = one));
    TP_TRY(tp_ref_put_coefficients(ctx, "p", fit->f.P, K, !plus, result));
    return tp_ref_put_coefficients(ctx, "q", fit->f.Q, K, !plus, result);
}

/* Poles outside the unit circle have amplitudes that shrink exponentially with the order. */
slong tp_ref_pade_precision(tp_context *ctx, size_t order) {
    return tp_ref_expect_loss(ctx, order / 4);
}

tp_status tp_ref_pade(tp_context *ctx, const tp_input *input, const void *untyped,
                      tp_result *result) {
    const tp_pade_options *options = untyped;
    /* A square system has such amplitudes all the way down to the negligible. */
    if (tp_pade_rows(options, input->signal->points) == options->order)
        tp_ref_expect_loss(ctx,
                           TP_MIN(2 * options->order, (size_t)tp_ref_negligible_bits(ctx->digits)));
    tp_ref_pade_fit fit;
    return tp_ref_pade_report(ctx, input->signal, options,
                              tp_ref_pade_precision(ctx, options->order), &fit, result);
}
