#include "fast/dense.h"
#include "fast/poles.h"
#include "fast/search.h"
#include "fast/whiteness.h"

#include <float.h>
#include <math.h>

enum { MOST_SEEDS = 48, MOST_POINTS = 32768 };

/* About the largest singular value of a Hankel matrix of that noise. */
static double noise_edge(double power, size_t points) {
    return 0.8 * sqrt(power * (double)points / 2 * log((double)points));
}

tp_status tp_fast_find_seeds(tp_context *ctx, const tp_fast_samples *samples,
                             const tp_fast_rules *rules, tp_fast_seeds *seeds) {
    const size_t N = TP_MIN(samples->points, MOST_POINTS), rows = N / 2 + 1;
    const size_t order = TP_MIN((N - 1) / 2, MOST_SEEDS), tail = tp_noise_tail_length(N);
    *seeds = (tp_fast_seeds){0};
    TP_SCRATCH(ctx, seeds->s, order);
    TP_SCOPE(ctx);
    if (tp_fast_norm(N, samples->c) <= rules->floor)
        return TP_OK;
    double power;
    tp_fast_subspace subspace;
    TP_TRY(tp_fast_median_power(ctx, samples->c + N - tail, tail, &power));
    TP_TRY(tp_fast_dominant_subspace(ctx, samples->c, rows, N - rows + 1, order,
                                     (double)rows * DBL_EPSILON, TP_ENGINE_AUTO, &subspace));
    if (subspace.rank == order) {
        /* The tail overstates the noise while it holds signal; the last value then says more. */
        const double last = subspace.s[order - 1];
        const double edge =
            noise_edge(fmax(power, 2 * pow(fmax(rules->sigma, rules->floor), 2)), N);
        seeds->crowded = order == MOST_SEEDS && last > 2 * edge;
        while (subspace.rank > 0 &&
               subspace.s[subspace.rank - 1] < fmin(edge, 4 * subspace.s[order]))
            subspace.rank--;
    }
    subspace.rank = TP_MIN(subspace.rank, rules->max_lines);
    if (subspace.rank == 0)
        return TP_OK;
    tp_fast_model model;
    const tp_status status = tp_fast_shift_poles(ctx, &subspace, &model);
    if (status != TP_OK)
        return status == TP_SINGULAR ? TP_OK : status;
    for (size_t k = 0; k < model.count; k++) {
        const double complex s = clog(model.poles[k].z);
        seeds->s[seeds->count++] = -fmin(fabs(creal(s)), TP_FASTEST_DECAY) + I * cimag(s);
    }
    return TP_OK;
}
