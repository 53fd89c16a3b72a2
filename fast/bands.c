/* A long, crowded signal in bands. M bins around a centre are tapered, folded and transformed back
 * into a signal of M samples. Away from its ends that holds the same exponentials, unchanged within
 * the middle half of its spectrum, and noise that is still white. Only that half is kept. */
#include "fast/choice.h"
#include "fast/fft.h"

#include <math.h>
#include <stdlib.h>

/* Bands are halved while they are crowded. EDGE samples at each end hold the taper's transient. */
enum { WIDEST = 4096, NARROWEST = 512, EDGE = 12 };

/* The taper is an error function of this width, which passes half the power at the fold. What it
 * leaks is about LEAK of the largest sample. */
static const double TAPER_WIDTH = 0.07, TAPER_CENTRE = 0.527, LEAK = 1e-6;

/* A line that decays by more than this exponent over the EDGE cannot be told from the transient. */
static const double MOST_DECAY = 3;

/* The seam between two bands lies within this share of M of their border. */
static const double SEAM = 0.02;

typedef struct {
    const tp_fast_samples *samples;
    const tp_fast_rules *rules;
    double complex *spectrum;
    double bin_hz;
    long first, last; /* bins to cover */
    double seam_hz;   /* lines up to here are listed */
    double least_sigma;
    size_t room;
    tp_fast_choice *all;
} survey;

static void free_signal(void *signal) { tp_signal_free(*(tp_signal **)signal); }

/* As scratch. Its frequencies are relative to the centre. */
static tp_status cut_band(tp_context *ctx, const survey *s, long centre, long M,
                          tp_fast_samples *band) {
    const long N = (long)s->samples->points;
    TP_NEW(ctx, double complex, folded, M);
    TP_NEW(ctx, double complex, y, M);
    for (long j = 1 - M; j < M; j++) {
        const double taper = erfc((fabs((double)j / (double)M) - TAPER_CENTRE) / TAPER_WIDTH) / 2;
        folded[(j + M) % M] +=
            taper * s->spectrum[(centre + j + 2 * N) % N] * (s->samples->scale / (double)N);
    }
    TP_TRY(tp_fast_fft(ctx, M, FFTW_BACKWARD, folded, y));
    tp_signal **signal = tp_scratch_objects(ctx, 1, sizeof(tp_signal *), free_signal);
    if (!signal)
        return TP_NO_MEMORY;
    const double dwell = 1 / (s->bin_hz * (double)M);
    const double t0 = tp_acquisition_get(s->samples->signal->acquisition, TP_BEGIN_TIME_S);
    TP_TRY(tp_signal_new(ctx, M - 2L * EDGE, (const double *)(y + EDGE), dwell, signal));
    TP_TRY(tp_acquisition_set(ctx, (*signal)->acquisition, TP_BEGIN_TIME_S, t0 + EDGE * dwell));
    return tp_fast_load(ctx, *signal, band);
}

/* The place near `border` that is furthest from any line, so that two bands agree on their sides.
 */
static double find_seam(const tp_fast_table *table, double border, double reach) {
    enum { PLACES = 16 };
    double seam = border, best = 0;
    for (int i = -PLACES; i <= PLACES; i++) {
        const double place = border + reach * i / PLACES;
        double clearance = INFINITY;
        for (size_t k = 0; k < table->count; k++)
            clearance = fmin(clearance, fabs(table->rows[k].line.frequency_hz - place));
        if (clearance > best) {
            best = clearance;
            seam = place;
        }
    }
    return seam;
}

static void gather(survey *s, const tp_fast_choice *band, long centre, long M, long end) {
    tp_fast_choice *all = s->all;
    const double centre_hz = (double)centre * s->bin_hz, width_hz = (double)M * s->bin_hz;
    const double t0 = tp_acquisition_get(s->samples->signal->acquisition, TP_BEGIN_TIME_S);
    const double broadest_hz = MOST_DECAY / EDGE * width_hz / M_PI,
                 reach = SEAM * NARROWEST * s->bin_hz;
    double seam_hz = (double)end * s->bin_hz;
    if (end < s->last)
        seam_hz = centre_hz + find_seam(&band->table, seam_hz - centre_hz, reach);
    for (size_t k = 0; k < band->table.count && all->table.count < s->room; k++) {
        tp_fast_fitted_line row = band->table.rows[k];
        row.line.frequency_hz += centre_hz;
        row.line.phase_rad = remainder(row.line.phase_rad - 2 * M_PI * centre_hz * t0, 2 * M_PI);
        if (row.line.frequency_hz > s->seam_hz && row.line.frequency_hz <= seam_hz &&
            row.line.damping_per_s / M_PI < broadest_hz)
            all->table.rows[all->table.count++] = row;
    }
    s->seam_hz = seam_hz;
    s->least_sigma =
        fmin(s->least_sigma, band->table.sigma * sqrt((double)s->samples->points / (double)M));
    all->findings.bands++;
    all->findings.broadest_hz = fmin(all->findings.broadest_hz, broadest_hz);
    all->findings.lenient |= band->findings.lenient;
    all->findings.coloured |= band->findings.coloured;
    all->findings.full |= band->findings.full;
    all->table.unsettled |= band->table.unsettled;
    all->table.unbounded |= band->table.unbounded;
    all->table.bound_error = fmax(all->table.bound_error, band->table.bound_error);
}

/* Lists the lines of M/2 bins from `begin`, or of those that are left. */
static tp_status fit_band(tp_context *ctx, survey *s, long begin, long M) {
    if (begin >= s->last)
        return TP_OK;
    TP_SCOPE(ctx);
    const long end = TP_MIN(begin + M / 2, s->last), centre = (begin + end) / 2;
    const tp_fast_samples *whole = s->samples;
    tp_fast_samples band;
    tp_fast_seeds seeds;
    tp_fast_choice choice;
    TP_TRY(tp_progress(ctx, "bands", (double)(begin - s->first) / (double)(s->last - s->first)));
    TP_TRY(cut_band(ctx, s, centre, M, &band));
    tp_fast_rules rules = *s->rules;
    rules.sigma *= sqrt((double)M / (double)whole->points) * (whole->scale / band.scale);
    rules.floor = LEAK * whole->largest * (whole->scale / band.scale);
    rules.false_alarm *= (double)M / (double)whole->points;
    TP_TRY(tp_fast_find_seeds(ctx, &band, &rules, &seeds));
    if (seeds.crowded && M > NARROWEST) {
        TP_TRY(fit_band(ctx, s, begin, M / 2));
        return fit_band(ctx, s, begin + M / 4, M / 2);
    }
    TP_TRY(tp_fast_choose_lines(ctx, &band, &rules, &seeds, s->all->table.bounds, &choice));
    gather(s, &choice, centre, M, end);
    return TP_OK;
}

tp_status tp_fast_choose_in_bands(tp_context *ctx, const tp_fast_samples *samples,
                                  const tp_fast_rules *rules, double low, double high, bool bounds,
                                  tp_fast_choice *choice) {
    const size_t N = samples->points;
    long M = WIDEST;
    while (2 * (size_t)M > N)
        M /= 2;
    if (M < NARROWEST)
        return TP_FAIL(ctx, TP_INVALID, "bands need at least %d points", 2 * NARROWEST);
    survey s = {samples, rules, .least_sigma = INFINITY, .all = choice};
    s.bin_hz = 1 / ((double)N * tp_acquisition_get(samples->signal->acquisition, TP_DWELL_S));
    s.first = lround(floor(fmax(low, -0.5) * (double)N));
    s.last = TP_MIN(lround(ceil(fmin(high, 0.5) * (double)N)), s.first + (long)N);
    s.seam_hz = (double)s.first * s.bin_hz;
    s.room = (size_t)(s.last - s.first + 2 * M) / 2;
    *choice =
        (tp_fast_choice){{.residual_norm = NAN, .bounds = bounds}, {N, .broadest_hz = INFINITY}};
    TP_SCRATCH(ctx, choice->table.rows, s.room);
    TP_SCRATCH(ctx, s.spectrum, N);
    TP_TRY(tp_fast_fft(ctx, N, FFTW_FORWARD, samples->c, s.spectrum));
    for (long begin = s.first; begin < s.last; begin += M / 2)
        TP_TRY(fit_band(ctx, &s, begin, M));
    choice->table.sigma = rules->sigma > 0 ? rules->sigma * samples->scale : s.least_sigma;
    choice->table.source = rules->sigma > 0 ? TP_NOISE_GIVEN : TP_NOISE_RESIDUAL;
    return TP_OK;
}
