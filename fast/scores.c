#include "fast/scores.h"

#include "fast/dense.h"
#include "fast/exponentials.h"
#include "fast/fft.h"

#include <math.h>
#include <stdlib.h>

enum { PEAKS_A_DECAY = 24, MOST_DECAYS = 20, DECAY_RATIO = 3 };

/* Where a line's companions are tried: the factor on its decay, and the offset in its widths. */
static const double AROUND[][2] = {{1, -1},  {1, 1},   {0.6, -0.4}, {0.6, 0.4},
                                   {0.4, 0}, {2.5, 0}, {1, -2.2},   {1, 2.2}};

/* The tangent space of the fit: R^H R = B^H B for B = [exp(s n), n exp(s n)]. */
typedef struct {
    tp_fast_exponentials e;
    size_t order;
    double complex *R;
} tangent;

/* The diagonal is raised as far as rounding makes necessary. */
static tp_status set_tangent(tp_context *ctx, size_t points, const tp_fast_lorentzians *fit,
                             tangent *t) {
    t->order = 2 * fit->count;
    TP_SCRATCH(ctx, t->R, t->order * t->order);
    TP_TRY(tp_fast_exponentials_init(ctx, points, fit->count, &t->e));
    tp_fast_exponentials_set(&t->e, fit->s);
    for (int exponent = -46; exponent < 0; exponent += 6) {
        tp_fast_exponentials_gram(&t->e, t->R);
        for (size_t j = 0; j < t->order; j++)
            t->R[j * (t->order + 1)] *= 1 + ldexp(1, exponent);
        if (t->order == 0 ||
            LAPACKE_zpotrf_work(LAPACK_COL_MAJOR, 'U', t->order, t->R, t->order) == 0)
            return TP_OK;
    }
    return TP_FAIL(ctx, TP_NOT_CONVERGED, "a line left the range of double");
}

static double energy_of(const tp_fast_rate *rate, size_t points) {
    double complex sums[3];
    tp_fast_overlaps(rate, rate, points, sums);
    return creal(sums[0]);
}

double tp_fast_line_energy(double complex s, double complex g, size_t points) {
    const double growth = 2 * creal(s), N = (double)points;
    return tp_fast_abs2(g) * (growth == 0 ? N : expm1(growth * N) / expm1(growth));
}

double tp_fast_coherence(double complex a, double complex b, size_t points) {
    const tp_fast_rate first = tp_fast_rate_of(a, points), second = tp_fast_rate_of(b, points);
    double complex sums[3];
    tp_fast_overlaps(&first, &second, points, sums);
    return tp_fast_abs2(sums[0]) / (energy_of(&first, points) * energy_of(&second, points));
}

static int by_fall(const void *left, const void *right) {
    const tp_fast_candidate *a = left, *b = right;
    return (a->fall < b->fall) - (a->fall > b->fall);
}

/* Appends the highest peaks of |sum of r[n] conj(exp(s n))|^2 along one decay. */
static tp_status add_peaks(tp_context *ctx, const double complex *r, size_t points, double decay,
                           double least_fall, tp_fast_candidate *list, size_t *count) {
    TP_SCOPE(ctx);
    const size_t used = (size_t)fmin((double)points, ceil(8 / decay));
    const size_t length = tp_fast_fft_length(2 * used);
    TP_NEW(ctx, double complex, weighted, length);
    TP_NEW(ctx, double complex, spectrum, length);
    TP_NEW(ctx, tp_fast_candidate, peaks, length);
    const double shrink = exp(-decay);
    double weight = 1, energy = 0;
    for (size_t n = 0; n < used; n++) {
        weighted[n] = weight * r[n];
        energy += weight * weight;
        weight *= shrink;
    }
    TP_TRY(tp_fast_fft(ctx, length, FFTW_FORWARD, weighted, spectrum));
    size_t found = 0;
    for (size_t m = 0; m < length; m++) {
        const double power = tp_fast_abs2(spectrum[m]);
        if (power > least_fall * energy && power >= tp_fast_abs2(spectrum[(m + 1) % length]) &&
            power >= tp_fast_abs2(spectrum[(m + length - 1) % length]))
            peaks[found++] = (tp_fast_candidate){-decay + 2 * M_PI * I * (double)m / (double)length,
                                                 power / energy};
    }
    qsort(peaks, found, sizeof *peaks, by_fall);
    for (size_t i = 0; i < TP_MIN(found, PEAKS_A_DECAY); i++)
        list[(*count)++] = peaks[i];
    return TP_OK;
}

/* With P the projector off the tangent space, a column v gains |v^H P r|^2/(v^H P v). */
static tp_status set_falls(tp_context *ctx, const tangent *t, const double complex *r,
                           tp_fast_candidate *list, size_t count) {
    const size_t N = t->e.points, K = t->e.count, order = t->order;
    tp_fast_exponentials v;
    TP_NEW(ctx, double complex, s, count);
    TP_NEW(ctx, double complex, moments, count);
    TP_NEW(ctx, double complex, Y, (order * (count + 1)));
    double complex *tangential = Y + order * count;
    for (size_t i = 0; i < count; i++)
        s[i] = list[i].s;
    TP_TRY(tp_fast_exponentials_init(ctx, N, count, &v));
    tp_fast_exponentials_set(&v, s);
    tp_fast_exponentials_project(&v, 0, r, moments);
    for (size_t i = 0; i < count * K; i++) {
        double complex sums[3], *column = Y + i / K * order;
        tp_fast_overlaps(t->e.rates + i % K, v.rates + i / K, N, sums);
        column[i % K] = sums[0];
        column[K + i % K] = sums[1];
    }
    if (K > 0) {
        tp_fast_exponentials_project(&t->e, 0, r, tangential);
        tp_fast_exponentials_project(&t->e, 1, r, tangential + K);
        cblas_ztrsm(CblasColMajor, CblasLeft, CblasUpper, CblasConjTrans, CblasNonUnit, order,
                    count + 1, &(double complex){1}, t->R, order, Y, order);
    }
    for (size_t i = 0; i < count; i++) {
        const double whole = energy_of(v.rates + i, N);
        const double outside = whole - pow(tp_fast_norm(order, Y + i * order), 2);
        double complex inside;
        cblas_zdotc_sub(order, Y + i * order, 1, tangential, 1, &inside);
        list[i].fall = tp_fast_abs2(moments[i] - inside) / fmax(outside, 1e-11 * whole);
    }
    return TP_OK;
}

tp_status tp_fast_candidates(tp_context *ctx, const tp_fast_samples *samples,
                             const tp_fast_lorentzians *fit, double least_fall,
                             tp_fast_candidate **candidates, size_t *count) {
    const size_t N = samples->points;
    TP_NEW(ctx, tp_fast_candidate, list,
           (PEAKS_A_DECAY * MOST_DECAYS + TP_LENGTH(AROUND) * fit->count));
    TP_SCOPE(ctx);
    *candidates = list;
    *count = 0;
    for (int i = 0; i < MOST_DECAYS; i++) {
        const double decay = 0.5 / (double)N * pow(DECAY_RATIO, i);
        if (decay < 2)
            TP_TRY(add_peaks(ctx, fit->r, N, decay, least_fall / 2, list, count));
    }
    for (size_t k = 0; k < fit->count; k++) {
        const double width = fmin(1 / (double)N - creal(fit->s[k]), 1);
        for (size_t i = 0; i < TP_LENGTH(AROUND); i++)
            list[(*count)++].s =
                -AROUND[i][0] * width + I * (cimag(fit->s[k]) + AROUND[i][1] * width);
    }
    if (*count == 0)
        return TP_OK;
    tangent t;
    TP_TRY(set_tangent(ctx, N, fit, &t));
    TP_TRY(set_falls(ctx, &t, fit->r, list, *count));
    qsort(list, *count, sizeof *list, by_fall);
    while (*count > 0 && !(list[*count - 1].fall > least_fall))
        --*count;
    return TP_OK;
}

/* The coefficients (g, 0) of a line's two columns have the covariance W W^H, with W = R^-1. */
tp_status tp_fast_appraise(tp_context *ctx, const tp_fast_samples *samples,
                           const tp_fast_lorentzians *fit, tp_fast_worth **worth) {
    const size_t K = fit->count, order = 2 * K;
    TP_SCRATCH(ctx, *worth, K);
    if (K == 0)
        return TP_OK;
    TP_SCOPE(ctx);
    tangent t;
    TP_NEW(ctx, double complex, moments, K);
    TP_TRY(set_tangent(ctx, samples->points, fit, &t));
    tp_fast_exponentials_project(&t.e, 0, samples->c, moments);
    double complex *W = t.R;
    TP_TRY(tp_fast_lapack(ctx, "ztrtri",
                          LAPACKE_ztrtri_work(LAPACK_COL_MAJOR, 'U', 'N', order, W, order)));
    for (size_t k = 0; k < K; k++) {
        double fixed = 0, free = 0, slope = 0;
        double complex mixed = 0;
        for (size_t j = k; j < order; j++) {
            const double complex *column = W + j * order;
            free += tp_fast_abs2(column[k]);
            fixed = j < K ? free : fixed;
            if (j >= K + k) {
                slope += tp_fast_abs2(column[K + k]);
                mixed += conj(column[k]) * column[K + k];
            }
        }
        const double shared = tp_fast_abs2(mixed) / slope;
        const double square = tp_fast_abs2(fit->g[k]),
                     length = energy_of(t.e.rates + k, t.e.points);
        (*worth)[k] =
            (tp_fast_worth){square * length, tp_fast_abs2(moments[k]) / length, square / fixed,
                            square / fmax(free - shared, fixed), square / free};
    }
    return TP_OK;
}
