/* With F the transform of sign +, y = F (F^-1 c . F x). No index i + j reaches the length, so
 * nothing wraps. */
#include "fast/correlation.h"

#include "fast/fft.h"

#include <math.h>
#include <string.h>

enum { GROUP = 8 };

/* Eight, but for a first pass that leaves a power of eight. */
static size_t radix_of(size_t length) {
    while (length > 8)
        length /= 8;
    return length;
}

/* exp(2 pi i m/length), each from an angle of at most pi/4. */
static void roots_of_unity(size_t length, double complex *w) {
    for (size_t m = 0; m <= length / 8; m++) {
        const double angle = 2 * M_PI * (double)m / (double)length, c = cos(angle), s = sin(angle);
        w[m] = c + I * s;
        w[length / 4 - m] = s + I * c;
    }
    for (size_t m = length / 4; m < length; m++)
        w[m] = -cimag(w[m - length / 4]) + I * creal(w[m - length / 4]);
}

/* Appends from[0], from[step] and so on to a table, as one group. */
static double *put_group(double *table, const double complex *from, size_t step) {
    for (size_t l = 0; l < GROUP; l++) {
        table[l] = creal(from[l * step]);
        table[GROUP + l] = cimag(from[l * step]);
    }
    return table + 2 * GROUP;
}

static void put_twiddles(double *table, const double complex *w, size_t length) {
    for (size_t n = length; n >= TP_SHORT_CORRELATION; n /= radix_of(n))
        for (size_t first = 0; first < n / radix_of(n); first += GROUP)
            for (size_t k = 1; k < radix_of(n); k++)
                table = put_group(table, w + first * k * (length / n), k * (length / n));
}

/* Appends the n frequencies from[0], from[step] and so on, in the order that dividing leaves. */
static double *put_spectrum(double *table, const double complex *from, size_t step, size_t n) {
    const size_t radix = radix_of(n);
    for (size_t k = 0; k < radix; k++)
        table = n == TP_SHORT_CORRELATION
                    ? put_group(table, from + k * GROUP * step, step)
                    : put_spectrum(table, from + k * step, step * radix, n / radix);
    return table;
}

tp_status tp_fast_correlator_init(tp_context *ctx, const double complex *c, size_t points,
                                  tp_fast_correlator *correlator) {
    size_t length = TP_SHORT_CORRELATION;
    while (length < points)
        length *= 2;
    *correlator = (tp_fast_correlator){tp_fast_simd(0), length};
    TP_SCRATCH(ctx, correlator->twiddles, 2 * length);
    TP_SCRATCH(ctx, correlator->spectrum, 2 * length);
    /* The gap keeps the two planes from competing for the same places in the cache. */
    enum { GAP = 40 };
    TP_SCRATCH(ctx, correlator->work.re, 2 * length + GAP);
    correlator->work.im = correlator->work.re + length + GAP;

    TP_SCOPE(ctx);
    TP_NEW(ctx, double complex, time, length);
    TP_NEW(ctx, double complex, frequency, length);
    for (size_t n = 0; n < points; n++)
        time[n] = c[n] * (1 / (double)length);
    TP_TRY(tp_fast_fft(ctx, length, FFTW_FORWARD, time, frequency));
    put_spectrum(correlator->spectrum, frequency, 1, length);
    roots_of_unity(length, time);
    put_twiddles(correlator->twiddles, time, length);
    return TP_OK;
}

static void correlate_part(const tp_fast_correlator *correlator, size_t start, size_t n,
                           const double *twiddles) {
    const tp_planes x = {correlator->work.re + start, correlator->work.im + start};
    if (n == TP_SHORT_CORRELATION) {
        correlator->kernels->correlate_short(x, twiddles, correlator->spectrum + 2 * start);
        return;
    }
    const size_t radix = radix_of(n), part = n / radix;
    correlator->kernels->divide(x, radix, part, twiddles);
    for (size_t k = 0; k < radix; k++)
        correlate_part(correlator, start + k * part, part, twiddles + 2 * (n - part));
    correlator->kernels->unite(x, radix, part, twiddles);
}

void tp_fast_correlate(const tp_fast_correlator *correlator, bool conjugate,
                       const double complex *x, size_t given, double complex *y, size_t wanted) {
    const tp_planes work = correlator->work;
    const double sign = conjugate ? -1 : 1;
    correlator->kernels->to_planes(x, given, sign, work);
    memset(work.re + given, 0, (correlator->length - given) * sizeof *work.re);
    memset(work.im + given, 0, (correlator->length - given) * sizeof *work.im);
    correlate_part(correlator, 0, correlator->length, correlator->twiddles);
    correlator->kernels->from_planes(work, wanted, sign, y);
}
