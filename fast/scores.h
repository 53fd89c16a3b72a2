/* What adding or dropping a line would do to the rss, with all other lines refitted to first order.
 * These figures only choose what the search tries; it decides on true fits. */
#ifndef TP_FAST_SCORES_H
#define TP_FAST_SCORES_H

#include "fast/lorentzians.h"

typedef struct {
    double complex s;
    double fall; /* in the rss */
} tp_fast_candidate;

/* Rates at the peaks of the residual's damped spectra and around each line, as scratch. */
TP_CHECKED tp_status tp_fast_candidates(tp_context *ctx, const tp_fast_samples *samples,
                                        const tp_fast_lorentzians *fit, double least_fall,
                                        tp_fast_candidate **candidates, size_t *count);

/* What a line is worth, in units of the rss. */
typedef struct {
    double energy;    /* its own squared norm */
    double seen;      /* that of the data's projection on it */
    double held;      /* the rise without it if the other rates stay: exact, and an upper bound */
    double moved;     /* the same if they adapt */
    double certainty; /* E|noise|^2 over the relative variance of its amplitude */
} tp_fast_worth;

/* The array is scratch. */
TP_CHECKED tp_status tp_fast_appraise(tp_context *ctx, const tp_fast_samples *samples,
                                      const tp_fast_lorentzians *fit, tp_fast_worth **worth);

/* The squared norm of g exp(s n). */
double tp_fast_line_energy(double complex s, double complex g, size_t points);

/* The squared cosine of the angle between two exponentials. */
double tp_fast_coherence(double complex a, double complex b, size_t points);

#endif
