/* The kernel of AMARES, Lothgren's fit and basis fitting. Its options are a tp_tied. */
#include "fast/branch.h"
#include "fast/dense.h"
#include "fast/samples.h"
#include "fast/tied.h"

#include <math.h>

/* A line without a width in the table starts with this many time constants in the signal. */
static const double FIRST_DECAYS = 8;

/* The first N samples of each, over one scale for all. */
static double load(const tp_signal *const *signals, size_t count, size_t N, double complex *c) {
    for (size_t s = 0; s < count; s++)
        memcpy(c + s * N, tp_signal_samples(signals[s]), N * sizeof *c);
    return tp_fast_normalise(c, count * N);
}

static tp_status load_signals(tp_context *ctx, tp_fast_tied *m) {
    const tp_tied *tied = m->tied;
    TP_SCRATCH(ctx, m->target, m->S * m->N);
    m->amplitude_unit = m->scale = load(tied->signals, m->S, m->N, m->target);
    m->data_norm = tp_fast_norm(m->S * m->N, m->target);
    for (size_t n = 0; n < m->S * m->N; n++)
        m->largest = fmax(m->largest, tp_fast_abs2(m->target[n]));
    m->largest = sqrt(m->largest);
    if (tied->basis) {
        TP_SCRATCH(ctx, m->basis, m->K * m->N);
        m->amplitude_unit /= load(tied->basis, m->K, m->N, m->basis);
    }
    if (!isnormal(m->amplitude_unit))
        return TP_FAIL(ctx, TP_LIMIT, "the amplitudes are out of the range of a double");
    if (tied->taps > 1)
        TP_TRY(tp_fast_tied_design_filter(ctx, m));
    tp_fast_tied_filter(m, m->S, m->target);
    if (tied->options.baseline == TP_ON)
        TP_SCRATCH(ctx, m->weights, m->M);
    return TP_OK;
}

static double unit_of(const tp_fast_tied *m, size_t entry) {
    return entry % TP_PRIOR_PARAMETERS == TP_AMPLITUDE ? m->amplitude_unit : 1;
}

static void set_ties(tp_fast_tied *m) {
    const tp_tied *tied = m->tied;
    for (size_t i = 0; i < m->K * TP_PRIOR_PARAMETERS; i++) {
        const tp_prior_value *value = &tied->values[i];
        const bool follows =
            tied->slot_of[i] != TP_NO_SLOT && !tied->slots[tied->slot_of[i]].carries;
        const double constant = isnan(value->initial) ? 0 : value->initial;
        m->slope[i] = follows ? value->scale : 1;
        m->offset[i] = (follows ? value->offset : constant) / unit_of(m, i);
    }
}

static double first_value(const tp_fast_tied *m, const tp_tied_slot *slot) {
    const tp_prior_value *value = &m->tied->values[slot->entry];
    const size_t p = slot->entry % TP_PRIOR_PARAMETERS;
    if (slot->carries)
        return 0;
    if (!isnan(value->initial))
        return value->initial / unit_of(m, slot->entry);
    if (p != TP_DAMPING)
        return p == TP_AMPLITUDE;
    if (isfinite(value->lower + value->upper))
        return (value->lower + value->upper) / 2;
    const double rate = FIRST_DECAYS / ((double)m->N * m->dt);
    const double g = fmax(value[TP_PRIOR_G - TP_DAMPING].initial, 0);
    return rate / (1 - g + g / rate);
}

static void set_variables(tp_fast_tied *m, double *x) {
    const tp_tied *tied = m->tied;
    for (size_t i = 0; i < m->S * tied->slot_count; i++) {
        const tp_tied_slot *slot = &tied->slots[i % tied->slot_count];
        const tp_prior_value *value = &tied->values[slot->entry];
        const size_t j = tied->variable_of[i];
        m->lower[j] = slot->unbounded ? -INFINITY : value->lower / unit_of(m, slot->entry);
        m->upper[j] = slot->unbounded ? INFINITY : value->upper / unit_of(m, slot->entry);
        if (slot->entry % TP_PRIOR_PARAMETERS == TP_PRIOR_G) {
            m->lower[j] = fmax(m->lower[j], 0);
            m->upper[j] = fmin(m->upper[j], 1);
        }
        x[j] = fmin(fmax(first_value(m, slot), m->lower[j]), m->upper[j]);
    }
}

/* Also sets x to the table's values, with plain guesses for those that it lacks. */
static tp_status init(tp_context *ctx, const tp_tied *tied, tp_fast_tied *m, double *x) {
    *m = (tp_fast_tied){.tied = tied,
                        .N = tied->points,
                        .M = tied->rows,
                        .K = tied->lines,
                        .S = tied->signal_count,
                        .P = tied->variable_count,
                        .dt = tp_acquisition_get(tied->acquisition, TP_DWELL_S)};
    TP_SCRATCH(ctx, m->t, m->N);
    TP_SCRATCH(ctx, m->slope, m->K * TP_PRIOR_PARAMETERS);
    TP_SCRATCH(ctx, m->offset, m->K * TP_PRIOR_PARAMETERS);
    TP_SCRATCH(ctx, m->lower, m->P);
    TP_SCRATCH(ctx, m->upper, m->P);
    TP_SCRATCH(ctx, m->parameters, m->S * m->K * TP_PRIOR_PARAMETERS);
    TP_SCRATCH(ctx, m->shapes, m->S * m->K * m->N);
    const double t0 = tp_acquisition_get(tied->acquisition, TP_BEGIN_TIME_S);
    for (size_t n = 0; n < m->N; n++)
        m->t[n] = t0 + (double)n * m->dt;
    TP_TRY(load_signals(ctx, m));
    set_ties(m);
    set_variables(m, x);
    return TP_OK;
}

/* A rounding of a line's angle, which grows with t, counts as that many roundings of the line. */
static double rounded_norm(tp_fast_tied *m, const double *x) {
    double square = 0;
    for (size_t line = 0; line < m->S * m->K; line++) {
        if (line % m->K == 0)
            tp_fast_tied_evaluate(m, x, line / m->K);
        const double *p = m->parameters + line * TP_PRIOR_PARAMETERS;
        for (size_t n = 0; n < m->N; n++) {
            const double size = p[TP_AMPLITUDE] * (1 + fabs(2 * M_PI * p[TP_FREQUENCY] * m->t[n]));
            square += size * size * tp_fast_abs2(m->shapes[line * m->N + n]);
        }
    }
    return sqrt(square);
}

tp_status tp_fast_amares(tp_context *ctx, const tp_input *input, const void *untyped,
                         tp_result *result) {
    (void)input;
    const tp_tied *tied = untyped;
    const size_t P = tied->variable_count;
    tp_fast_tied m;
    tp_fast_minimum minimum = {0};
    TP_SCRATCH(ctx, minimum.x, P);
    TP_SCRATCH(ctx, minimum.side, P);
    TP_SCRATCH(ctx, minimum.error, P);
    TP_TRY(init(ctx, tied, &m, minimum.x));
    TP_TRY(tp_fast_tied_start(ctx, &m, minimum.x));
    m.data_norm = fmax(m.data_norm, rounded_norm(&m, minimum.x));
    const tp_fast_least_squares problem = tp_fast_tied_problem(&m);
    TP_TRY(tp_fast_minimise(ctx, &problem, &minimum));
    for (size_t i = 0; i < m.S * tied->slot_count; i++) {
        const size_t j = tied->variable_of[i];
        tied->guess->x[j] = minimum.x[j] * unit_of(&m, tied->slots[i % tied->slot_count].entry);
    }
    return tp_fast_tied_report(ctx, &m, &minimum, result);
}
