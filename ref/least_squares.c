/* The proof that a minimum lies near the point x that the search has found.
 *
 * Take W with W^T H W close to I, and the points x + W u with |u| <= 8 |W^T g|. Krawczyk's test
 * is |I - W^T H W| <= 1/2 for every Hessian H over them. Half the cost then rises by at least
 * |u|^2/4 - |W^T g| |u|, which is positive on the rim. So its least value within the bounds is
 * taken inside, and at one point only, since H is positive definite. Parameters that are held on a
 * bound stay out of this: their gradients must point outwards over all those points. */
#include "core/result.h"
#include "ref/descent.h"

/* Wt = W^T = L^-1, for H close to L L^T. */
static tp_status whiten(tp_context *ctx, const tp_ref_descent *d, const arb_mat_t H, arb_mat_t Wt) {
    TP_ARB_MAT(L, d->n, d->n);
    tp_ref_submatrix(L, H, d->free);
    if (!tp_ref_rough_cholesky(L, d->prec))
        return TP_RETRY(ctx, "show that the fit ends on a strict minimum: its parameters may not "
                             "all be determined");
    arb_mat_one(Wt);
    arb_mat_approx_solve_tril(Wt, L, Wt, 0, d->prec);
    arb_mat_get_mid(Wt, Wt);
    return TP_OK;
}

/* Wt H Wt^T over the free parameters. */
static void transform(const tp_ref_descent *d, const arb_mat_t H, const arb_mat_t Wt,
                      arb_mat_t result) {
    TP_ARB_MAT(half, d->n, d->n);
    tp_ref_submatrix(result, H, d->free);
    for (int pass = 0; pass < 2; pass++) {
        for (slong i = 0; i < d->n; i++)
            for (slong j = 0; j < d->n; j++)
                arb_dot(arb_mat_entry(half, j, i), NULL, 0, arb_mat_entry(Wt, i, 0), 1,
                        arb_mat_entry(result, 0, j), d->n, i + 1, d->prec);
        arb_mat_set(result, half);
    }
}

/* A box around all x + W u. */
static void surround(const tp_ref_descent *d, const arb_mat_t Wt, arb_ptr box) {
    TP_ARB_MAT(g, d->n, 1);
    TP_ARB(square);
    TP_MAG(reach);
    TP_MAG(radius);
    for (slong i = 0; i < d->n; i++)
        arb_set(arb_mat_entry(g, i, 0), d->g + d->free[i]);
    arb_mat_mul_classical(g, Wt, g, d->prec);
    arb_mat_bound_frobenius_norm(reach, g);
    mag_mul_2exp_si(reach, reach, 3);
    _arb_vec_set(box, d->x, d->problem->parameters);
    for (slong i = 0; i < d->n; i++) {
        arb_dot(square, NULL, 0, arb_mat_entry(Wt, 0, i), d->n, arb_mat_entry(Wt, 0, i), d->n, d->n,
                MAG_BITS);
        arb_get_mag(radius, square);
        mag_sqrt(radius, radius);
        mag_mul(radius, radius, reach);
        arb_add_error_mag(box + d->free[i], radius);
    }
}

static bool is_free(const tp_ref_descent *d, slong j) {
    for (slong i = 0; i < d->n; i++)
        if (d->free[i] == j)
            return true;
    return false;
}

/* Frees each parameter that a bound holds at x but perhaps not over the box. False if none. */
static bool release_doubtful(tp_ref_descent *d) {
    const slong before = d->n;
    for (slong j = 0; j < (slong)d->problem->parameters; j++)
        if (!is_free(d, j) && !tp_ref_descent_held(d, j))
            d->free[d->n++] = j;
    return d->n > before;
}

/* Leaves the expansion over the box. */
static tp_status prove(tp_context *ctx, tp_ref_descent *d, arb_ptr box) {
    for (;;) {
        TP_ARB_MAT(Wt, d->n, d->n);
        TP_ARB_MAT(defect, d->n, d->n);
        TP_MAG(norm);
        TP_TRY(whiten(ctx, d, d->H, Wt));
        surround(d, Wt, box);
        TP_TRY(tp_ref_descent_expand(ctx, d, box, true));
        transform(d, d->H, Wt, defect);
        for (slong i = 0; i < d->n; i++)
            arb_sub_ui(arb_mat_entry(defect, i, i), arb_mat_entry(defect, i, i), 1, d->prec);
        arb_mat_bound_frobenius_norm(norm, defect);
        if (mag_cmp_2exp_si(norm, -1) > 0)
            return TP_RETRY(ctx, "prove that the fit ends on a minimum");
        if (!release_doubtful(d))
            return TP_OK;
        TP_TRY(tp_ref_descent_expand(ctx, d, d->x, true));
    }
}

/* Searches again from the start, with three quarters of the bits. `box` comes as that start. */
static tp_status agree(tp_context *ctx, tp_ref_descent *d, arb_ptr box) {
    const slong P = d->problem->parameters;
    tp_ref_descent coarse = *d;
    coarse.prec = TP_MAX(d->prec / 4 * 3, 2);
    coarse.x = box;
    TP_SCRATCH(ctx, coarse.side, P);
    TP_SCRATCH(ctx, coarse.free, P);
    TP_TRY(tp_ref_descend(ctx, &coarse));
    TP_ARB(distance);
    for (slong j = 0; j < P; j++) {
        arb_sub(distance, box + j, d->x + j, d->prec);
        arb_set(box + j, d->x + j);
        if (is_free(d, j) || (d->side[j] && coarse.side[j] != d->side[j]))
            arb_add_error(box + j, distance);
    }
    return tp_ref_descent_expand(ctx, d, box, false);
}

/* (J^T J)^-1 = W (W^T J^T J W)^-1 W^T, in which the inverse is well conditioned. */
static tp_status set_covariance(tp_context *ctx, const tp_ref_descent *d, arb_mat_t covariance) {
    TP_ARB_MAT(Wt, d->n, d->n);
    TP_ARB_MAT(W, d->n, d->n);
    TP_ARB_MAT(C, d->n, d->n);
    TP_TRY(whiten(ctx, d, d->A, Wt));
    transform(d, d->A, Wt, C);
    if (!arb_mat_solve(C, C, Wt, d->prec))
        return TP_RETRY(ctx, "prove the Fisher matrix regular");
    arb_mat_transpose(W, Wt);
    arb_mat_mul_classical(C, W, C, d->prec);
    arb_mat_zero(covariance);
    for (slong i = 0; i < d->n; i++)
        for (slong j = 0; j < d->n; j++)
            arb_set(arb_mat_entry(covariance, d->free[i], d->free[j]), arb_mat_entry(C, i, j));
    return TP_OK;
}

static tp_status start(tp_context *ctx, arb_srcptr x, tp_ref_descent *d) {
    const tp_ref_least_squares *p = d->problem;
    const slong P = p->parameters;
    TP_HAVE(d->lower = tp_ref_arbs(ctx, P));
    TP_HAVE(d->upper = tp_ref_arbs(ctx, P));
    TP_HAVE(d->x = tp_ref_arbs(ctx, P));
    TP_HAVE(d->g = tp_ref_arbs(ctx, P));
    TP_HAVE(d->r = tp_ref_arbs(ctx, p->residuals));
    TP_HAVE(d->cost = tp_ref_arbs(ctx, 1));
    TP_SCRATCH(ctx, d->side, P);
    TP_SCRATCH(ctx, d->free, P);
    _arb_vec_set(d->x, x, P);
    for (slong j = 0; j < P; j++) {
        arb_neg_inf(d->lower + j);
        arb_pos_inf(d->upper + j);
        if (p->lower && arb_is_finite(p->lower + j))
            arb_set(d->lower + j, p->lower + j);
        if (p->upper && arb_is_finite(p->upper + j))
            arb_set(d->upper + j, p->upper + j);
    }
    return TP_OK;
}

tp_status tp_ref_minimise(tp_context *ctx, const tp_ref_least_squares *problem, slong prec,
                          tp_ref_minimum *minimum, tp_result *result) {
    TP_SCOPE(ctx);
    const slong P = problem->parameters;
    TP_ARB_MAT(A, P, P);
    TP_ARB_MAT(H, P, P);
    tp_ref_descent d = {.problem = problem, .prec = prec, .A = A, .H = H};
    TP_TRY(start(ctx, minimum->x, &d));
    TP_TRY(tp_ref_descend(ctx, &d));
    minimum->proved = problem->curvature && !d.idle;
    TP_TRY(minimum->proved ? prove(ctx, &d, minimum->x) : agree(ctx, &d, minimum->x));
    if (result && !minimum->proved)
        result->proved = false;
    for (slong j = 0; minimum->side && j < P; j++)
        minimum->side[j] = is_free(&d, j) ? 0 : d.side[j];
    if (minimum->residual)
        _arb_vec_set(minimum->residual, d.r, problem->residuals);
    return minimum->covariance ? set_covariance(ctx, &d, minimum->covariance) : TP_OK;
}
