/* How well a table matches the spectrum at each shift of all its lines together. */
#include "fast/dense.h"
#include "fast/fft.h"
#include "fast/samples.h"
#include "fast/tied.h"

#include <math.h>

/* A further shift is worth a descent if it matches this well beside the best. */
static const double RIVAL = 0.6;

static size_t cluster_of(tp_fast_clusters *clusters, size_t amplitude, size_t phase) {
    for (size_t c = 0; c < clusters->count; c++)
        if (clusters->amplitude[c] == amplitude && clusters->phase[c] == phase)
            return c;
    clusters->amplitude[clusters->count] = amplitude;
    clusters->phase[clusters->count] = phase;
    return clusters->count++;
}

tp_status tp_fast_tied_clusters(tp_context *ctx, tp_fast_tied *m, const double *x,
                                tp_fast_clusters *clusters) {
    clusters->count = 0;
    TP_SCRATCH(ctx, clusters->amplitude, m->K);
    TP_SCRATCH(ctx, clusters->phase, m->K);
    TP_SCRATCH(ctx, clusters->templates, m->N * m->K);
    TP_SCRATCH(ctx, clusters->gram, m->K * m->K);
    tp_fast_tied_evaluate(m, x, 0);
    for (size_t k = 0; k < m->K; k++) {
        const size_t *slots = m->tied->slot_of + k * TP_PRIOR_PARAMETERS;
        const size_t c = cluster_of(clusters, slots[TP_AMPLITUDE], slots[TP_PHASE]);
        const double *size = slots[TP_AMPLITUDE] == TP_NO_SLOT ? m->offset : m->slope;
        cblas_daxpy(2 * m->N, size[k * TP_PRIOR_PARAMETERS + TP_AMPLITUDE],
                    (const double *)(m->shapes + k * m->N), 1,
                    (double *)(clusters->templates + c * m->N), 1);
    }
    TP_SCOPE(ctx);
    const size_t C = clusters->count;
    TP_NEW(ctx, double complex, seen, (m->N * C));
    memcpy(seen, clusters->templates, m->N * C * sizeof *seen);
    tp_fast_tied_filter(m, C, seen);
    tp_fast_tied_weigh(m, C, seen);
    tp_fast_multiply(CblasConjTrans, CblasNoTrans, C, C, m->M, seen, m->M, seen, m->M,
                     clusters->gram);
    return TP_OK;
}

/* The match at shifts of (i - reach)/(length dt), for i <= 2 reach. */
typedef struct {
    size_t length, reach, count;
    double *match;
} scan;

/* The inner products of u with a template at each shift, but for a phase that all share. */
static tp_status correlate(tp_context *ctx, const tp_fast_tied *m, const scan *s,
                           const double complex *template, const double complex *u,
                           double complex *products) {
    TP_SCOPE(ctx);
    TP_NEW(ctx, double complex, in, s->length);
    TP_NEW(ctx, double complex, out, s->length);
    for (size_t n = 0; n < m->N; n++)
        in[n] = conj(template[n]) * u[n];
    TP_TRY(tp_fast_fft(ctx, s->length, FFTW_FORWARD, in, out));
    for (size_t i = 0; i < s->count; i++)
        products[i] = out[(i + s->length - s->reach) % s->length];
    return TP_OK;
}

/* The energy that the lines of one phase explain, in the table's proportions. */
static tp_status add_pattern(tp_context *ctx, const tp_fast_tied *m, const double *x,
                             const tp_fast_clusters *clusters, size_t phase,
                             const double complex *u, scan *s) {
    TP_SCOPE(ctx);
    const size_t C = clusters->count;
    TP_NEW(ctx, double complex, size, C);
    TP_NEW(ctx, double complex, pattern, m->N);
    TP_NEW(ctx, double complex, products, s->count);
    double largest = 0, energy = 0;
    for (size_t c = 0; c < C; c++) {
        if (clusters->phase[c] == phase)
            size[c] = clusters->amplitude[c] == TP_NO_SLOT ? 1 : x[clusters->amplitude[c]];
        largest = fmax(largest, cabs(size[c]));
    }
    for (size_t c = 0; c < C; c++)
        size[c] = largest > 0 ? size[c] / largest : clusters->phase[c] == phase;
    for (size_t i = 0; i < C * C; i++)
        energy += creal(size[i / C] * size[i % C] * clusters->gram[i]);
    tp_fast_multiply(CblasNoTrans, CblasNoTrans, m->N, 1, C, clusters->templates, m->N, size, C,
                     pattern);
    TP_TRY(correlate(ctx, m, s, pattern, u, products));
    for (size_t i = 0; energy > 0 && i < s->count; i++)
        s->match[i] += tp_fast_abs2(products[i]) / energy;
    return TP_OK;
}

/* The energy that any real amplitudes with one phase explain: with b the inner products and
 * G = Re of the Gram matrix, (b^H G^-1 b + |b^T G^-1 b|)/2. */
static tp_status add_any_amplitudes(tp_context *ctx, const tp_fast_tied *m,
                                    const tp_fast_clusters *clusters, const double complex *u,
                                    scan *s) {
    const size_t C = clusters->count;
    TP_NEW(ctx, double, G, (C * C));
    TP_NEW(ctx, double complex, b, (s->count * C));
    for (size_t i = 0; i < C * C; i++)
        G[i] = creal(clusters->gram[i]);
    for (size_t c = 0; c < C; c++) {
        G[c * (C + 1)] = G[c * (C + 1)] > 0 ? G[c * (C + 1)] * (1 + 1e-8) : 1;
        TP_TRY(correlate(ctx, m, s, clusters->templates + c * m->N, u, b + c * s->count));
    }
    if (LAPACKE_dpotrf_work(LAPACK_COL_MAJOR, 'U', C, G, C) != 0)
        return TP_OK;
    cblas_dtrsm(CblasColMajor, CblasRight, CblasUpper, CblasNoTrans, CblasNonUnit, 2 * s->count, C,
                1, G, C, (double *)b, 2 * s->count);
    for (size_t i = 0; i < s->count; i++) {
        double complex squares = 0;
        for (size_t c = 0; c < C; c++) {
            s->match[i] += tp_fast_abs2(b[c * s->count + i]) / 2;
            squares += b[c * s->count + i] * b[c * s->count + i];
        }
        s->match[i] += cabs(squares) / 2;
    }
    return TP_OK;
}

static bool has_unknown_pattern(const tp_tied *tied, const tp_fast_clusters *clusters) {
    bool unknown = tied->rigid;
    for (size_t k = 0; k < tied->lines; k++)
        unknown |= isnan(tied->values[k * TP_PRIOR_PARAMETERS + TP_AMPLITUDE].initial);
    for (size_t c = 0; c < clusters->count; c++)
        unknown &= clusters->phase[c] == clusters->phase[0];
    return unknown;
}

static tp_status add_signal(tp_context *ctx, const tp_fast_tied *m, const double *x,
                            const tp_fast_clusters *clusters, size_t signal, scan *s) {
    TP_SCOPE(ctx);
    double complex *u;
    TP_TRY(tp_fast_tied_back_project(ctx, m, signal, &u));
    if (has_unknown_pattern(m->tied, clusters))
        return add_any_amplitudes(ctx, m, clusters, u, s);
    for (size_t c = 0; c < clusters->count; c++) {
        size_t first = 0;
        while (clusters->phase[first] != clusters->phase[c])
            first++;
        if (first == c)
            TP_TRY(add_pattern(ctx, m, x, clusters, clusters->phase[c], u, s));
    }
    return TP_OK;
}

static size_t uphill(const scan *s, size_t i) {
    if (i + 1 < s->count && s->match[i + 1] > s->match[i])
        return i + 1;
    return i > 0 && s->match[i - 1] > s->match[i] ? i - 1 : i;
}

/* The top of a parabola, rounded to a short binary number. */
static void add_shift(const tp_fast_tied *m, const scan *s, size_t i, tp_fast_shifts *shifts) {
    const double step = 1 / ((double)s->length * m->dt), grain = ldexp(1, ilogb(step) - 5);
    const double *y = s->match + i;
    double place = (double)i - (double)s->reach;
    if (i > 0 && i + 1 < s->count && y[-1] + y[1] < 2 * y[0])
        place += (y[1] - y[-1]) / (2 * (2 * y[0] - y[-1] - y[1]));
    shifts->hz[shifts->count] = grain * rint(place * step / grain) + 0;
    shifts->gain[shifts->count++] = y[0] / s->match[s->reach];
}

static void choose_peaks(const tp_fast_tied *m, const scan *s, tp_fast_shifts *shifts) {
    size_t home = s->reach;
    while (uphill(s, home) != home)
        home = uphill(s, home);
    add_shift(m, s, home, shifts);
    for (double ceiling = INFINITY, top = s->match[home]; shifts->count < TP_FAST_SHIFTS;) {
        size_t best = s->count;
        for (size_t i = 0; i < s->count; i++)
            if (i != home && uphill(s, i) == i && s->match[i] < ceiling &&
                (best == s->count || s->match[i] > s->match[best]))
                best = i;
        if (best == s->count || !(s->match[best] > RIVAL * top))
            return;
        add_shift(m, s, best, shifts);
        ceiling = s->match[best];
        top = fmax(top, ceiling);
    }
}

tp_status tp_fast_tied_shifts(tp_context *ctx, tp_fast_tied *m, const double *x,
                              tp_fast_shifts *shifts) {
    TP_SCOPE(ctx);
    scan s = {.length = tp_fast_fft_length(4 * m->N)};
    s.reach = (size_t)(fmin(m->tied->options.max_shift_hz * m->dt, 0.5) * (double)s.length);
    s.count = 2 * s.reach + 1;
    TP_SCRATCH(ctx, s.match, s.count);
    tp_fast_clusters clusters;
    TP_TRY(tp_fast_tied_clusters(ctx, m, x, &clusters));
    for (size_t signal = 0; signal < m->S; signal++)
        TP_TRY(add_signal(ctx, m, x, &clusters, signal, &s));
    shifts->count = 0;
    choose_peaks(m, &s, shifts);
    return TP_OK;
}
