#include "fast/descent.h"

#include "fast/accuracy.h"
#include "fast/dense.h"

#include <math.h>
#include <string.h>

tp_status tp_fast_descent_cost(tp_context *ctx, const tp_fast_descent *d, const double *x,
                               double *r, double *cost) {
    TP_SCOPE(ctx);
    const tp_fast_least_squares *p = d->problem;
    memset(r, 0, p->residuals * sizeof *r);
    TP_TRY(p->residual(ctx, p->model, x, r));
    *cost = tp_fast_worse(cblas_ddot(p->residuals, r, 1, r, 1), 0);
    return TP_OK;
}

tp_status tp_fast_descent_normal(tp_context *ctx, const tp_fast_descent *d, const double *x,
                                 const double *r, double *A, double *g) {
    TP_SCOPE(ctx);
    const tp_fast_least_squares *p = d->problem;
    const size_t P = p->parameters, M = p->residuals;
    if (p->normal) {
        memset(A, 0, P * P * sizeof *A);
        memset(g, 0, P * sizeof *g);
        return p->normal(ctx, p->model, x, r, A, g);
    }
    memset(d->J, 0, M * P * sizeof *d->J);
    TP_TRY(p->jacobian(ctx, p->model, x, d->J));
    cblas_dgemv(CblasColMajor, CblasTrans, M, P, 1, d->J, M, r, 1, 0, g, 1);
    if (A)
        cblas_dsyrk(CblasColMajor, CblasUpper, CblasTrans, P, M, 1, d->J, M, 0, A, P);
    return TP_OK;
}

tp_status tp_fast_descent_linearise(tp_context *ctx, tp_fast_descent *d) {
    TP_SCOPE(ctx);
    const tp_fast_least_squares *p = d->problem;
    const size_t P = p->parameters;
    TP_TRY(tp_fast_descent_normal(ctx, d, d->x, d->r, d->A, d->g));
    d->n = 0;
    for (size_t j = 0; j < P; j++) {
        const bool held =
            (d->x[j] <= d->lower[j] && d->g[j] >= 0) || (d->x[j] >= d->upper[j] && d->g[j] <= 0);
        if (!held && isnormal(d->A[j * P + j]))
            d->free[d->n++] = j;
    }
    if (!p->curvature)
        return TP_OK;
    memset(d->C, 0, P * P * sizeof *d->C);
    return p->curvature(ctx, p->model, d->x, d->r, d->C);
}

void tp_fast_descent_accept(tp_fast_descent *d, double cost) {
    memcpy(d->x, d->trial, d->problem->parameters * sizeof *d->x);
    memcpy(d->r, d->trial_r, d->problem->residuals * sizeof *d->r);
    d->cost = cost;
    d->steps++;
}

double tp_fast_descent_blur(const tp_fast_descent *d) {
    const double norm = sqrt(d->cost), rounding = TP_FAST_ROUNDING * (d->problem->data_norm + norm);
    return rounding * (2 * norm + rounding);
}
