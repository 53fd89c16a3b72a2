/* Coil i receives g[i] x and noise of variance v[i]. The weights are (g[i]/v[i])/sum |g|^2/v. */
#include "ref/coils.h"

#include "ref/branch.h"
#include "ref/hermitian.h"
#include "ref/input.h"
#include "ref/linear.h"
#include "ref/modulate.h"

tp_status tp_ref_load_coils(tp_context *ctx, const tp_input *input, slong prec,
                            tp_ref_coil_set *coils) {
    const size_t C = tp_coil_count(input), N = input->signal->points;
    *coils =
        (tp_ref_coil_set){C, N, tp_ref_acbs(ctx, C * N), tp_ref_acbs(ctx, C), tp_ref_acbs(ctx, C)};
    TP_HAVE(coils->x && coils->gains && coils->weights);
    for (size_t i = 0; i < C; i++) {
        tp_ref_load((arb_ptr)(coils->x + i * N), &tp_coil(input, i)->samples, 0, 2 * N, prec);
        acb_one(coils->gains + i);
        acb_one(coils->weights + i);
    }
    return TP_OK;
}

/* G[i][j] is the sum of x[i] conj(x[j]). */
static tp_status find_gram(tp_context *ctx, const tp_ref_coil_set *coils, slong prec, acb_mat_t G) {
    const size_t C = coils->count, N = coils->points;
    TP_ACBS(ctx, conjugate, N);
    for (size_t j = 0; j < C; j++) {
        tp_ref_conjugate(conjugate, coils->x + j * N, N);
        for (size_t i = 0; i < C; i++)
            acb_dot(acb_mat_entry(G, i, j), NULL, 0, coils->x + i * N, 1, conjugate, 1, N, prec);
    }
    return TP_OK;
}

/* The least |R g| with R = G/tr G - I and a sum of 1: R^2 g + lambda (1, .., 1) = 0. With the
 * border the system stays regular for noise-free coils, where R is singular. */
static tp_status gains_summing_to_one(tp_context *ctx, slong prec, tp_ref_coil_set *coils) {
    const size_t C = coils->count;
    TP_ACB_MAT(R, C, C);
    TP_ACB_MAT(A, C + 1, C + 1);
    TP_ACBS(ctx, right, C + 1);
    TP_ACBS(ctx, solution, C + 1);
    TP_ACB(trace);
    TP_TRY(find_gram(ctx, coils, prec, R));
    acb_mat_trace(trace, R, prec);
    acb_mat_scalar_div_acb(R, R, trace, prec);
    for (size_t i = 0; i < C; i++)
        acb_sub_ui(acb_mat_entry(R, i, i), acb_mat_entry(R, i, i), 1, prec);
    acb_mat_sqr(R, R, prec);
    for (size_t i = 0; i < C; i++) {
        _acb_vec_set(acb_mat_entry(A, i, 0), acb_mat_entry(R, i, 0), C);
        acb_one(acb_mat_entry(A, i, C));
        acb_one(acb_mat_entry(A, C, i));
    }
    acb_one(right + C);
    TP_TRY(tp_ref_solve(ctx, A, right, prec, "the gains of coils that may cancel", solution));
    _acb_vec_set(coils->gains, solution, C);
    return TP_OK;
}

/* g[i] = sqrt(v[i]) u[i], with u the dominant eigenvector of G[i][j]/sqrt(v[i] v[j]). */
static tp_status whitened_gains(tp_context *ctx, arb_srcptr variances, size_t strongest, slong prec,
                                tp_ref_coil_set *coils) {
    const size_t C = coils->count;
    TP_ACB_MAT(G, C, C);
    TP_ACB_MAT(u, C, 1);
    TP_ARBS(ctx, noise, C);
    TP_ACB(unit);
    TP_TRY(find_gram(ctx, coils, prec, G));
    for (size_t i = 0; i < C; i++) {
        arb_sqrt(noise + i, variances + i, prec);
        for (size_t j = 0; j < C && !arb_is_zero(noise + i); j++) {
            acb_div_arb(acb_mat_entry(G, i, j), acb_mat_entry(G, i, j), noise + i, prec);
            acb_div_arb(acb_mat_entry(G, j, i), acb_mat_entry(G, j, i), noise + i, prec);
        }
    }
    tp_ref_eigen eigen;
    TP_TRY(tp_ref_hermitian_eigen(ctx, G, prec, &eigen));
    TP_TRY(tp_ref_eigen_span(ctx, &eigen, 0, prec, u));
    for (size_t i = 0; i < C; i++)
        acb_mul_arb(coils->gains + i, acb_mat_entry(u, i, 0), noise + i, prec);
    acb_set(unit, coils->gains + strongest);
    if (acb_contains_zero(unit))
        return TP_RETRY(ctx, "find a signal that the coils have in common");
    _acb_vec_scalar_div(coils->gains, coils->gains, C, unit, prec);
    acb_one(coils->gains + strongest);
    return TP_OK;
}

tp_status tp_ref_weigh_coils(tp_context *ctx, const tp_input *input, tp_gain_rule rule,
                             size_t noise_start, slong prec, tp_ref_coil_set *coils,
                             tp_result *result) {
    const size_t C = coils->count, tail = tp_coil_points(input) - noise_start;
    TP_ARBS(ctx, variances, C);
    TP_ARB(total);
    TP_ARB(term);
    for (size_t i = 0; i < C; i++) {
        tp_ref_norm2(variances + i, coils->x + i * coils->points + noise_start, tail, prec);
        arb_div_ui(variances + i, variances + i, tail, prec);
    }
    if (rule == TP_GAINS_SUM)
        TP_TRY(gains_summing_to_one(ctx, prec, coils));
    if (rule == TP_GAINS_STRONGEST)
        TP_TRY(whitened_gains(ctx, variances, tp_strongest_coil(input, noise_start), prec, coils));
    for (size_t i = 0; i < C; i++) {
        acb_zero(coils->weights + i);
        if (arb_is_zero(variances + i))
            continue; /* a coil of zeros takes no part */
        acb_div_arb(coils->weights + i, coils->gains + i, variances + i, prec);
        tp_ref_abs2(term, coils->gains + i, prec);
        arb_div(term, term, variances + i, prec);
        arb_add(total, total, term, prec);
    }
    _acb_vec_scalar_div_arb(coils->weights, coils->weights, C, total, prec);
    TP_TRY(tp_ref_put_complexes(ctx, "coils.gain", TP_VECTOR(C), coils->gains, result));
    TP_TRY(TP_REF_PUT(ctx, result, "coils.noise_variance", TP_VECTOR(C), .reals = variances));
    TP_TRY(tp_ref_put_complexes(ctx, "coils.weight", TP_VECTOR(C), coils->weights, result));
    return rule == TP_GAINS_SUM ? tp_check_gain_sum(ctx, input, result) : TP_OK;
}

acb_ptr tp_ref_sum_coils(tp_context *ctx, const tp_ref_coil_set *coils, slong prec) {
    acb_ptr sum = tp_ref_acbs(ctx, coils->points);
    TP_ACB(weight);
    for (size_t i = 0; sum && i < coils->count; i++) {
        acb_conj(weight, coils->weights + i);
        _acb_vec_scalar_addmul(sum, coils->x + i * coils->points, coils->points, weight, prec);
    }
    return sum;
}

tp_status tp_ref_coils(tp_context *ctx, const tp_input *input, const void *untyped,
                       tp_result *result) {
    const tp_coils_options *options = untyped;
    const slong prec = tp_ref_sample_precision(ctx);
    tp_ref_coil_set coils;
    TP_TRY(tp_ref_load_coils(ctx, input, prec, &coils));
    TP_TRY(
        tp_ref_weigh_coils(ctx, input, options->gains, options->noise_start, prec, &coils, result));
    acb_srcptr sum = tp_ref_sum_coils(ctx, &coils, prec);
    TP_HAVE(sum);
    return tp_ref_put_processed(ctx, sum, coils.points, NULL, result);
}
