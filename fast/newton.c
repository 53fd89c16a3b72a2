/* The undamped stage of tp_fast_minimise. With unit columns J = Q R and curvature C, the Hessian is
 * R^T B R with B = I + R^-T C R^-1, so a step is -R^-1 B^-1 Q^T r and R is never squared. */
#include "fast/accuracy.h"
#include "fast/dense.h"
#include "fast/descent.h"

#include <math.h>
#include <string.h>

enum { MOST_STEPS = 40 };

/* Below this reciprocal condition of R, a Cholesky factor of J^T J has under six digits. */
static const double WELL_CONDITIONED = 1e-5;

typedef struct {
    double *scale, *R, *B, *y; /* over the free parameters; y = Q^T r */
    double *step;
    double rcond;
    bool curved;       /* the descent's C is set */
    bool bent, convex; /* B holds a Cholesky factor; the Hessian was not found indefinite */
} newton;

static void gather(const tp_fast_descent *d, const newton *s, const double *upper, double *out) {
    const size_t P = d->problem->parameters, n = d->n;
    for (size_t j = 0; j < n; j++)
        for (size_t i = 0; i <= j; i++)
            out[j * n + i] = out[i * n + j] =
                upper[d->free[j] * P + d->free[i]] / (s->scale[i] * s->scale[j]);
}

static void solve(size_t n, const double *upper, enum CBLAS_TRANSPOSE op, double *x) {
    cblas_dtrsv(CblasColMajor, CblasUpper, op, CblasNonUnit, n, upper, n, x, 1);
}

static void solve_right(size_t n, const double *upper, enum CBLAS_TRANSPOSE op, double *X) {
    cblas_dtrsm(CblasColMajor, CblasRight, CblasUpper, op, CblasNonUnit, n, n, 1, upper, n, X, n);
}

static double rcond_of(size_t n, const double *R) {
    double rcond;
    return LAPACKE_dtrcon(LAPACK_COL_MAJOR, '1', 'U', 'N', n, R, n, &rcond) == 0 ? rcond : 0;
}

/* From the QR factorisation of [J r]. */
static tp_status factor_jacobian(tp_context *ctx, const tp_fast_descent *d, newton *s) {
    TP_SCOPE(ctx);
    const tp_fast_least_squares *p = d->problem;
    const size_t M = p->residuals, n = d->n;
    TP_NEW(ctx, double, J, (M * (p->parameters + 1)));
    TP_NEW(ctx, double, tau, n + 1);
    TP_TRY(p->jacobian(ctx, p->model, d->x, J));
    for (size_t j = 0; j < n; j++)
        for (size_t i = 0; i < M; i++)
            J[j * M + i] = J[d->free[j] * M + i] / s->scale[j];
    memcpy(J + n * M, d->r, M * sizeof *J);
    TP_TRY(tp_fast_lapack(ctx, "dgeqrf", LAPACKE_dgeqrf(LAPACK_COL_MAJOR, M, n + 1, J, M, tau)));
    for (size_t j = 0; j < n; j++)
        memcpy(s->R + j * n, J + j * M, n * sizeof *J);
    memcpy(s->y, J + n * M, n * sizeof *J);
    s->rcond = rcond_of(n, s->R);
    return TP_OK;
}

/* Leaves an `rcond` of 0 if J is singular. */
static tp_status factor(tp_context *ctx, const tp_fast_descent *d, newton *s) {
    const size_t P = d->problem->parameters, n = d->n;
    s->rcond = 0;
    if (n > d->problem->residuals)
        return TP_OK;
    for (size_t j = 0; j < n; j++) {
        s->scale[j] = sqrt(d->A[d->free[j] * (P + 1)]);
        s->y[j] = d->g[d->free[j]] / s->scale[j];
    }
    gather(d, s, d->A, s->R);
    if (LAPACKE_dpotrf_work(LAPACK_COL_MAJOR, 'U', n, s->R, n) == 0) {
        s->rcond = rcond_of(n, s->R);
        solve(n, s->R, CblasTrans, s->y);
    }
    double least = sqrt(TP_FAST_ROUNDING);
    if (s->rcond < WELL_CONDITIONED && d->problem->jacobian) {
        TP_TRY(factor_jacobian(ctx, d, s));
        least = 10 * TP_FAST_ROUNDING;
    }
    if (!(s->rcond > least))
        s->rcond = 0;
    return TP_OK;
}

/* Column j of C is the change of J^T r along x[j], with r held. */
static tp_status difference_curvature(tp_context *ctx, tp_fast_descent *d) {
    TP_SCOPE(ctx);
    const size_t P = d->problem->parameters;
    double *A = NULL, cost;
    if (d->problem->normal)
        TP_SCRATCH(ctx, A, P * P);
    for (size_t k = 0; k < d->n; k++) {
        const size_t j = d->free[k];
        const double h = fmax(1e-8 * sqrt(d->cost / d->A[j * (P + 1)]), 1e-11 * fabs(d->x[j]));
        memcpy(d->trial, d->x, P * sizeof *d->x);
        d->trial[j] += d->x[j] + h <= d->upper[j] ? h : -h;
        TP_TRY(tp_fast_descent_cost(ctx, d, d->trial, d->trial_r, &cost));
        TP_TRY(tp_fast_descent_normal(ctx, d, d->trial, d->r, A, d->C + j * P));
        for (size_t i = 0; i < P; i++)
            d->C[j * P + i] = (d->C[j * P + i] - d->g[i]) / (d->trial[j] - d->x[j]);
    }
    return tp_fast_descent_cost(ctx, d, d->x, d->r, &d->cost);
}

/* Sets the step, and returns by how much it would move the model. */
static double set_step(const tp_fast_descent *d, newton *s) {
    const size_t n = d->n;
    if (s->curved) {
        gather(d, s, d->C, s->B);
        solve_right(n, s->R, CblasNoTrans, s->B);
        cblas_dtrsm(CblasColMajor, CblasLeft, CblasUpper, CblasTrans, CblasNonUnit, n, n, 1, s->R,
                    n, s->B, n);
        for (size_t j = 0; j < n; j++)
            s->B[j * n + j] += 1;
        s->bent = s->convex = LAPACKE_dpotrf(LAPACK_COL_MAJOR, 'U', n, s->B, n) == 0;
    }
    memcpy(s->step, s->y, n * sizeof *s->y);
    if (s->bent) {
        solve(n, s->B, CblasTrans, s->step);
        solve(n, s->B, CblasNoTrans, s->step);
    }
    const double size = cblas_dnrm2(n, s->step, 1);
    solve(n, s->R, CblasNoTrans, s->step);
    for (size_t j = 0; j < n; j++)
        s->step[j] /= -s->scale[j];
    return size;
}

/* The size of a step that rounding errors alone would cause, those of x included. */
static double rounding_level(const tp_fast_descent *d, const newton *s) {
    double level = d->problem->data_norm + sqrt(d->cost) / s->rcond;
    for (size_t j = 0; j < d->n; j++)
        level = hypot(level, s->scale[j] * d->x[d->free[j]]);
    return TP_FAST_ROUNDING * level;
}

/* A step along a curved valley may raise the cost by a little, which the next one takes back. */
static tp_status try_step(tp_context *ctx, tp_fast_descent *d, const newton *s, double ceiling,
                          bool *taken) {
    double cost;
    memcpy(d->trial, d->x, d->problem->parameters * sizeof *d->x);
    for (size_t k = 0; k < d->n; k++) {
        const size_t j = d->free[k];
        d->trial[j] = fmin(fmax(d->x[j] + s->step[k], d->lower[j]), d->upper[j]);
    }
    TP_TRY(tp_fast_descent_cost(ctx, d, d->trial, d->trial_r, &cost));
    if (!(*taken = cost <= ceiling))
        return tp_fast_descent_cost(ctx, d, d->x, d->r, &d->cost);
    tp_fast_descent_accept(d, cost);
    return TP_OK;
}

/* Ends with the factors and the step of the last point. */
static tp_status iterate(tp_context *ctx, tp_fast_descent *d, newton *s, bool *converged) {
    double previous = INFINITY, ceiling = 0;
    bool going = true;
    for (int count = 0; going; count++) {
        TP_TRY(tp_fast_descent_linearise(ctx, d));
        if (d->n == 0)
            return TP_OK;
        TP_TRY(factor(ctx, d, s));
        if (s->rcond == 0)
            return TP_OK;
        double size = set_step(d, s);
        const double level = rounding_level(d, s);
        if (!s->curved && size > level && size > previous / 4) {
            TP_TRY(difference_curvature(ctx, d));
            s->curved = true;
            size = set_step(d, s);
            previous = INFINITY;
        }
        if (count == 0)
            ceiling = d->cost * (1 + 1e-9) + 16 * (tp_fast_descent_blur(d) + level * level);
        *converged = s->convex && size <= 16 * level;
        going = count < MOST_STEPS && size < (size > level ? 2 * previous : previous / 2);
        if (going)
            TP_TRY(try_step(ctx, d, s, ceiling, &going));
        previous = size;
    }
    return TP_OK;
}

/* An error e in r moves x by R^-1 B^-1 Q^T e, and an error E in J by R^-1 B^-1 R^-T E^T r. */
static tp_status estimate(tp_context *ctx, const tp_fast_descent *d, const newton *s,
                          tp_fast_minimum *minimum) {
    const size_t P = d->problem->parameters, n = d->n;
    TP_NEW(ctx, double, W, (n * n));
    TP_NEW(ctx, double, product, (n * n));
    for (size_t j = 0; j < n; j++)
        W[j * n + j] = 1 / s->scale[j];
    solve_right(n, s->R, CblasNoTrans, W);
    if (minimum->covariance) {
        cblas_dgemm(CblasColMajor, CblasNoTrans, CblasTrans, n, n, n, 1, W, n, W, n, 0, product, n);
        for (size_t i = 0; i < n * n; i++)
            minimum->covariance[d->free[i / n] * P + d->free[i % n]] = product[i];
    }
    if (!minimum->error)
        return TP_OK;
    if (s->bent) {
        solve_right(n, s->B, CblasNoTrans, W);
        solve_right(n, s->B, CblasTrans, W);
    }
    memcpy(product, W, n * n * sizeof *W);
    solve_right(n, s->R, CblasTrans, product);
    for (size_t k = 0; k < n; k++) {
        const double moved = d->problem->data_norm * cblas_dnrm2(n, W + k, n) +
                             sqrt(d->cost) * cblas_dnrm2(n, product + k, n);
        minimum->error[d->free[k]] =
            minimum->converged
                ? fabs(s->step[k]) + TP_FAST_ROUNDING * (moved + fabs(d->x[d->free[k]]))
                : INFINITY;
    }
    return TP_OK;
}

tp_status tp_fast_descent_finish(tp_context *ctx, tp_fast_descent *d, tp_fast_minimum *minimum) {
    TP_SCOPE(ctx);
    const size_t P = d->problem->parameters;
    newton s = {.curved = d->problem->curvature != NULL, .convex = true};
    TP_SCRATCH(ctx, s.scale, P);
    TP_SCRATCH(ctx, s.R, P * P);
    TP_SCRATCH(ctx, s.B, P * P);
    TP_SCRATCH(ctx, s.y, P);
    TP_SCRATCH(ctx, s.step, P);
    TP_TRY(iterate(ctx, d, &s, &minimum->converged));
    minimum->singular = d->n > 0 && s.rcond == 0;
    for (size_t i = 0; minimum->covariance && i < P * P; i++)
        minimum->covariance[i] = minimum->singular ? NAN : 0;
    for (size_t j = 0; minimum->error && j < P; j++)
        minimum->error[j] = minimum->singular ? INFINITY : 0;
    return d->n == 0 || minimum->singular ? TP_OK : estimate(ctx, d, &s, minimum);
}
