#include "fast/zoom.h"

#include <float.h>
#include <math.h>
#include <string.h>

double complex tp_fast_turn(long double turns) {
    return cexp(2 * M_PI * I * (double)(turns - rintl(turns)));
}

/* The number of steps that make one turn, to the rounding of the frequencies; or 0. */
static size_t period_of(long double first, long double step, size_t count, size_t most) {
    if (fabsl(step) * (long double)most < 1 || fabsl(step) > 1)
        return 0;
    const long double period = rintl(1 / fabsl(step)), steps = (long double)(count - 1);
    const long double drift = fabsl(fabsl(step) - 1 / period) * steps;
    return drift <= 2 * DBL_EPSILON * fmaxl(fabsl(first), fabsl(first + steps * step))
               ? (size_t)period
               : 0;
}

/* k n = (k^2 + n^2 - (k - n)^2)/2 turns the sum into a convolution. */
static tp_status plan_chirp(tp_context *ctx, long double step, size_t terms, tp_fast_zoom *zoom) {
    TP_SCRATCH(ctx, zoom->after, zoom->count);
    TP_SCRATCH(ctx, zoom->chirp, zoom->length);
    for (size_t n = 0; n < TP_MAX(terms, zoom->count); n++) {
        const double complex chirp = tp_fast_turn(step * (long double)(n * n) / 2);
        if (n < terms) {
            zoom->before[n] *= conj(chirp);
            zoom->in[n ? zoom->length - n : 0] = chirp;
        }
        if (n < zoom->count) {
            zoom->after[n] = conj(chirp) / (double)zoom->length;
            zoom->in[n] = chirp;
        }
    }
    return tp_fast_fft(ctx, zoom->length, FFTW_FORWARD, zoom->in, zoom->chirp);
}

tp_status tp_fast_zoom_plan(tp_context *ctx, long double first, long double step, size_t count,
                            size_t terms, tp_fast_zoom *zoom) {
    const size_t padded = tp_fast_fft_length(terms + count - 1);
    const size_t period = period_of(first, step, count, 2 * padded);
    *zoom = (tp_fast_zoom){.count = count, .length = period ? period : padded};
    TP_SCRATCH(ctx, zoom->before, terms);
    TP_SCRATCH(ctx, zoom->in, zoom->length);
    TP_SCRATCH(ctx, zoom->out, zoom->length);
    for (size_t n = 0; n < terms; n++)
        zoom->before[n] = tp_fast_turn(-first * (long double)n);
    if (!period)
        return plan_chirp(ctx, step, terms, zoom);
    zoom->sign = step > 0 ? FFTW_FORWARD : FFTW_BACKWARD;
    return TP_OK;
}

tp_status tp_fast_zoom_run(tp_context *ctx, const tp_fast_zoom *zoom, const double complex *c,
                           const double *weight, size_t terms, double complex *values) {
    const size_t length = zoom->length;
    memset(zoom->in, 0, length * sizeof *zoom->in);
    for (size_t first = 0; first < terms; first += length)
        for (size_t n = first; n < TP_MIN(first + length, terms); n++)
            zoom->in[n - first] += (weight ? weight[n] : 1) * c[n] * zoom->before[n];
    TP_TRY(tp_fast_fft(ctx, length, zoom->sign ? zoom->sign : FFTW_FORWARD, zoom->in, zoom->out));
    if (zoom->sign) {
        for (size_t k = 0; k < zoom->count; k += length)
            memcpy(values + k, zoom->out, TP_MIN(length, zoom->count - k) * sizeof *values);
        return TP_OK;
    }
    for (size_t n = 0; n < length; n++)
        zoom->in[n] = zoom->out[n] * zoom->chirp[n];
    TP_TRY(tp_fast_fft(ctx, length, FFTW_BACKWARD, zoom->in, zoom->out));
    for (size_t k = 0; k < zoom->count; k++)
        values[k] = zoom->out[k] * zoom->after[k];
    return TP_OK;
}
