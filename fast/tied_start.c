/* From a table that may be shifted, phased and scaled wrongly to the foot of the right valley. */
#include "fast/dense.h"
#include "fast/poles.h"
#include "fast/tied.h"

#include <math.h>

enum { BASELINE_ROUNDS = 8 };

/* Keeps the amplitudes of overlapping lines moderate while their frequencies are rough. */
static const double RIDGE = 1e-3;

/* A distant shift must take away this share of the misfit beyond the noise, so that a table of a
 * few lines stays with them when the spectrum has stronger ones. */
static const double DECISIVE = 0.25;

/* A shift is visible if it improves the match by this factor. */
static const double VISIBLE = 1.5;

/* A complex factor for each cluster of each signal, by least squares; 0 where that fails. */
static tp_status fit_factors(tp_context *ctx, const tp_fast_tied *m,
                             const tp_fast_clusters *clusters, double complex *factors) {
    const size_t C = clusters->count;
    TP_NEW(ctx, double complex, G, (C * C));
    memcpy(G, clusters->gram, C * C * sizeof *G);
    for (size_t c = 0; c < C; c++)
        G[c * (C + 1)] = creal(G[c * (C + 1)]) > 0 ? G[c * (C + 1)] * (1 + RIDGE) : 1;
    for (size_t s = 0; s < m->S; s++) {
        TP_SCOPE(ctx);
        double complex *u;
        TP_TRY(tp_fast_tied_back_project(ctx, m, s, &u));
        tp_fast_multiply(CblasConjTrans, CblasNoTrans, C, 1, m->N, clusters->templates, m->N, u,
                         m->N, factors + s * C);
    }
    if (LAPACKE_zposv(LAPACK_COL_MAJOR, 'U', C, m->S, G, C, factors, C) != 0)
        memset(factors, 0, C * m->S * sizeof *factors);
    return TP_OK;
}

/* Turns each phase to the axis of its factors, with most of them on the positive side. */
static tp_status turn_phases(tp_context *ctx, const tp_fast_tied *m,
                             const tp_fast_clusters *clusters, double complex *factors, double *x) {
    const size_t C = clusters->count, L = m->tied->slot_count;
    TP_NEW(ctx, double complex, squares, m->P);
    TP_NEW(ctx, double complex, sums, m->P);
    TP_NEW(ctx, double, turn, m->P);
    for (size_t i = 0; i < C * m->S; i++) {
        if (clusters->phase[i % C] == TP_NO_SLOT)
            continue;
        const size_t j = m->tied->variable_of[i / C * L + clusters->phase[i % C]];
        const double weight = creal(clusters->gram[i % C * (C + 1)]);
        squares[j] += weight * factors[i] * factors[i];
        sums[j] += weight * factors[i] * cabs(factors[i]);
    }
    for (size_t j = 0; j < m->P; j++) {
        if (squares[j] == 0)
            continue;
        const double complex axis = csqrt(squares[j]);
        const double wanted = x[j] + carg(creal(sums[j] * conj(axis)) < 0 ? -axis : axis);
        const double middle = isfinite(m->lower[j] + m->upper[j])
                                  ? (m->lower[j] + m->upper[j]) / 2
                                  : fmin(fmax(0, m->lower[j] + M_PI), m->upper[j] - M_PI);
        const double phase =
            tp_fast_tied_confine(m, j, middle + remainder(wanted - middle, 2 * M_PI));
        turn[j] = phase - x[j];
        x[j] = phase;
    }
    for (size_t i = 0; i < C * m->S; i++)
        if (clusters->phase[i % C] != TP_NO_SLOT)
            factors[i] *= cexp(-I * turn[m->tied->variable_of[i / C * L + clusters->phase[i % C]]]);
    return TP_OK;
}

static tp_status guess_amplitudes_and_phases(tp_context *ctx, tp_fast_tied *m, double *x) {
    TP_SCOPE(ctx);
    tp_fast_clusters clusters;
    TP_TRY(tp_fast_tied_clusters(ctx, m, x, &clusters));
    const size_t C = clusters.count;
    TP_NEW(ctx, double complex, factors, (C * m->S));
    TP_NEW(ctx, double, sums, m->P);
    TP_NEW(ctx, double, weights, m->P);
    TP_TRY(fit_factors(ctx, m, &clusters, factors));
    TP_TRY(turn_phases(ctx, m, &clusters, factors, x));
    for (size_t i = 0; i < C * m->S; i++) {
        if (clusters.amplitude[i % C] == TP_NO_SLOT)
            continue;
        const size_t j =
            m->tied->variable_of[i / C * m->tied->slot_count + clusters.amplitude[i % C]];
        const double weight = creal(clusters.gram[i % C * (C + 1)]), along = creal(factors[i]);
        /* A line that started at 0 could not move. */
        sums[j] += weight * (m->lower[j] < 0 ? along : fmax(along, cabs(factors[i]) / 4));
        weights[j] += weight;
    }
    for (size_t j = 0; j < m->P; j++)
        if (weights[j] > 0)
            x[j] = tp_fast_tied_confine(m, j, sums[j] / weights[j]);
    return TP_OK;
}

static void shift_table(const tp_fast_tied *m, const double *table, double shift, double *x) {
    memcpy(x, table, m->P * sizeof *x);
    for (size_t i = 0; i < m->S * m->tied->slot_count; i++) {
        const size_t j = m->tied->variable_of[i];
        if (tp_fast_tied_kind(m, i) == TP_FREQUENCY)
            x[j] = tp_fast_tied_confine(m, j, table[j] + shift);
    }
}

static tp_status try_shift(tp_context *ctx, tp_fast_tied *m, const double *table, double shift,
                           double noise, double *x, double *cost) {
    const bool align = m->tied->options.search == TP_SEARCH_ALIGN;
    m->table_shift = align ? shift : 0;
    shift_table(m, table, shift - m->table_shift, x);
    TP_TRY(guess_amplitudes_and_phases(ctx, m, x));
    return tp_fast_tied_descend(ctx, m, noise, x, cost);
}

/* `origin` comes as the table, and is left at the shift that won. */
static tp_status search(tp_context *ctx, tp_fast_tied *m, double noise, double *origin, double *x) {
    TP_SCOPE(ctx);
    tp_fast_shifts shifts;
    TP_NEW(ctx, double, table, m->P);
    TP_NEW(ctx, double, trial, m->P);
    memcpy(table, origin, m->P * sizeof *x);
    TP_TRY(tp_fast_tied_shifts(ctx, m, table, &shifts));
    size_t best = 0;
    double to_beat;
    TP_TRY(try_shift(ctx, m, table, shifts.hz[0], noise, x, &to_beat));
    if (!m->tied->rigid)
        to_beat -= fmax(DECISIVE * (to_beat - tp_fast_tied_freedom(m) * noise * noise),
                        10 * noise * noise);
    for (size_t i = 1; i < shifts.count; i++) {
        double cost;
        TP_TRY(try_shift(ctx, m, table, shifts.hz[i], noise, trial, &cost));
        if (cost < to_beat * (1 - 1e-3 / (double)m->M)) {
            to_beat = cost;
            best = i;
            memcpy(x, trial, m->P * sizeof *x);
        }
    }
    const bool align = m->tied->options.search == TP_SEARCH_ALIGN;
    m->tied->guess->table_shift_hz = m->table_shift = align ? shifts.hz[best] : 0;
    const size_t winner = best;
    /* Bounds may keep the fit from the shift that matches best, or from any. */
    if (!align && shifts.count > 1 && shifts.gain[1] > VISIBLE * shifts.gain[best])
        best = 1;
    m->tied->guess->seen_shift_hz = shifts.gain[best] > VISIBLE ? shifts.hz[best] : 0;
    shift_table(m, table, align ? 0 : shifts.hz[winner], origin);
    TP_TRY(tp_fast_tied_revive(ctx, m, origin, noise, x));
    return tp_fast_tied_prefer_positive(ctx, m, x);
}

static tp_status check_stiffness(tp_context *ctx, const tp_fast_tied *m) {
    if (tp_fast_tied_freedom(m) >= 1)
        return TP_OK;
    return TP_FAIL(
        ctx, TP_INVALID,
        "a baseline of %g Hz leaves too little of the signal to fit: raise --baseline-hz",
        m->tied->guess->baseline_hz);
}

static tp_status settle_stiffness(tp_context *ctx, tp_fast_tied *m, const double *origin,
                                  double noise, double *x) {
    double *hz = &m->tied->guess->baseline_hz, cost;
    for (int round = 0; round < BASELINE_ROUNDS; round++) {
        const double before = *hz;
        TP_TRY(tp_fast_tied_choose_stiffness(ctx, m, x, hz));
        tp_fast_tied_set_baseline(m, *hz);
        if (*hz == before)
            break;
        TP_TRY(tp_fast_tied_descend(ctx, m, noise, x, &cost));
        TP_TRY(tp_fast_tied_revive(ctx, m, origin, noise, x));
    }
    return TP_OK;
}

/* From the end of the first signal, in the units of the scaled samples. */
static tp_status rough_noise(tp_context *ctx, const tp_fast_tied *m, double *noise) {
    TP_SCOPE(ctx);
    tp_fast_samples samples;
    tp_noise_source source;
    TP_TRY(tp_fast_load(ctx, m->tied->signals[0], &samples));
    TP_TRY(tp_fast_estimate_noise(ctx, &samples, &(tp_fast_model){0}, noise, &source));
    *noise = fmax(*noise * (samples.scale / m->scale), 0x1p-40);
    return TP_OK;
}

tp_status tp_fast_tied_start(tp_context *ctx, tp_fast_tied *m, double *x) {
    const tp_amares_options *options = &m->tied->options;
    double noise, cost, *hz = &m->tied->guess->baseline_hz;
    TP_NEW(ctx, double, origin, m->P);
    memcpy(origin, x, m->P * sizeof *x);
    TP_TRY(rough_noise(ctx, m, &noise));
    if (m->weights) {
        *hz = options->baseline_hz > 0 ? options->baseline_hz : tp_fast_tied_first_stiffness(m);
        tp_fast_tied_set_baseline(m, *hz);
    }
    if (options->baseline_hz > 0)
        TP_TRY(check_stiffness(ctx, m));
    if (options->search != TP_SEARCH_OFF)
        TP_TRY(search(ctx, m, noise, origin, x));
    else
        TP_TRY(tp_fast_tied_descend(ctx, m, noise, x, &cost));
    if (!m->weights || options->baseline_hz > 0)
        return TP_OK;
    TP_TRY(settle_stiffness(ctx, m, origin, noise, x));
    return check_stiffness(ctx, m);
}
