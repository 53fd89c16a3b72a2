#include "fast/dense.h"
#include "fast/poles.h"
#include "fast/search.h"
#include "fast/whiteness.h"

#include <float.h>
#include <math.h>

/* Singular vectors of noise converge slowly, so a LONG signal is first asked for few. */
enum { FEW_SEEDS = 12, USUAL_SEEDS = 48, SPARE_SEEDS = 16, LONG = 4096, MOST_POINTS = 32768 };

/* A fall by this factor between two singular values is the end of the lines. */
static const double GAP = 2;

/* About the largest singular value of a Hankel matrix of the noise, as the tail shows it. */
static tp_status noise_edge(tp_context *ctx, const tp_fast_samples *samples,
                            const tp_fast_rules *rules, double *edge) {
    const size_t N = TP_MIN(samples->points, MOST_POINTS), tail = tp_noise_tail_length(N);
    double power;
    TP_TRY(tp_fast_median_power(ctx, samples->c + samples->points - tail, tail, &power));
    power = fmax(power, 2 * pow(fmax(rules->sigma, rules->floor), 2));
    *edge = 0.8 * sqrt(power * (double)N / 2 * log((double)N));
    return TP_OK;
}

static tp_status find_subspace(tp_context *ctx, const tp_fast_samples *samples, size_t *order,
                               tp_fast_subspace *subspace) {
    const size_t N = TP_MIN(samples->points, MOST_POINTS), rows = N / 2 + 1;
    *order = TP_MIN((N - 1) / 2, *order);
    return tp_fast_dominant_subspace(ctx, samples->c, rows, N - rows + 1, *order,
                                     (double)rows * DBL_EPSILON, TP_ENGINE_AUTO, subspace);
}

/* Growing poles are reflected. */
static tp_status take_poles(tp_context *ctx, tp_fast_subspace *subspace, size_t most,
                            tp_fast_seeds *seeds) {
    tp_fast_model model;
    subspace->rank = TP_MIN(subspace->rank, most);
    seeds->count = 0;
    if (subspace->rank == 0)
        return TP_OK;
    const tp_status status = tp_fast_shift_poles(ctx, subspace, &model);
    if (status != TP_OK)
        return status == TP_SINGULAR ? TP_OK : status;
    TP_SCRATCH(ctx, seeds->s, model.count);
    for (size_t k = 0; k < model.count; k++) {
        const double complex s = clog(model.poles[k].z);
        seeds->s[seeds->count++] = -fmin(fabs(creal(s)), TP_FASTEST_DECAY) + I * cimag(s);
    }
    return TP_OK;
}

tp_status tp_fast_find_seeds(tp_context *ctx, const tp_fast_samples *samples,
                             const tp_fast_rules *rules, tp_fast_seeds *seeds) {
    *seeds = (tp_fast_seeds){0};
    if (tp_fast_norm(TP_MIN(samples->points, MOST_POINTS), samples->c) <= rules->floor)
        return TP_OK;
    double edge;
    size_t order = samples->points > LONG ? FEW_SEEDS : USUAL_SEEDS;
    tp_fast_subspace subspace;
    TP_TRY(noise_edge(ctx, samples, rules, &edge));
    TP_TRY(find_subspace(ctx, samples, &order, &subspace));
    if (samples->points > LONG && subspace.rank == order && subspace.s[order - 1] > 2 * edge) {
        order = USUAL_SEEDS;
        TP_TRY(find_subspace(ctx, samples, &order, &subspace));
    }
    if (subspace.rank == order) {
        seeds->crowded = order == USUAL_SEEDS && subspace.s[order - 1] > 2 * edge;
        /* The tail overstates the noise while it holds signal; the next value then says more. */
        edge = fmin(edge, 4 * subspace.s[order]);
        while (subspace.rank > 0 && subspace.s[subspace.rank - 1] < edge)
            subspace.rank--;
    }
    return take_poles(ctx, &subspace, rules->max_lines, seeds);
}

tp_status tp_fast_widen_seeds(tp_context *ctx, const tp_fast_samples *samples,
                              const tp_fast_rules *rules, tp_fast_seeds *seeds) {
    if (!seeds->crowded || rules->max_lines <= USUAL_SEEDS)
        return TP_OK;
    size_t order = rules->max_lines + SPARE_SEEDS;
    tp_fast_subspace subspace;
    TP_TRY(find_subspace(ctx, samples, &order, &subspace));
    if (subspace.rank == order)
        do
            subspace.rank--;
        while (subspace.rank >= USUAL_SEEDS &&
               subspace.s[subspace.rank - 1] < GAP * subspace.s[subspace.rank]);
    return subspace.rank < USUAL_SEEDS ? TP_OK
                                       : take_poles(ctx, &subspace, rules->max_lines, seeds);
}
