/* The model over all parameters: x holds the rates and then the amplitudes. Their columns of J are
 * g n exp(s n) and exp(s n), so J^H J has a closed form. */
#include "fast/lorentzians.h"

#include "fast/dense.h"
#include "fast/exponentials.h"

#include <math.h>

enum { MOST_STEPS = 1000 };

typedef struct {
    tp_fast_exponentials e;
    const double complex *c;
} model;

static tp_status residual(tp_context *ctx, void *untyped, const double *x, double *r) {
    (void)ctx;
    model *m = untyped;
    const double complex *s = (const double complex *)x;
    tp_fast_exponentials_set(&m->e, s);
    tp_fast_exponentials_residual(&m->e, s + m->e.count, m->c, (double complex *)r);
    return TP_OK;
}

static tp_status jacobian(tp_context *ctx, void *untyped, const double *x, double *parts) {
    (void)ctx;
    const tp_fast_exponentials *e = &((model *)untyped)->e;
    const size_t N = e->points, K = e->count;
    const double complex *g = (const double complex *)x + K;
    double complex *J = (double complex *)parts;
    for (size_t k = 0; k < K; k++)
        for (size_t n = 0; n < N; n++) {
            const double complex v =
                e->fine[k * e->width + n % e->width] * e->coarse[k * e->height + n / e->width];
            J[2 * k * N + n] = (double)n * g[k] * v;
            J[(2 * k + 1) * N + n] = I * J[2 * k * N + n];
            J[2 * (K + k) * N + n] = v;
            J[(2 * (K + k) + 1) * N + n] = I * v;
        }
    return TP_OK;
}

static tp_status normal(tp_context *ctx, void *untyped, const double *x, const double *r, double *A,
                        double *parts) {
    (void)ctx;
    const tp_fast_exponentials *e = &((model *)untyped)->e;
    const size_t K = e->count;
    const double complex *g = (const double complex *)x + K;
    double complex *gradient = (double complex *)parts, sums[3];
    tp_fast_exponentials_project(e, 1, (const double complex *)r, gradient);
    tp_fast_exponentials_project(e, 0, (const double complex *)r, gradient + K);
    for (size_t k = 0; k < K; k++) {
        gradient[k] *= conj(g[k]);
        for (size_t j = 0; j <= k; j++) {
            tp_fast_overlaps(e->rates + j, e->rates + k, e->points, sums);
            tp_fast_set_block(A, 4 * K, j, k, conj(g[j]) * sums[2] * g[k]);
            tp_fast_set_block(A, 4 * K, j, K + k, conj(g[j]) * sums[1]);
            tp_fast_set_block(A, 4 * K, k, K + j, conj(g[k] * sums[1]));
            tp_fast_set_block(A, 4 * K, K + j, K + k, sums[0]);
        }
    }
    return TP_OK;
}

/* The second derivatives are g n^2 exp(s n) by s twice, and n exp(s n) by s and g. */
static tp_status curvature(tp_context *ctx, void *untyped, const double *x, const double *r,
                           double *C) {
    const tp_fast_exponentials *e = &((model *)untyped)->e;
    const size_t K = e->count, P = 4 * K;
    const double complex *g = (const double complex *)x + K;
    TP_NEW(ctx, double complex, moments, K);
    for (int power = 1; power <= 2; power++) {
        tp_fast_exponentials_project(e, power, (const double complex *)r, moments);
        for (size_t k = 0; k < K; k++) {
            const double complex w = power == 1 ? moments[k] : conj(g[k]) * moments[k];
            double *block = C + 2 * ((power == 1 ? K + k : k) * P + k);
            block[0] = creal(w);
            block[1] = block[P] = cimag(w);
            block[P + 1] = -creal(w);
        }
    }
    return TP_OK;
}

void tp_fast_clear_lorentzians(const tp_fast_samples *samples, tp_fast_lorentzians *fit) {
    const double norm = tp_fast_norm(samples->points, samples->c);
    fit->count = 0;
    fit->rss = norm * norm;
    for (size_t n = 0; n < samples->points; n++)
        fit->r[n] = -samples->c[n];
}

tp_status tp_fast_lorentzians_init(tp_context *ctx, const tp_fast_samples *samples, size_t room,
                                   tp_fast_lorentzians *fit) {
    *fit = (tp_fast_lorentzians){0};
    TP_SCRATCH(ctx, fit->s, room);
    TP_SCRATCH(ctx, fit->g, room);
    TP_SCRATCH(ctx, fit->r, samples->points);
    tp_fast_clear_lorentzians(samples, fit);
    return TP_OK;
}

tp_status tp_fast_lorentzian_problem(tp_context *ctx, const tp_fast_samples *samples,
                                     const tp_fast_lorentzians *fit, size_t parameters,
                                     tp_fast_least_squares *problem) {
    TP_NEW(ctx, double, lower, parameters);
    TP_NEW(ctx, double, upper, parameters);
    for (size_t j = 0; j < parameters; j++) {
        const bool is_growth = j < 2 * fit->count && j % 2 == 0;
        lower[j] = is_growth ? -TP_FASTEST_DECAY : -INFINITY;
        upper[j] = is_growth && !fit->allow_growth ? 0 : INFINITY;
    }
    *problem = (tp_fast_least_squares){parameters, 2 * samples->points, lower, upper,
                                       tp_fast_norm(samples->points, samples->c)};
    return TP_OK;
}

tp_status tp_fast_refine_lorentzians(tp_context *ctx, const tp_fast_samples *samples,
                                     tp_fast_lorentzians *fit, tp_fast_certainty *certainty) {
    const size_t K = fit->count, P = 4 * K;
    *certainty = (tp_fast_certainty){.converged = true};
    TP_SCRATCH(ctx, certainty->s_error, K);
    TP_SCRATCH(ctx, certainty->g_error, K);
    if (K == 0)
        return TP_OK;
    TP_SCOPE(ctx);
    TP_NEW(ctx, double complex, x, 2 * K);
    TP_NEW(ctx, double, error, P);
    memcpy(x, fit->s, K * sizeof *x);
    memcpy(x + K, fit->g, K * sizeof *x);
    model m = {.c = samples->c};
    tp_fast_least_squares problem;
    tp_fast_minimum minimum = {(double *)x, NULL, NULL, error};
    TP_TRY(tp_fast_exponentials_init(ctx, samples->points, K, &m.e));
    TP_TRY(tp_fast_lorentzian_problem(ctx, samples, fit, P, &problem));
    problem.model = &m;
    problem.residual = residual;
    problem.jacobian = jacobian;
    problem.normal = normal;
    problem.curvature = curvature;
    problem.max_steps = MOST_STEPS;
    TP_TRY(tp_fast_minimise(ctx, &problem, &minimum));

    for (size_t k = 0; k < K; k++) {
        fit->s[k] = x[k];
        fit->g[k] = x[K + k];
        certainty->s_error[k] = hypot(error[2 * k], error[2 * k + 1]);
        certainty->g_error[k] = hypot(error[2 * (K + k)], error[2 * (K + k) + 1]);
    }
    tp_fast_exponentials_residual(&m.e, fit->g, samples->c, fit->r);
    fit->rss = minimum.residual_norm * minimum.residual_norm;
    certainty->converged = minimum.converged;
    return TP_OK;
}
