/* The damped stage. The damping follows Nielsen (1999), and the choice between J^T J and the whole
 * Hessian follows Dennis, Gay and Welsch (1981): whichever foretold the last step better. */
#include "fast/dense.h"
#include "fast/descent.h"

#include <math.h>
#include <string.h>

enum { DEFAULT_STEPS = 500 };
static const double FIRST_DAMPING = 1e-3, LEAST_DAMPING = 1e-15, MOST_DAMPING = 1e12;

typedef struct {
    double damping;
    bool newton;   /* whether C is added to A */
    double *scale; /* the largest length that each column has had lately */
    double *step, *matrix, *work;
    size_t *moving;
} stepper;

/* Solves for the moving parameters, given the steps of the others. */
static bool solve_moving(const tp_fast_descent *d, stepper *s, size_t n, bool others_move) {
    const size_t P = d->problem->parameters;
    double *b = s->work, *pull = s->work + P;
    memcpy(pull, d->g, P * sizeof *pull);
    for (size_t j = 0; j < n; j++)
        s->step[s->moving[j]] = 0;
    for (int term = 0; others_move && term <= s->newton; term++)
        cblas_dsymv(CblasColMajor, CblasUpper, P, 1, term ? d->C : d->A, P, s->step, 1, 1, pull, 1);
    for (size_t j = 0; j < n; j++)
        b[j] = 1 / s->scale[s->moving[j]];
    for (size_t j = 0; j < n; j++) {
        const double *A = d->A + s->moving[j] * P, *C = d->C + s->moving[j] * P;
        for (size_t i = 0; i <= j; i++)
            s->matrix[j * n + i] =
                (A[s->moving[i]] + (s->newton ? C[s->moving[i]] : 0)) * b[i] * b[j];
        s->matrix[j * n + j] += s->damping;
    }
    for (size_t j = 0; j < n; j++)
        b[j] *= -pull[s->moving[j]];
    if (LAPACKE_dpotrf_work(LAPACK_COL_MAJOR, 'U', n, s->matrix, n) != 0)
        return false;
    cblas_dtrsv(CblasColMajor, CblasUpper, CblasTrans, CblasNonUnit, n, s->matrix, n, b, 1);
    cblas_dtrsv(CblasColMajor, CblasUpper, CblasNoTrans, CblasNonUnit, n, s->matrix, n, b, 1);
    for (size_t j = 0; j < n; j++)
        s->step[s->moving[j]] = b[j] / s->scale[s->moving[j]];
    return true;
}

/* A parameter that would leave the box stops on its wall, and the others are solved for again. */
static bool propose(tp_fast_descent *d, stepper *s) {
    const size_t P = d->problem->parameters;
    memset(s->step, 0, P * sizeof *s->step);
    memcpy(d->trial, d->x, P * sizeof *d->x);
    memcpy(s->moving, d->free, d->n * sizeof *d->free);
    for (size_t n = d->n, before = 0; n > 0 && n != before;) {
        if (!solve_moving(d, s, n, n < d->n))
            return false;
        before = n;
        n = 0;
        for (size_t i = 0; i < before; i++) {
            const size_t j = s->moving[i];
            const double wanted = d->x[j] + s->step[j];
            d->trial[j] = fmin(fmax(wanted, d->lower[j]), d->upper[j]);
            s->step[j] = d->trial[j] - d->x[j];
            if (d->trial[j] == wanted)
                s->moving[n++] = j;
        }
    }
    return true;
}

static double quadratic_form(size_t P, const double *matrix, const stepper *s) {
    cblas_dsymv(CblasColMajor, CblasUpper, P, 1, matrix, P, s->step, 1, 0, s->work, 1);
    return cblas_ddot(P, s->step, 1, s->work, 1);
}

/* Raises the damping until a step lowers the cost. `settled` if there is nothing left to gain. */
static tp_status take_step(tp_context *ctx, tp_fast_descent *d, stepper *s, bool *settled) {
    const size_t P = d->problem->parameters;
    const double negligible = fmax(d->problem->negligible_fall, 4 * tp_fast_descent_blur(d));
    *settled = true;
    for (double growth = 2; s->damping < MOST_DAMPING;) {
        const bool solved = propose(d, s);
        if (!solved && s->newton) {
            s->newton = false;
            continue;
        }
        const double linear = -2 * cblas_ddot(P, d->g, 1, s->step, 1) - quadratic_form(P, d->A, s);
        const double bend = d->problem->curvature ? quadratic_form(P, d->C, s) : 0;
        const double foretold = s->newton ? linear - bend : linear;
        double cost = INFINITY;
        if (solved && foretold > 0)
            TP_TRY(tp_fast_descent_cost(ctx, d, d->trial, d->trial_r, &cost));
        const double fall = d->cost - cost;
        if (fall > 0) {
            const double quality = 2 * fall / foretold - 1;
            /* A small gain proves nothing while the damping is what keeps it small. */
            const bool held_back = quality > 0.9 && s->damping > 1e-7;
            s->damping = fmax(s->damping * fmax(0.1, 1 - pow(quality, 3)), LEAST_DAMPING);
            s->newton = fabs(linear - bend - fall) < fabs(linear - fall);
            *settled = fmax(fall, foretold) < negligible && !held_back;
            tp_fast_descent_accept(d, cost);
            return TP_OK;
        }
        if (solved && foretold >= 0 && foretold < negligible)
            break;
        s->damping *= growth;
        growth *= 2;
    }
    return tp_fast_descent_cost(ctx, d, d->x, d->r, &d->cost);
}

static tp_status descend(tp_context *ctx, tp_fast_descent *d, bool *settled) {
    TP_SCOPE(ctx);
    const size_t P = d->problem->parameters;
    const size_t limit = d->problem->max_steps ? d->problem->max_steps : DEFAULT_STEPS;
    stepper s = {.damping = FIRST_DAMPING};
    TP_SCRATCH(ctx, s.scale, P);
    TP_SCRATCH(ctx, s.step, P);
    TP_SCRATCH(ctx, s.matrix, P * P);
    TP_SCRATCH(ctx, s.work, 2 * P);
    TP_SCRATCH(ctx, s.moving, P);
    for (*settled = false; !*settled && d->steps < limit;) {
        if (d->problem->negligible_fall == 0)
            TP_TRY(tp_progress(ctx, "least squares", (double)d->steps / (double)limit));
        TP_TRY(tp_fast_descent_linearise(ctx, d));
        for (size_t j = 0; j < P; j++)
            s.scale[j] = fmax(s.scale[j] / 2, sqrt(d->A[j * P + j]));
        TP_TRY(take_step(ctx, d, &s, settled));
    }
    return TP_OK;
}

static tp_status start(tp_context *ctx, const tp_fast_least_squares *p, tp_fast_descent *d) {
    const size_t P = p->parameters;
    TP_SCRATCH(ctx, d->lower, P);
    TP_SCRATCH(ctx, d->upper, P);
    TP_SCRATCH(ctx, d->r, p->residuals);
    TP_SCRATCH(ctx, d->A, P * P);
    TP_SCRATCH(ctx, d->g, P);
    TP_SCRATCH(ctx, d->C, P * P);
    TP_SCRATCH(ctx, d->free, P);
    TP_SCRATCH(ctx, d->trial, P);
    TP_SCRATCH(ctx, d->trial_r, p->residuals);
    if (!p->normal)
        TP_SCRATCH(ctx, d->J, p->residuals * P);
    for (size_t j = 0; j < P; j++) {
        d->lower[j] = p->lower ? p->lower[j] : -INFINITY;
        d->upper[j] = p->upper ? p->upper[j] : INFINITY;
        d->x[j] = fmin(fmax(d->x[j], d->lower[j]), d->upper[j]);
    }
    TP_TRY(tp_fast_descent_cost(ctx, d, d->x, d->r, &d->cost));
    if (isinf(d->cost))
        return TP_FAIL(ctx, TP_NOT_CONVERGED, "the model is not finite at the starting values");
    return TP_OK;
}

tp_status tp_fast_minimise(tp_context *ctx, const tp_fast_least_squares *problem,
                           tp_fast_minimum *minimum) {
    TP_SCOPE(ctx);
    tp_fast_descent d = {.problem = problem, .x = minimum->x};
    TP_TRY(start(ctx, problem, &d));
    minimum->singular = false;
    minimum->converged = true;
    if (problem->parameters > 0) {
        TP_TRY(descend(ctx, &d, &minimum->converged));
        if (problem->negligible_fall == 0)
            TP_TRY(tp_fast_descent_finish(ctx, &d, minimum));
    }
    minimum->residual_norm = sqrt(d.cost);
    minimum->steps = d.steps;
    for (size_t j = 0; minimum->side && j < problem->parameters; j++)
        minimum->side[j] = d.x[j] <= d.lower[j] ? -1 : d.x[j] >= d.upper[j];
    return TP_OK;
}
