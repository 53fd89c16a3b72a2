/* With V[n][k] = z_k^n, the amplitudes solve V^H V g = V^H c. */
#include "ref/input.h"
#include "ref/linear.h"
#include "ref/lines.h"
#include "ref/output.h"
#include "ref/poles.h"
#include "ref/polynomial.h"

/* g = T x, where Re(T^H G T) x = Re(T^H b). */
static tp_status solve_tied(tp_context *ctx, const acb_mat_t G, acb_srcptr b, const acb_mat_t T,
                            slong prec, acb_ptr g) {
    const slong K = acb_mat_nrows(T), n = acb_mat_ncols(T);
    TP_ACB_MAT(Th, n, K);
    TP_ACB_MAT(GT, K, n);
    TP_ACB_MAT(A, n, n);
    TP_ACBS(ctx, y, n);
    TP_ACBS(ctx, x, n);
    acb_mat_conjugate_transpose(Th, T);
    acb_mat_mul_classical(GT, G, T, prec);
    acb_mat_mul_classical(A, Th, GT, prec);
    tp_ref_apply(y, Th, b, prec);
    for (slong i = 0; i < n; i++) {
        arb_zero(acb_imagref(y + i));
        for (slong j = 0; j < n; j++)
            arb_zero(acb_imagref(acb_mat_entry(A, i, j)));
    }
    TP_TRY(tp_ref_solve_gram(ctx, A, y, prec, "the system of the amplitudes", x));
    tp_ref_apply(g, T, x, prec);
    return TP_OK;
}

tp_status tp_ref_fit_amplitudes(tp_context *ctx, const tp_signal *signal, slong prec,
                                tp_ref_model *model) {
    return tp_ref_fit_tied_amplitudes(ctx, signal, NULL, prec, model);
}

tp_status tp_ref_fit_tied_amplitudes(tp_context *ctx, const tp_signal *signal,
                                     const acb_mat_struct *T, slong prec, tp_ref_model *model) {
    TP_SCOPE(ctx);
    const size_t N = signal->points, K = model->count;
    acb_srcptr c = tp_ref_samples(ctx, signal, 0, prec);
    TP_HAVE(c);
    TP_ACBS(ctx, z_bar, K);
    TP_ACBS(ctx, projection, K);
    TP_ACBS(ctx, b, K);
    TP_ACB_MAT(gram, K, K);
    TP_ACB(x);
    tp_ref_conjugate(z_bar, model->z, K);
    for (size_t j = 0; j < K; j++)
        for (size_t k = j; k < K; k++) {
            acb_mul(x, z_bar + j, model->z + k, prec);
            tp_ref_power_sums(acb_mat_entry(gram, j, k), 1, x, N, prec);
            acb_conj(acb_mat_entry(gram, k, j), acb_mat_entry(gram, j, k));
        }
    TP_TRY(tp_ref_evaluate(ctx, c, N - 1, z_bar, K, prec, projection));

    /* An amplitude is small if its line is, however much that grows. */
    TP_MAG(length);
    tp_ref_norm2(model->residual2, c, N, prec);
    for (size_t k = 0; k < K; k++) {
        acb_get_mag(length, acb_mat_entry(gram, k, k));
        arb_get_mag_lower(model->g_scale + k, model->residual2);
        mag_div_lower(model->g_scale + k, model->g_scale + k, length);
        mag_sqrt_lower(model->g_scale + k, model->g_scale + k);
    }
    _acb_vec_set(b, projection, K);
    TP_TRY(T ? solve_tied(ctx, gram, b, T, prec, model->g)
             : tp_ref_solve_gram(ctx, gram, b, prec, "the system of the amplitudes", model->g));

    /* |c - V g|^2 = |c|^2 - Re((V^H c)^H g) */
    arb_dot(model->residual2, model->residual2, 1, (arb_srcptr)projection, 1, (arb_srcptr)model->g,
            1, 2 * K, prec);
    model->freedom = N > 2 * K ? N - 2 * K : 0;
    return TP_OK;
}

/* From the samples themselves: the square above has only half the digits of a small residual. */
tp_status tp_ref_put_residual(tp_context *ctx, const tp_signal *signal, const tp_ref_model *model,
                              slong prec, tp_result *result) {
    TP_SCOPE(ctx);
    acb_ptr r = tp_ref_samples(ctx, signal, 0, prec);
    TP_HAVE(r);
    TP_ARB(norm);
    TP_MAG(scale);
    tp_ref_largest(scale, r, signal->points);
    for (size_t k = 0; k < model->count; k++)
        tp_ref_subtract_line(r, signal->points, model->g + k, model->z + k, prec);
    tp_ref_norm2(norm, r, signal->points, prec);
    arb_sqrtpos(norm, norm, prec);
    return TP_REF_PUT(ctx, result, "residual_norm", TP_SCALAR, .reals = norm, .scale = scale);
}
