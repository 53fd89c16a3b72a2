/* Rough descents of a tied fit, and ways out of the poor minima that they may end in. */
#include "core/verdict.h"
#include "fast/dense.h"
#include "fast/samples.h"
#include "fast/tied.h"

#include <math.h>

enum { SEARCH_STEPS = 60, REVIVALS = 3 };

tp_status tp_fast_tied_descend(tp_context *ctx, tp_fast_tied *m, double noise, double *x,
                               double *cost) {
    tp_fast_least_squares problem = tp_fast_tied_problem(m);
    tp_fast_minimum minimum = {0};
    minimum.x = x;
    problem.max_steps = SEARCH_STEPS;
    problem.negligible_fall = noise * noise / 4;
    TP_TRY(tp_progress(ctx, "starting values", 0));
    TP_TRY(tp_fast_minimise(ctx, &problem, &minimum));
    *cost = minimum.residual_norm * minimum.residual_norm;
    return TP_OK;
}

static tp_status cost_at(tp_context *ctx, tp_fast_tied *m, const double *x, double *cost) {
    TP_SCOPE(ctx);
    const tp_fast_least_squares problem = tp_fast_tied_problem(m);
    TP_NEW(ctx, double, r, problem.residuals);
    TP_TRY(problem.residual(ctx, m, x, r));
    *cost = cblas_ddot(problem.residuals, r, 1, r, 1);
    return TP_OK;
}

/* Sets `trial` to x with (-a, phi + pi) for the lines of one phase, if their sum is negative. */
static bool flip(const tp_fast_tied *m, const double *x, size_t phase, double *trial) {
    double sum = 0;
    memcpy(trial, x, m->P * sizeof *x);
    trial[phase] = tp_fast_tied_confine(m, phase, x[phase] + (x[phase] > 0 ? -M_PI : M_PI));
    for (size_t line = 0; line < m->S * m->K; line++) {
        const size_t s = line / m->K, first = line % m->K * TP_PRIOR_PARAMETERS;
        const size_t j = tp_tied_variable(m->tied, s, first + TP_AMPLITUDE);
        if (j == TP_NO_SLOT || tp_tied_variable(m->tied, s, first + TP_PHASE) != phase)
            continue;
        sum += fabs(m->slope[first + TP_AMPLITUDE]) * x[j];
        trial[j] = tp_fast_tied_confine(m, j, -x[j]);
    }
    return sum < 0;
}

tp_status tp_fast_tied_prefer_positive(tp_context *ctx, tp_fast_tied *m, double *x) {
    TP_SCOPE(ctx);
    TP_NEW(ctx, double, trial, m->P);
    for (size_t i = 0; i < m->S * m->tied->slot_count; i++) {
        if (tp_fast_tied_kind(m, i) != TP_PHASE || !flip(m, x, m->tied->variable_of[i], trial))
            continue;
        double before, after;
        TP_TRY(cost_at(ctx, m, x, &before));
        TP_TRY(cost_at(ctx, m, trial, &after));
        if (sqrt(after) <= sqrt(before) + 1e-12 * m->data_norm)
            memcpy(x, trial, m->P * sizeof *x);
    }
    return TP_OK;
}

/* A line that fell to nothing, or that is weak and as narrow as it may be. The model is at x. */
static bool is_lost(const tp_fast_tied *m, const double *x, size_t line, double noise) {
    const size_t first = line % m->K * TP_PRIOR_PARAMETERS;
    const size_t d = tp_tied_variable(m->tied, line / m->K, first + TP_DAMPING);
    const double size = m->parameters[line * TP_PRIOR_PARAMETERS + TP_AMPLITUDE] *
                        tp_fast_norm(m->N, m->shapes + line * m->N) / noise;
    return size == 0 ||
           (d != TP_NO_SLOT && x[d] <= m->lower[d] && size * size < 2 * TP_ENERGY_THRESHOLD);
}

/* Puts the frequency and shape of each lost line back at `origin`, and holds them there. */
static bool recall(tp_fast_tied *held, const double *origin, double noise, const double *x,
                   double *trial) {
    static const size_t shape[] = {TP_FREQUENCY, TP_DAMPING, TP_PRIOR_G};
    bool any = false;
    for (size_t line = 0; line < held->S * held->K; line++)
        for (size_t i = 0; i < TP_LENGTH(shape) && (i > 0 || is_lost(held, x, line, noise)); i++) {
            const size_t j = tp_tied_variable(held->tied, line / held->K,
                                              line % held->K * TP_PRIOR_PARAMETERS + shape[i]);
            if (j == TP_NO_SLOT)
                continue;
            held->lower[j] = held->upper[j] = trial[j] = origin[j];
            any = true;
        }
    return any;
}

tp_status tp_fast_tied_revive(tp_context *ctx, tp_fast_tied *m, const double *origin, double noise,
                              double *x) {
    TP_SCOPE(ctx);
    tp_fast_tied held = *m;
    TP_NEW(ctx, double, trial, m->P);
    TP_SCRATCH(ctx, held.lower, m->P);
    TP_SCRATCH(ctx, held.upper, m->P);
    for (int round = 0; round < REVIVALS; round++) {
        double before, after;
        TP_TRY(cost_at(ctx, m, x, &before));
        memcpy(trial, x, m->P * sizeof *x);
        memcpy(held.lower, m->lower, m->P * sizeof *x);
        memcpy(held.upper, m->upper, m->P * sizeof *x);
        if (!recall(&held, origin, noise, x, trial))
            break;
        TP_TRY(tp_fast_tied_descend(ctx, &held, noise, trial, &after));
        TP_TRY(tp_fast_tied_descend(ctx, m, noise, trial, &after));
        if (after > before - noise * noise)
            break;
        memcpy(x, trial, m->P * sizeof *x);
    }
    return TP_OK;
}
