/* How stiff the baseline of a tied fit should be. */
#include "fast/samples.h"
#include "fast/tied.h"

#include <math.h>

/* The stiffness to start with, and the least rung that is tried, in bins of the spectrum. */
static const double FIRST_BINS = 24, LEAST_BINS = 12;

/* The ladder 2, 3, 4, 6, 8, 12 .. and its like below 2: the first rung above `hz`. */
static double next_rung(double hz) {
    const double power = ldexp(1, ilogb(hz));
    return hz < 1.5 * power ? 1.5 * power : 2 * power;
}

double tp_fast_tied_first_stiffness(const tp_fast_tied *m) {
    return next_rung(FIRST_BINS / ((double)m->M * m->dt));
}

/* Half the rung under which the residual is most likely, if the penalty is the baseline's prior:
 * each sample but the first then has the variance sigma^2/weight^2. The likeliest itself leaves a
 * bias in the amplitudes that is as large as their bounds. */
tp_status tp_fast_tied_choose_stiffness(tp_context *ctx, tp_fast_tied *m, const double *x,
                                        double *best) {
    TP_SCOPE(ctx);
    TP_NEW(ctx, double complex, r, (m->M * m->S));
    tp_fast_tied bare = *m;
    bare.weights = NULL;
    TP_TRY(tp_fast_tied_problem(&bare).residual(ctx, &bare, x, (double *)r));
    double least = INFINITY, hz = LEAST_BINS / ((double)m->M * m->dt);
    while ((hz = next_rung(hz)) < 4 / m->dt) {
        double cost = 0, log_weights = 0;
        tp_fast_tied_set_baseline(m, hz);
        for (size_t n = 1; n < m->M; n++) {
            log_weights += log(m->weights[n]);
            for (size_t s = 0; s < m->S; s++)
                cost += m->weights[n] * m->weights[n] * tp_fast_abs2(r[s * m->M + n]);
        }
        const double surprise = (double)(m->M - 1) * log(cost) - 2 * log_weights;
        if (surprise < least) {
            least = surprise;
            *best = hz / 2;
        }
    }
    return TP_OK;
}
