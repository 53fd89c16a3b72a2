/* The prediction polynomial. Nothing here needs single singular vectors, which are not unique where
 * values coincide: only an orthonormal basis U of the dominant subspace, and W = A^H U. */
#include "ref/input.h"
#include "ref/linear.h"
#include "ref/lpsvd.h"

/* How many values lie above the threshold: of twice as many each time, until some do not. */
static tp_status count_above(tp_context *ctx, const tp_ref_hankel *A, const tp_lp_shape *shape,
                             const tp_lpsvd_options *options, slong prec, size_t *count) {
    TP_ARB(square);
    tp_ref_option(square, options->sv_threshold, prec);
    arb_sqr(square, square, prec);
    size_t trial = 0;
    for (*count = 0; *count == trial && trial < shape->most;) {
        TP_SCOPE(ctx);
        tp_ref_subspace found;
        trial = tp_lp_next_trial(shape, trial);
        TP_TRY(tp_ref_dominant_subspace(ctx, A, trial, options->rcond, prec, &found));
        *count = 0;
        for (size_t m = 0; m < found.rank; m++) {
            bool above;
            TP_TRY(tp_ref_less(ctx, square, found.squares + m,
                               "whether a singular value is above the threshold", &above));
            *count += above;
        }
    }
    return *count > 0 ? TP_OK : tp_lp_nothing_above_threshold(ctx, options);
}

/* R = X sqrt(centres) X^H is positive semidefinite, and D = sqrt(T) - R solves
 * sqrt(T) D + D R = T - R^2. So |D| <= |T - R^2|/(least eigenvalue of sqrt(T)). */
static tp_status square_root(tp_context *ctx, const acb_mat_t T, slong prec, acb_mat_t R) {
    const slong K = acb_mat_nrows(T);
    tp_ref_eigen eigen;
    TP_TRY(tp_ref_hermitian_eigen(ctx, T, prec, &eigen));
    TP_ACB_MAT(F, K, K);
    TP_ARB(root);
    TP_MAG(error);
    TP_MAG(least);
    acb_mat_conjugate_transpose(F, eigen.X);
    for (slong m = 0; m < K; m++) {
        arb_root_ui(root, eigen.centres + m, 4, prec);
        _acb_vec_scalar_mul_arb(acb_mat_entry(F, m, 0), acb_mat_entry(F, m, 0), K, root, prec);
    }
    tp_ref_adjoint_mul(R, F, F, prec);
    acb_mat_sqr(F, R, prec);
    acb_mat_sub(F, T, F, prec);
    acb_mat_bound_frobenius_norm(error, F);
    arb_get_mag_lower(least, eigen.values + K - 1);
    mag_sqrt_lower(least, least);
    mag_div(error, error, least);
    acb_mat_add_error_mag(R, error);
    return TP_OK;
}

/* Turns the eigenvalues s^2 of T into s t, with t the corrected singular value. */
static tp_status correct(tp_context *ctx, const tp_ref_hankel *A, const tp_ref_subspace *subspace,
                         tp_sv_correction correction, slong prec, acb_mat_t T) {
    TP_SCOPE(ctx);
    const size_t K = subspace->rank, p = TP_MIN(A->rows, A->columns);
    if (correction == TP_CORRECTION_NONE || p == K)
        return TP_OK;
    TP_ARB(sum);
    TP_ARB(s);
    TP_ACB_MAT(factor, K, K);
    if (correction == TP_CORRECTION_POWER) {
        tp_ref_hankel_norm2(sum, A, prec);
        for (size_t m = 0; m < K; m++)
            arb_sub(sum, sum, subspace->squares + m, prec);
        acb_mat_one(factor);
    } else {
        tp_ref_eigen all;
        TP_TRY(tp_ref_hankel_eigen(ctx, A, prec, &all));
        for (size_t m = K; m < p; m++) {
            arb_sqrtpos(s, all.values + m, prec);
            arb_add(sum, sum, s, prec);
        }
        TP_TRY(square_root(ctx, T, prec, factor));
    }
    arb_div_si(sum, sum, -(slong)(p - K), prec);
    acb_mat_scalar_addmul_arb(T, factor, sum, prec);
    return TP_OK;
}

/* x = -sum of v_m (u_m^H b)/t_m = -W T^-1 U^H b, with T = W^H W corrected. */
static tp_status solve_truncated(tp_context *ctx, const tp_ref_hankel *A, size_t rhs_first,
                                 const tp_lpsvd_options *options, slong prec,
                                 tp_ref_predictor *predictor) {
    TP_SCOPE(ctx);
    const tp_ref_subspace *subspace = &predictor->subspace;
    const size_t K = subspace->rank, L = predictor->degree;
    acb_srcptr b = tp_ref_samples(ctx, A->signal, rhs_first, prec);
    TP_HAVE(b);
    TP_ACB_MAT(T, K, K);
    TP_ACB_MAT(Uh, K, A->rows);
    TP_ACBS(ctx, projection, K);
    TP_ACBS(ctx, y, K);
    TP_ACBS(ctx, x, L);
    tp_ref_adjoint_mul(T, subspace->W, subspace->W, prec);
    TP_TRY(correct(ctx, A, subspace, options->sv_correction, prec, T));
    acb_mat_conjugate_transpose(Uh, subspace->U);
    tp_ref_apply(projection, Uh, b, prec);
    TP_TRY(tp_ref_solve_gram(ctx, T, projection, prec, "the prediction equations", y));
    _acb_vec_neg(y, y, K);
    tp_ref_apply(x, subspace->W, y, prec);
    for (size_t k = 0; k < L; k++)
        if (options->direction == TP_BACKWARD)
            acb_conj(predictor->a + k, x + L - 1 - k);
        else
            acb_set(predictor->a + k, x + k);
    return TP_OK;
}

/* With w^H the last row of U, conj(a) = (e_L - U w)/(1 - |w|^2). */
static tp_status solve_homogeneous(tp_context *ctx, slong prec, tp_ref_predictor *predictor) {
    TP_SCOPE(ctx);
    const size_t K = predictor->subspace.rank, L = predictor->degree;
    acb_ptr a = predictor->a;
    TP_ACBS(ctx, w, K);
    TP_ARB(divisor);
    tp_ref_conjugate(w, acb_mat_entry(predictor->subspace.U, L, 0), K);
    tp_ref_norm2(divisor, w, K, prec);
    arb_sub_ui(divisor, divisor, 1, prec);
    if (!arb_is_negative(divisor))
        return TP_RETRY(ctx, "find a noise vector with a leading coefficient: the last sample "
                             "alone may carry a component");
    tp_ref_apply(a, predictor->subspace.U, w, prec);
    tp_ref_conjugate(a, a, L);
    _acb_vec_scalar_div_arb(a, a, L, divisor, prec);
    return TP_OK;
}

static tp_status find_subspace(tp_context *ctx, const tp_ref_hankel *A, const tp_lp_shape *shape,
                               const tp_lpsvd_options *options, slong prec,
                               tp_ref_subspace *subspace) {
    size_t order = options->order;
    if (_acb_vec_is_zero(A->c, A->rows + A->columns - 1))
        return tp_lp_zero_matrix(ctx);
    if (options->sv_threshold > 0)
        TP_TRY(count_above(ctx, A, shape, options, prec, &order));
    return tp_ref_dominant_subspace(ctx, A, order, options->rcond, prec, subspace);
}

tp_status tp_ref_predict(tp_context *ctx, const tp_signal *signal, const tp_lpsvd_options *options,
                         slong prec, tp_ref_predictor *predictor) {
    tp_lpsvd_options used = *options;
    tp_lp_shape shape;
    tp_ref_hankel A;
    for (;; used.order = used.prediction_order = predictor->subspace.rank) {
        shape = tp_lp_shape_of(&used, signal->points);
        TP_TRY(tp_ref_hankel_init(ctx, signal, shape.first, shape.rows, shape.columns, prec, &A));
        TP_TRY(find_subspace(ctx, &A, &shape, &used, prec, &predictor->subspace));
        if (!tp_lp_keeps_all_roots(options) || predictor->subspace.rank == used.order)
            break;
    }
    predictor->degree = used.prediction_order;
    TP_HAVE(predictor->a = tp_ref_acbs(ctx, predictor->degree + 1));
    TP_TRY(tp_lp_is_homogeneous(options)
               ? solve_homogeneous(ctx, prec, predictor)
               : solve_truncated(ctx, &A, shape.rhs_first, options, prec, predictor));
    acb_one(predictor->a + predictor->degree);
    return TP_OK;
}
