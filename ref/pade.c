/* The fast Pade transform: G(z) = sum of c_n z^-n is matched by P/Q, in z for FPT(+) and in u = 1/z
 * for FPT(-). Multiplied by z^K, the polynomials of FPT(-) are those in z with their coefficients
 * reversed, and then either variant has the amplitudes P(z_k)/(z_k Q'(z_k)). */
#include "ref/branch.h"
#include "ref/input.h"
#include "ref/output.h"
#include "ref/pade_solve.h"
#include "ref/poles.h"
#include "ref/polynomial.h"

typedef struct {
    acb_ptr Q; /* in z */
    size_t rank, largest_cluster;
} denominator;

/* The model gets the roots of Q other than 0 as its poles. The arrays are scratch. */
static tp_status find_poles(tp_context *ctx, const tp_signal *signal,
                            const tp_pade_options *options, slong prec, denominator *found,
                            tp_ref_model *model) {
    const size_t K = options->order;
    const bool plus = options->variant == TP_PADE_PLUS;
    TP_ACBS(ctx, Q, K + 1);
    TP_ARB(residual2);
    *found = (denominator){.Q = Q};
    acb_one(Q + (plus ? 0 : K));
    TP_TRY(tp_ref_pade_solve(ctx, signal, options, prec, Q + plus, &found->rank, residual2));

    size_t low = 0, high = K;
    while (acb_is_zero(Q + low))
        low++;
    while (acb_is_zero(Q + high))
        high--;
    TP_NEW(ctx, size_t, cluster, high - low);
    TP_TRY(tp_ref_model_init(ctx, high - low, model));
    TP_TRY(tp_ref_find_roots(ctx, Q + low, high - low, prec, model->z, cluster));
    arb_set(model->residual2, residual2);
    model->freedom = tp_pade_rows(options, signal->points) - found->rank;
    for (size_t k = 0; k < model->count; k++)
        found->largest_cluster = TP_MAX(found->largest_cluster, cluster[k]);
    return TP_OK;
}

static tp_status set_amplitudes(tp_context *ctx, acb_srcptr P, acb_srcptr Q, size_t K, slong prec,
                                tp_ref_model *model) {
    TP_ACBS(ctx, slope, model->count);
    TP_MAG(size);
    TP_MAG(largest);
    TP_TRY(tp_ref_evaluate(ctx, P, K, model->z, model->count, prec, model->g));
    TP_TRY(tp_ref_evaluate_slope(ctx, Q, K, model->z, model->count, prec, slope));
    for (size_t k = 0; k < model->count; k++) {
        acb_mul(slope + k, slope + k, model->z + k, prec);
        acb_div(model->g + k, model->g + k, slope + k, prec);
        acb_get_mag_lower(size, model->g + k);
        mag_max(largest, largest, size);
    }
    for (size_t k = 0; k < model->count; k++)
        mag_set(model->g_scale + k, largest);
    return TP_OK;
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
    denominator found;
    tp_ref_model others;
    const tp_status status = find_poles(ctx, signal, lower, prec, &found, &others);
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
        distance_to_nearest(distance, model->z + k, others.z, others.count, prec);
        if (others.count > 0)
            TP_TRY(tp_ref_less(ctx, reach, distance, "whether a pole is stable", &missing));
        model->unstable[k] |= missing;
    }
    return TP_OK;
}

static tp_status put_coefficients(tp_context *ctx, const char *key, acb_ptr a, size_t K,
                                  bool reversed, tp_result *result) {
    TP_MAG(scale);
    tp_ref_largest(scale, a, K + 1);
    if (reversed)
        _acb_poly_reverse(a, a, K + 1, K + 1);
    return TP_REF_PUT(ctx, result, key, TP_VECTOR(K + 1), .complexes = a, .scale = scale);
}

tp_status tp_ref_pade(tp_context *ctx, const tp_input *input, const void *untyped,
                      tp_result *result) {
    const tp_pade_options *options = untyped;
    const tp_signal *signal = input->signal;
    /* Poles outside the unit circle have amplitudes that shrink exponentially with the order. */
    const slong prec = tp_ref_expect_loss(ctx, options->order / 4);
    const size_t K = options->order, plus = options->variant == TP_PADE_PLUS;
    denominator found;
    tp_ref_model model;
    TP_TRY(find_poles(ctx, signal, options, prec, &found, &model));
    TP_TRY(tp_pade_note_degree(ctx, options, model.count, result));
    if (found.largest_cluster > 1)
        return TP_RETRY(
            ctx, "tell the poles apart: %zu form a cluster, and a multiple pole has no amplitude",
            found.largest_cluster);

    /* P_r = sum of c_j Q_(j+r), but P_0 = 0 in FPT(+), whose zeros are those of P/z. */
    acb_srcptr c = tp_ref_samples(ctx, signal, 0, prec);
    TP_HAVE(c);
    TP_ACBS(ctx, P, K + 1);
    size_t zero_count = 0;
    for (size_t r = plus; r <= K; r++) {
        acb_dot(P + r, NULL, 0, c, 1, found.Q + r, 1, K + 1 - r, prec);
        zero_count = acb_is_zero(P + r) ? zero_count : r - plus;
    }
    TP_TRY(set_amplitudes(ctx, P, found.Q, K, prec, &model));
    TP_ACBS(ctx, zeros, zero_count);
    TP_NEW(ctx, size_t, cluster, zero_count);
    TP_TRY(tp_ref_find_roots(ctx, P + plus, zero_count, prec, zeros, cluster));
    if (zero_count > 0) {
        TP_HAVE(model.zero_distance = tp_ref_arbs(ctx, model.count));
        for (size_t k = 0; k < model.count; k++)
            distance_to_nearest(model.zero_distance + k, model.z + k, zeros, zero_count, prec);
    }
    tp_pade_options lower;
    for (size_t j = 1; options->stability == TP_ON && j <= TP_STABILITY_STEPS; j++)
        if (tp_pade_lower_order(options, j, &lower))
            TP_TRY(test_lower_order(ctx, signal, &lower, prec, &model));

    TP_MAG(one);
    mag_one(one);
    TP_TRY(tp_result_put_number(ctx, result, "rank", TP_INTEGER, (double)found.rank));
    TP_TRY(tp_ref_put_lines(ctx, signal, &model, options->sigma, options->bounds == TP_ON, prec,
                            result));
    TP_TRY(
        TP_REF_PUT(ctx, result, "zeros", TP_VECTOR(zero_count), .complexes = zeros, .scale = one));
    TP_TRY(put_coefficients(ctx, "p", P, K, !plus, result));
    return put_coefficients(ctx, "q", found.Q, K, !plus, result);
}
