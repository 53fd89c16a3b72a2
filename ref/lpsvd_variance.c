/* The scatter of backward LPSVD to first order (Ho 1991, section 4.2.2). With w_k = conj(pole k):
 *
 *     g        the shortest (1, g_1 .. g_L) for which each sum of g_j w_k^j is 0
 *     D_k      the sum of j g_j w_k^j
 *     beta_k   row k of the pseudo-inverse of Z[i][k] = w_k^i, i < N - L, convolved with g
 *
 *     sd(d_k) = sigma |beta_k|/(a_k |D_k| dt),    sd(f_k) = sd(d_k)/(2 pi)
 *
 * where a_k is the line's amplitude at the first sample. */
#include "ref/branch.h"
#include "ref/input.h"
#include "ref/lines.h"
#include "ref/output.h"

#include <truepole/lpsvd.h>

/* For M[k][j] = w_k^(first + j), the transpose of its pseudo-inverse: conj((M M^H)^-1 M). */
static tp_status invert_powers(tp_context *ctx, acb_srcptr w, size_t first, slong prec, acb_mat_t M,
                               acb_mat_t inverse) {
    const slong K = acb_mat_nrows(M), count = acb_mat_ncols(M);
    TP_ACB_MAT(Mh, count, K);
    TP_ACB_MAT(gram, K, K);
    for (slong k = 0; k < K; k++)
        for (slong j = 0; j < count; j++)
            acb_pow_ui(acb_mat_entry(M, k, j), w + k, first + j, prec);
    acb_mat_conjugate_transpose(Mh, M);
    acb_mat_mul(gram, M, Mh, prec);
    if (!acb_mat_inv(gram, gram, prec))
        return TP_RETRY(ctx, "tell the poles apart: two lines may be aliases of each other");
    acb_mat_mul(inverse, gram, M, prec);
    acb_mat_conjugate(inverse, inverse);
    return TP_OK;
}

/* ratio[k] = |beta_k|/|D_k| */
static tp_status find_ratios(tp_context *ctx, acb_srcptr w, size_t K, size_t N, size_t L,
                             slong prec, arb_ptr ratio) {
    TP_ACB_MAT(powers, K, L);
    TP_ACB_MAT(inverse, K, L);
    TP_ACB_MAT(Zt, K, N - L);
    TP_ACB_MAT(P, K, N - L);
    TP_TRY(invert_powers(ctx, w, 1, prec, powers, inverse));
    TP_TRY(invert_powers(ctx, w, 0, prec, Zt, P));
    TP_ACBS(ctx, g, L + 1);
    TP_ACBS(ctx, weighted, L);
    TP_ACBS(ctx, beta, N);
    TP_ACB(D);
    TP_ARB(modulus);
    acb_one(g);
    for (size_t k = 0; k < K; k++)
        _acb_vec_sub(g + 1, g + 1, acb_mat_entry(inverse, k, 0), L, prec);
    _acb_poly_derivative(weighted, g, L + 1, prec);
    for (size_t k = 0; k < K; k++) {
        acb_dot(D, NULL, 0, weighted, 1, acb_mat_entry(powers, k, 0), 1, L, prec);
        acb_abs(modulus, D, prec);
        /* Arb takes the longer factor first. */
        if (N - L > L)
            _acb_poly_mullow(beta, acb_mat_entry(P, k, 0), N - L, g, L + 1, N, prec);
        else
            _acb_poly_mullow(beta, g, L + 1, acb_mat_entry(P, k, 0), N - L, N, prec);
        tp_ref_norm2(ratio + k, beta, N, prec);
        arb_sqrtpos(ratio + k, ratio + k, prec);
        arb_div(ratio + k, ratio + k, modulus, prec);
    }
    return TP_OK;
}

static bool same_parameter(const tp_lines *lines, size_t j, size_t k, tp_parameter p) {
    TP_FMPQ(x);
    TP_FMPQ(y);
    tp_ref_rational(x, &lines->parameters, TP_PARAMETERS * j + p);
    tp_ref_rational(y, &lines->parameters, TP_PARAMETERS * k + p);
    return fmpq_equal(x, y);
}

tp_status tp_ref_lpsvd_variance(tp_context *ctx, const tp_input *input, const void *untyped,
                                tp_result *result) {
    const tp_lpsvd_variance_options *options = untyped;
    const tp_lines *table = input->lines;
    const size_t K = table->count;
    const slong prec = tp_ref_precision(ctx);
    TP_ARBS(ctx, lines, (TP_PARAMETERS * K));
    TP_ACBS(ctx, w, K);
    TP_ARBS(ctx, sd, K);
    TP_ARB(dt);
    TP_ARB(t0);
    TP_ARB(sigma);
    TP_ARB(x);
    tp_ref_load(lines, &table->parameters, 0, TP_PARAMETERS * K, prec);
    tp_ref_setting(dt, table->acquisition, TP_DWELL_S, prec);
    tp_ref_setting(t0, table->acquisition, TP_BEGIN_TIME_S, prec);
    tp_ref_option(sigma, options->sigma, prec);
    for (size_t k = 0; k < K; k++) {
        tp_ref_evolution(w + k, lines + TP_PARAMETERS * k, dt, false, prec);
        for (size_t j = 0; j < k; j++)
            if (same_parameter(table, j, k, TP_FREQUENCY) &&
                same_parameter(table, j, k, TP_DAMPING))
                return TP_FAIL(ctx, TP_SINGULAR, "lines %zu and %zu have the same pole", j + 1,
                               k + 1);
    }
    tp_ref_conjugate(w, w, K);
    TP_TRY(find_ratios(ctx, w, K, options->points, options->prediction_order, prec, sd));
    for (size_t k = 0; k < K; k++) {
        arb_srcptr line = lines + TP_PARAMETERS * k;
        arb_mul(x, line + TP_DAMPING, t0, prec);
        arb_exp(x, x, prec);
        arb_mul(x, x, sigma, prec);
        arb_div(x, x, line + TP_AMPLITUDE, prec);
        arb_div(x, x, dt, prec);
        arb_abs(x, x);
        arb_mul(sd + k, sd + k, x, prec);
    }
    TP_TRY(tp_ref_put_parameters(ctx, table->acquisition, lines, NULL, K, prec, result));
    TP_TRY(TP_REF_PUT(ctx, result, "lines.sd.damping_per_s", TP_VECTOR(K), .reals = sd));
    arb_const_pi(x, prec);
    arb_mul_2exp_si(x, x, 1);
    _arb_vec_scalar_div(sd, sd, K, x, prec);
    return TP_REF_PUT(ctx, result, "lines.sd.frequency_hz", TP_VECTOR(K), .reals = sd);
}
