/* From a table that may be shifted, phased and scaled wrongly to the foot of the right valley. */
#include "fast/dense.h"
#include "fast/poles.h"
#include "fast/tied.h"

#include <math.h>

enum { SEARCH_STEPS = 60, BASELINE_ROUNDS = 8 };

/* Keeps the amplitudes of overlapping lines moderate while their frequencies are rough. */
static const double RIDGE = 1e-3;

/* A distant shift must take away this share of the misfit beyond the noise, so that a table of a
 * few lines stays with them when the spectrum has stronger ones. */
static const double DECISIVE = 0.25;

/* A shift is visible if it improves the match by this factor. */
static const double VISIBLE = 1.5;

/* The first and the least stiffness of a baseline, in bins of the spectrum. */
static const double FIRST_BASELINE_BINS = 48, LEAST_BASELINE_BINS = 12;

static size_t kind_of(const tp_fast_tied *m, size_t signal_and_slot) {
    return m->tied->slots[signal_and_slot % m->tied->slot_count].entry % TP_PRIOR_PARAMETERS;
}

static double confined(const tp_fast_tied *m, size_t j, double value) {
    return fmin(fmax(value, m->lower[j]), m->upper[j]);
}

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
        TP_NEW(ctx, double complex, seen, m->M);
        memcpy(seen, m->target + s * m->M, m->M * sizeof *seen);
        tp_fast_tied_weigh(m, 1, seen);
        TP_TRY(tp_fast_tied_adjoint(ctx, m, seen, &u));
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
        const double phase = confined(m, j, middle + remainder(wanted - middle, 2 * M_PI));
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
            x[j] = confined(m, j, sums[j] / weights[j]);
    return TP_OK;
}

static tp_status descend(tp_context *ctx, tp_fast_tied *m, double noise, double *x, double *cost) {
    tp_fast_least_squares problem = tp_fast_tied_problem(m);
    tp_fast_minimum minimum = {.x = x};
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
    trial[phase] = confined(m, phase, x[phase] + (x[phase] > 0 ? -M_PI : M_PI));
    for (size_t line = 0; line < m->S * m->K; line++) {
        const size_t s = line / m->K, first = line % m->K * TP_PRIOR_PARAMETERS;
        const size_t j = tp_tied_variable(m->tied, s, first + TP_AMPLITUDE);
        if (j == TP_NO_SLOT || tp_tied_variable(m->tied, s, first + TP_PHASE) != phase)
            continue;
        sum += fabs(m->slope[first + TP_AMPLITUDE]) * x[j];
        trial[j] = confined(m, j, -x[j]);
    }
    return sum < 0;
}

/* Of two fits that are the same, takes the one whose amplitudes add up to more than 0. */
static tp_status prefer_positive(tp_context *ctx, tp_fast_tied *m, double *x) {
    TP_SCOPE(ctx);
    TP_NEW(ctx, double, trial, m->P);
    for (size_t i = 0; i < m->S * m->tied->slot_count; i++) {
        if (kind_of(m, i) != TP_PHASE || !flip(m, x, m->tied->variable_of[i], trial))
            continue;
        double before, after;
        TP_TRY(cost_at(ctx, m, x, &before));
        TP_TRY(cost_at(ctx, m, trial, &after));
        if (sqrt(after) <= sqrt(before) + 1e-12 * m->data_norm)
            memcpy(x, trial, m->P * sizeof *x);
    }
    return TP_OK;
}

static tp_status try_shift(tp_context *ctx, tp_fast_tied *m, const double *table, double shift,
                           double noise, double *x, double *cost) {
    const bool align = m->tied->options.start == TP_START_ALIGN;
    memcpy(x, table, m->P * sizeof *x);
    m->table_shift = align ? shift : 0;
    for (size_t i = 0; !align && i < m->S * m->tied->slot_count; i++) {
        const size_t j = m->tied->variable_of[i];
        if (kind_of(m, i) == TP_FREQUENCY)
            x[j] = confined(m, j, table[j] + shift);
    }
    TP_TRY(guess_amplitudes_and_phases(ctx, m, x));
    return descend(ctx, m, noise, x, cost);
}

static tp_status search(tp_context *ctx, tp_fast_tied *m, double noise, double *x) {
    TP_SCOPE(ctx);
    tp_fast_shifts shifts;
    TP_NEW(ctx, double, table, m->P);
    TP_NEW(ctx, double, trial, m->P);
    memcpy(table, x, m->P * sizeof *x);
    TP_TRY(tp_fast_tied_shifts(ctx, m, table, &shifts));
    size_t best = 0;
    double to_beat;
    TP_TRY(try_shift(ctx, m, table, shifts.hz[0], noise, x, &to_beat));
    if (!m->tied->rigid)
        to_beat -= fmax(DECISIVE * (to_beat - tp_tied_freedom(m->tied) * noise * noise),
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
    const bool align = m->tied->options.start == TP_START_ALIGN;
    m->tied->guess->table_shift_hz = m->table_shift = align ? shifts.hz[best] : 0;
    /* Bounds may keep the fit from the shift that matches best, or from any. */
    if (!align && shifts.count > 1 && shifts.gain[1] > VISIBLE * shifts.gain[best])
        best = 1;
    m->tied->guess->seen_shift_hz = shifts.gain[best] > VISIBLE ? shifts.hz[best] : 0;
    return prefer_positive(ctx, m, x);
}

/* The ladder 2, 3, 4, 6, 8, 12 .. and its like below 2: the first rung above `hz`. */
static double next_rung(double hz) {
    const double power = ldexp(1, ilogb(hz));
    return hz < 1.5 * power ? 1.5 * power : 2 * power;
}

/* The rung under which the residual is most likely, if the penalty is the baseline's prior: each
 * sample but the first then has the variance sigma^2/weight^2. */
static tp_status likeliest_stiffness(tp_context *ctx, tp_fast_tied *m, const double *x,
                                     double *best) {
    TP_SCOPE(ctx);
    TP_NEW(ctx, double complex, r, (m->M * m->S));
    tp_fast_tied bare = *m;
    bare.weights = NULL;
    TP_TRY(tp_fast_tied_problem(&bare).residual(ctx, &bare, x, (double *)r));
    double least = INFINITY, hz = LEAST_BASELINE_BINS / ((double)m->M * m->dt);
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
            *best = hz;
        }
    }
    return TP_OK;
}

static tp_status choose_stiffness(tp_context *ctx, tp_fast_tied *m, double noise, double *x) {
    double *hz = &m->tied->guess->baseline_hz, cost;
    for (int round = 0; round < BASELINE_ROUNDS; round++) {
        const double before = *hz;
        TP_TRY(likeliest_stiffness(ctx, m, x, hz));
        tp_fast_tied_set_baseline(m, *hz);
        if (*hz == before)
            break;
        TP_TRY(descend(ctx, m, noise, x, &cost));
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
    TP_TRY(rough_noise(ctx, m, &noise));
    if (m->weights) {
        *hz = options->baseline_hz > 0 ? options->baseline_hz
                                       : next_rung(FIRST_BASELINE_BINS / ((double)m->M * m->dt));
        tp_fast_tied_set_baseline(m, *hz);
    }
    if (options->start != TP_START_TABLE)
        TP_TRY(search(ctx, m, noise, x));
    else
        TP_TRY(descend(ctx, m, noise, x, &cost));
    return m->weights && options->baseline_hz == 0 ? choose_stiffness(ctx, m, noise, x) : TP_OK;
}
