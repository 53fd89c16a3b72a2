/* The search for a minimum. It works on centres, and uses radii only to see when to stop. */
#include "ref/descent.h"

#include <string.h>

enum { DEFAULT_STEPS = 500 };

/* The damping is 2^level, from 2^FIRST_LEVEL. */
enum { FIRST_LEVEL = -10, LAST_LEVEL = 100 };

static tp_status cost_at(tp_context *ctx, const tp_ref_descent *d, arb_srcptr x, arb_ptr r,
                         arb_t cost) {
    TP_SCOPE(ctx);
    const tp_ref_least_squares *p = d->problem;
    _arb_vec_zero(r, p->residuals);
    TP_TRY(p->residual(ctx, p->model, x, d->prec, r));
    arb_dot(cost, NULL, 0, r, 1, r, 1, p->residuals, d->prec);
    return TP_OK;
}

static void mirror(arb_mat_t A) {
    for (slong i = 0; i < arb_mat_nrows(A); i++)
        for (slong j = 0; j < i; j++)
            arb_set(arb_mat_entry(A, i, j), arb_mat_entry(A, j, i));
}

/* g = J(x)^T r, and A = J^T J. */
static tp_status normal_at(tp_context *ctx, const tp_ref_descent *d, arb_srcptr x, arb_mat_t A,
                           arb_ptr g) {
    TP_SCOPE(ctx);
    const tp_ref_least_squares *p = d->problem;
    const slong P = p->parameters, M = p->residuals;
    arb_mat_zero(A);
    _arb_vec_zero(g, P);
    if (p->normal) {
        TP_TRY(p->normal(ctx, p->model, x, d->r, d->prec, A, g));
    } else {
        TP_ARB_MAT(J, M, P);
        TP_TRY(p->jacobian(ctx, p->model, x, d->prec, J));
        for (slong i = 0; i < P; i++) {
            arb_dot(g + i, NULL, 0, arb_mat_entry(J, 0, i), P, d->r, 1, M, d->prec);
            for (slong j = i; j < P; j++)
                arb_dot(arb_mat_entry(A, i, j), NULL, 0, arb_mat_entry(J, 0, i), P,
                        arb_mat_entry(J, 0, j), P, M, d->prec);
        }
    }
    mirror(A);
    return TP_OK;
}

/* Row j of the curvature is the change of J^T r along x[j], with r held. */
static tp_status difference_curvature(tp_context *ctx, const tp_ref_descent *d, arb_srcptr x) {
    const slong P = d->problem->parameters;
    TP_ARBS(ctx, moved, P);
    TP_ARBS(ctx, r, d->problem->residuals);
    TP_ARB_MAT(A, P, P);
    TP_ARB(h);
    TP_ARB(cost);
    for (slong j = 0; j < P; j++) {
        arb_ptr row = arb_mat_entry(d->H, j, 0);
        arb_div(h, d->cost, arb_mat_entry(d->A, j, j), d->prec);
        if (!arb_is_finite(h) || !arb_is_positive(h))
            continue;
        arb_sqrt(h, h, d->prec);
        arb_mul_2exp_si(h, h, -d->prec / 3);
        _arb_vec_set(moved, x, P);
        arb_add(moved + j, x + j, h, 2 * d->prec);
        TP_TRY(cost_at(ctx, d, moved, r, cost));
        TP_TRY(normal_at(ctx, d, moved, A, row));
        _arb_vec_sub(row, row, d->g, P, d->prec);
        _arb_vec_scalar_div(row, row, P, h, d->prec);
    }
    return TP_OK;
}

tp_status tp_ref_descent_expand(tp_context *ctx, tp_ref_descent *d, arb_srcptr x, bool curved) {
    TP_SCOPE(ctx);
    const tp_ref_least_squares *p = d->problem;
    TP_TRY(cost_at(ctx, d, x, d->r, d->cost));
    TP_TRY(normal_at(ctx, d, x, d->A, d->g));
    arb_mat_zero(d->H);
    if (curved)
        TP_TRY(p->curvature ? p->curvature(ctx, p->model, x, d->r, d->prec, d->H)
                            : difference_curvature(ctx, d, x));
    mirror(d->H);
    arb_mat_add(d->H, d->H, d->A, d->prec);
    return TP_OK;
}

bool tp_ref_descent_held(const tp_ref_descent *d, slong j) {
    return arb_equal(d->lower + j, d->upper + j) || (d->side[j] < 0 && arb_is_positive(d->g + j)) ||
           (d->side[j] > 0 && arb_is_negative(d->g + j));
}

static void choose_free(tp_ref_descent *d) {
    d->n = 0;
    d->idle = false;
    for (slong j = 0; j < (slong)d->problem->parameters; j++) {
        if (tp_ref_descent_held(d, j))
            continue;
        if (arb_is_zero(arb_mat_entry(d->A, j, j)))
            d->idle = true;
        else
            d->free[d->n++] = j;
    }
}

void tp_ref_submatrix(arb_mat_t part, const arb_mat_t whole, const slong *index) {
    for (slong i = 0; i < arb_mat_nrows(part); i++)
        for (slong j = 0; j < arb_mat_nrows(part); j++)
            arb_set(arb_mat_entry(part, i, j), arb_mat_entry(whole, index[i], index[j]));
}

bool tp_ref_rough_cholesky(arb_mat_t L, slong prec) {
    const slong n = arb_mat_nrows(L);
    for (slong i = 0; i < n; i++) {
        arb_ptr row = arb_mat_entry(L, i, 0);
        for (slong j = 0; j <= i; j++) {
            arb_approx_dot(row + j, row + j, 1, row, 1, arb_mat_entry(L, j, 0), 1, j, prec);
            mag_zero(arb_radref(row + j));
            if (j < i)
                arb_div(row + j, row + j, arb_mat_entry(L, j, j), prec);
            else if (arb_is_finite(row + j) && arb_is_positive(row + j))
                arb_sqrt(row + j, row + j, prec);
            else
                return false;
            mag_zero(arb_radref(row + j));
        }
        _arb_vec_zero(row + i + 1, n - i - 1);
    }
    return true;
}

/* Puts a centre into the box, and returns its side. */
static int confine(const tp_ref_descent *d, slong j, arb_t x) {
    mag_zero(arb_radref(x));
    const int side = !arb_gt(x, d->lower + j) ? -1 : !arb_lt(x, d->upper + j);
    if (side)
        arb_set(x, side < 0 ? d->lower + j : d->upper + j);
    return side;
}

typedef struct {
    arb_ptr x, step, r, cost;
    int *side;
    slong *moving;
} trial;

/* (M + 2^level diag A) step = -g for the n moving parameters, given the steps of the others. */
static bool solve_moving(const tp_ref_descent *d, const arb_mat_t M, slong level, slong n,
                         trial *t) {
    TP_ARB_MAT(L, n, n);
    TP_ARB_MAT(U, n, n);
    TP_ARB_MAT(b, n, 1);
    TP_ARB(damping);
    tp_ref_submatrix(L, M, t->moving);
    for (slong i = 0; i < n; i++)
        arb_zero(t->step + t->moving[i]);
    for (slong i = 0; i < n; i++) {
        const slong j = t->moving[i];
        arb_mul_2exp_si(damping, arb_mat_entry(d->A, j, j), level);
        arb_add(arb_mat_entry(L, i, i), arb_mat_entry(L, i, i), damping, d->prec);
        arb_dot(arb_mat_entry(b, i, 0), d->g + j, 0, arb_mat_entry(M, j, 0), 1, t->step, 1,
                arb_mat_ncols(M), d->prec);
    }
    if (!tp_ref_rough_cholesky(L, d->prec))
        return false;
    arb_mat_transpose(U, L);
    arb_mat_approx_solve_tril(b, L, b, 0, d->prec);
    arb_mat_approx_solve_triu(b, U, b, 0, d->prec);
    for (slong i = 0; i < n; i++)
        arf_neg(arb_midref(t->step + t->moving[i]), arb_midref(arb_mat_entry(b, i, 0)));
    return true;
}

/* A parameter that would leave the box stops on its wall, and the others are solved for again. */
static bool propose(const tp_ref_descent *d, const arb_mat_t M, slong level, trial *t) {
    for (size_t j = 0; j < d->problem->parameters; j++) {
        arb_set(t->x + j, d->x + j);
        arb_zero(t->step + j);
        t->side[j] = d->side[j];
        t->moving[j] = d->free[j];
    }
    for (slong n = d->n, before = 0; n > 0 && n != before;) {
        if (!solve_moving(d, M, level, n, t))
            return false;
        before = n;
        n = 0;
        for (slong i = 0; i < before; i++) {
            const slong j = t->moving[i];
            arb_add(t->x + j, d->x + j, t->step + j, d->prec);
            t->side[j] = confine(d, j, t->x + j);
            arb_sub(t->step + j, t->x + j, d->x + j, d->prec);
            if (!t->side[j])
                t->moving[n++] = j;
        }
    }
    return true;
}

/* Lower, or the same within the rounding of the present cost. */
static bool is_no_higher(const arb_t cost, const arb_t present) {
    TP_ARB(ceiling);
    TP_ARB(centre);
    arb_set(ceiling, present);
    mag_mul_2exp_si(arb_radref(ceiling), arb_radref(ceiling), 2);
    arb_get_mid_arb(centre, cost);
    return arb_is_finite(cost) && !arb_gt(centre, ceiling);
}

/* Raises the damping until the cost at the trial point is no higher. J^T J steers
 * while the damping is high, and wherever the Hessian is not positive definite. */
static tp_status find_step(tp_context *ctx, const tp_ref_descent *d, slong *level, trial *t) {
    for (slong rise = 2; *level < LAST_LEVEL; *level += TP_MAX(rise, -*level / 4), rise++) {
        if (!(*level < FIRST_LEVEL && propose(d, d->H, *level, t)) && !propose(d, d->A, *level, t))
            continue;
        TP_TRY(cost_at(ctx, d, t->x, t->r, t->cost));
        if (is_no_higher(t->cost, d->cost))
            return TP_OK;
    }
    return TP_RETRY(ctx, "find a step that lowers the residual");
}

/* The largest change that the step of one parameter makes in the model, squared. */
static void step_size(const tp_ref_descent *d, const trial *t, mag_t size) {
    TP_MAG(change);
    TP_MAG(weight);
    mag_zero(size);
    for (slong i = 0; i < d->n; i++) {
        const slong j = d->free[i];
        arf_get_mag(change, arb_midref(t->step + j));
        arb_get_mag(weight, arb_mat_entry(d->A, j, j));
        mag_mul(change, change, change);
        mag_mul(change, change, weight);
        mag_max(size, size, change);
    }
}

static bool is_stationary(const tp_ref_descent *d) {
    for (slong i = 0; i < d->n; i++)
        if (!arb_contains_zero(d->g + d->free[i]))
            return false;
    return true;
}

static tp_status new_trial(tp_context *ctx, const tp_ref_least_squares *p, trial *t) {
    *t = (trial){tp_ref_arbs(ctx, p->parameters), tp_ref_arbs(ctx, p->parameters),
                 tp_ref_arbs(ctx, p->residuals), tp_ref_arbs(ctx, 1)};
    TP_HAVE(t->x && t->step && t->r && t->cost);
    TP_SCRATCH(ctx, t->side, p->parameters);
    TP_SCRATCH(ctx, t->moving, p->parameters);
    return TP_OK;
}

tp_status tp_ref_descend(tp_context *ctx, tp_ref_descent *d) {
    TP_SCOPE(ctx);
    const slong P = d->problem->parameters;
    const size_t limit = d->problem->max_steps ? d->problem->max_steps : DEFAULT_STEPS;
    trial t;
    TP_TRY(new_trial(ctx, d->problem, &t));
    TP_MAG(size);
    TP_MAG(previous);
    mag_inf(previous);
    for (slong j = 0; j < P; j++)
        d->side[j] = confine(d, j, d->x + j);
    slong level = FIRST_LEVEL, drop = 3;
    for (size_t steps = 0; steps < limit; steps++) {
        TP_TRY(tp_progress(ctx, "least squares", (double)steps / (double)limit));
        TP_TRY(tp_ref_descent_expand(ctx, d, d->x, d->problem->curvature || level < FIRST_LEVEL));
        if (!arb_is_finite(d->cost))
            return TP_FAIL(ctx, TP_NOT_CONVERGED, "the model is not finite at the starting values");
        choose_free(d);
        if (is_stationary(d))
            return TP_OK;
        const slong offered = level;
        TP_TRY(find_step(ctx, d, &level, &t));
        step_size(d, &t, size);
        const bool flat = arb_overlaps(t.cost, d->cost);
        if (flat && mag_cmp(size, previous) >= 0)
            return TP_OK;
        if (flat && offered == -d->prec)
            mag_mul_2exp_si(previous, size, -2);
        _arb_vec_set(d->x, t.x, P);
        memcpy(d->side, t.side, P * sizeof *d->side);
        /* Each success in a row lowers the damping faster, until it has no effect. */
        drop = level == offered ? TP_MIN(2 * drop, d->prec) : 1;
        level = flat ? -d->prec : TP_MAX(level - drop, -d->prec);
    }
    return TP_FAIL(ctx, TP_NOT_CONVERGED, "the least-squares fit has not settled after %zu steps",
                   limit);
}
