/* W of a tied fit: the FIR filter, and the weights that eliminate the baseline. */
#include "fast/dense.h"
#include "fast/samples.h"
#include "fast/tied.h"

#include <math.h>

static tp_band band_in_hz(const tp_tied *tied, size_t index) {
    if (index < tied->stop_hz.count)
        return tied->stop_hz.bands[index];
    const tp_band ppm = tied->stop_ppm.bands[index - tied->stop_hz.count];
    const double centre = tp_acquisition_get(tied->acquisition, TP_CENTRE_PPM);
    const double mhz = tp_acquisition_get(tied->acquisition, TP_FREQUENCY_MHZ);
    return (tp_band){(centre - ppm.high) * mhz, (centre - ppm.low) * mhz};
}

/* With h[0] = 1, the other taps minimise |h|^2 plus the weighted |H(f)|^2 at L frequencies of each
 * band. The heavy rows come first, as Householder's QR needs. */
tp_status tp_fast_tied_design_filter(tp_context *ctx, tp_fast_tied *m) {
    const tp_tied *tied = m->tied;
    const size_t L = tied->taps, bands = TP_MAX(tied->stop_hz.count + tied->stop_ppm.count, 1);
    const size_t heavy = L * bands, rows = heavy + L - 1;
    TP_SCRATCH(ctx, m->taps, L);
    TP_SCOPE(ctx);
    TP_NEW(ctx, double complex, A, (rows * L));
    for (size_t row = 0; row < heavy; row++) {
        const size_t piece = row / bands;
        const tp_band band = band_in_hz(tied, row % bands);
        const double step = (band.high - band.low) * m->dt / (double)L;
        const double cycles = band.low * m->dt + ((double)piece + 0.5) * step;
        const double weight = pow(10, tied->options.filter_db / 20) * sqrt(step);
        for (size_t j = 0; j < L; j++)
            A[j * rows + row] = weight * cexp(2 * M_PI * I * remainder(cycles * (double)j, 1));
    }
    for (size_t j = 1; j < L; j++)
        A[j * rows + heavy + j - 1] = 1;
    tp_fast_qr qr;
    TP_TRY(tp_fast_qr_factor(ctx, rows, L - 1, A + rows, &qr));
    tp_fast_qr_solve(&qr, A);
    const double norm = hypot(1, tp_fast_norm(L - 1, A));
    for (size_t j = 0; j < L; j++)
        m->taps[j] = (j ? -A[j - 1] : 1) / norm;
    return TP_OK;
}

/* The least of |r - b|^2 + u^4 |b|^2 over b is |r|^2 u^4/(1 + u^4), for u = n dt baseline_hz. */
void tp_fast_tied_set_baseline(tp_fast_tied *m, double baseline_hz) {
    for (size_t n = 0; n < m->M; n++) {
        const double u = (double)n * m->dt * baseline_hz;
        m->weights[n] = u * u / hypot(1, u * u);
    }
}

double tp_fast_tied_freedom(const tp_fast_tied *m) {
    const double rows = m->weights ? cblas_ddot(m->M, m->weights, 1, m->weights, 1) : (double)m->M;
    return 2 * rows * (double)m->S - (double)m->P;
}

/* y[n] = sum of h[j] c[n + j]. No entry is overwritten before its last use. */
void tp_fast_tied_filter(const tp_fast_tied *m, size_t columns, double complex *v) {
    for (size_t j = 0; m->taps && j < columns; j++)
        for (size_t n = 0; n < m->M; n++) {
            double complex sum;
            cblas_zdotu_sub(m->tied->taps, m->taps, 1, v + j * m->N + n, 1, &sum);
            v[j * m->M + n] = sum;
        }
}

void tp_fast_tied_weigh(const tp_fast_tied *m, size_t columns, double complex *v) {
    for (size_t j = 0; m->weights && j < columns; j++)
        for (size_t n = 0; n < m->M; n++)
            v[j * m->M + n] *= m->weights[n];
}

void tp_fast_tied_unfilter(const tp_fast_tied *m, const double complex *v, double complex *out) {
    memset(out, 0, m->N * sizeof *out);
    for (size_t j = 0; j < m->tied->taps; j++) {
        const double complex tap = m->taps ? conj(m->taps[j]) : 1;
        cblas_zaxpy(m->M, &tap, v, 1, out + j, 1);
    }
}

tp_status tp_fast_tied_adjoint(tp_context *ctx, const tp_fast_tied *m, const double complex *v,
                               double complex **out) {
    TP_SCRATCH(ctx, *out, m->N);
    TP_NEW(ctx, double complex, weighed, m->M);
    memcpy(weighed, v, m->M * sizeof *v);
    tp_fast_tied_weigh(m, 1, weighed);
    tp_fast_tied_unfilter(m, weighed, *out);
    return TP_OK;
}

tp_status tp_fast_tied_back_project(tp_context *ctx, const tp_fast_tied *m, size_t signal,
                                    double complex **out) {
    TP_NEW(ctx, double complex, seen, m->M);
    memcpy(seen, m->target + signal * m->M, m->M * sizeof *seen);
    tp_fast_tied_weigh(m, 1, seen);
    return tp_fast_tied_adjoint(ctx, m, seen, out);
}
