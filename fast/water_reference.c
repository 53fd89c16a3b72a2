/* The steps of the chain multiply out to c = |r[0]|/max|r| conj(r)/|r| exp(i (y - f)), where y is
 * the reference's unwrapped phase less a line, and f its spline. y - f needs only the second
 * differences of y, so no long sum of phases is formed. */
#include "fast/absorption.h"
#include "fast/accuracy.h"
#include "fast/fft.h"
#include "fast/modulate.h"

#include <math.h>

#define TURN 6.283185307179586476925286766559L

typedef struct {
    size_t N;
    const tp_chain_options *options;
    tp_chain_rules rules;
    tp_fast_samples r;
    double complex *c, *in, *out; /* the correction, and work for transforms */
    double error;                 /* of the correction's phase */
} coil;

static tp_status find_peak(tp_context *ctx, coil *k, size_t *peak) {
    memcpy(k->in, k->r.c, k->N * sizeof *k->in);
    TP_TRY(tp_fast_fft(ctx, k->N, FFTW_FORWARD, k->in, k->out));
    *peak = 0;
    for (size_t m = 1; m < k->rules.peak_bins; m++)
        if (tp_fast_abs2(k->out[m]) > tp_fast_abs2(k->out[*peak]) * (1 + 4 * TP_FAST_ROUNDING))
            *peak = m;
    return TP_OK;
}

/* Takes `slope` from each step of phase, wraps it, and gives the mean. A step that rounding could
 * wrap the other way leaves no digits. */
static long double rewrap(coil *k, long double slope, long double *steps) {
    long double sum = 0;
    for (size_t n = 0; n + 1 < k->N; n++) {
        sum += steps[n] = remainderl(steps[n] - slope, TURN);
        if (TURN / 2 - fabsl(steps[n]) < 4 * TP_FAST_ROUNDING)
            k->error = INFINITY;
    }
    return sum / (long double)(k->N - 1);
}

/* y - f by Reinsch's pentadiagonal system, whose condition is near N^3 times the stiffness: hence
 * long double. `unit` scales the system, which changes nothing but its rounding. */
static tp_status roughness(tp_context *ctx, const coil *k, const long double *steps,
                           long double unit, long double *rest) {
    const size_t N = k->N;
    const long double q = k->options->stiffness, h = 1 / (long double)N;
    TP_SCOPE(ctx);
    TP_NEW(ctx, long double, w, N + 1);
    TP_NEW(ctx, long double, first, N + 2); /* the factor's subdiagonals, and */
    TP_NEW(ctx, long double, second, N + 2);
    TP_NEW(ctx, long double, pivot, N + 2);
    TP_NEW(ctx, long double, u, N + 2); /* like them, with two zeros at each end */
    const long double t = unit * (1 - q) * h * h * h;
    for (size_t n = 0; n < N; n++)
        w[n] = unit * 6 * q * k->r.largest / sqrtl((long double)cabs(k->r.c[n]) * cabs(k->r.c[0]));
    for (size_t i = 2; i < N; i++) {
        pivot[i] = w[i - 2] + 4 * w[i - 1] + w[i] + 4 * t -
                   first[i - 1] * first[i - 1] * pivot[i - 1] -
                   second[i - 2] * second[i - 2] * pivot[i - 2];
        first[i] =
            (t - 2 * (w[i - 1] + w[i]) - second[i - 1] * first[i - 1] * pivot[i - 1]) / pivot[i];
        second[i] = w[i] / pivot[i];
        u[i] = steps[i - 1] - steps[i - 2] - first[i - 1] * u[i - 1] - second[i - 2] * u[i - 2];
    }
    for (size_t i = N; i-- > 2;)
        u[i] = u[i] / pivot[i] - first[i] * u[i + 1] - second[i] * u[i + 2];
    for (size_t n = 0; n < N; n++)
        rest[n] = w[n] * (u[n] - 2 * u[n + 1] + u[n + 2]);
    return TP_OK;
}

static tp_status find_correction(tp_context *ctx, coil *k, size_t peak) {
    const size_t N = k->N, shift = k->rules.shift;
    const double complex *r = k->r.c;
    TP_NEW(ctx, long double, steps, N);
    TP_NEW(ctx, long double, rest, 2 * N);
    for (size_t n = 0; n + 1 < N; n++)
        steps[n] = cargl(r[n + 1]) - cargl(r[n]);
    rewrap(k, rewrap(k, TURN * (long double)(peak + shift) / (long double)(N - shift), steps),
           steps);
    TP_TRY(roughness(ctx, k, steps, 1, rest));
    TP_TRY(roughness(ctx, k, steps, 3, rest + N));
    for (size_t n = 0; n < N; n++) {
        k->c[n] = cabs(r[0]) / k->r.largest * (double complex)cexpl(I * (rest[n] - cargl(r[n])));
        k->error = tp_fast_worse(k->error, (double)(10 * fabsl(rest[n] - rest[N + n]) +
                                                    TP_FAST_ROUNDING * (2 + fabsl(rest[n]))));
    }
    return TP_OK;
}

static double alternating_window(const coil *k, size_t n) {
    return (n % 2 ? -1 : 1) * tp_fast_hann(n, k->rules.window, k->rules.shift);
}

/* The height of water in x by the profile, and its bin; `out` keeps the spectrum. */
static tp_status water_height(tp_context *ctx, const coil *k, const double complex *x,
                              double *height, size_t *bin) {
    for (size_t n = 0; n < k->N; n++)
        k->in[n] = alternating_window(k, n) * x[n];
    TP_TRY(tp_fast_fft(ctx, k->N, FFTW_FORWARD, k->in, k->out));
    *height = -INFINITY;
    *bin = k->rules.first;
    for (size_t m = k->rules.first; m <= k->rules.last; m++) {
        const double re = creal(k->out[m]);
        const double here = k->options->profile == TP_PROFILE_TEXT ? re : fabs(re);
        if (here > *height) {
            *height = here;
            *bin = m;
        }
    }
    return TP_OK;
}

/* Adds `weight` times the coil's corrected signal, less water, to `sum`. */
static tp_status subtract_water(tp_context *ctx, coil *k, const tp_signal *signal, double weight,
                                double complex *sum, double *factor, bool *inverted) {
    const double complex *raw = (const double complex *)signal->samples.values;
    TP_NEW(ctx, double complex, s, k->N);
    TP_NEW(ctx, double complex, water, k->N);
    double total = 0, pure = 1, residue;
    for (size_t n = 0; n < k->N; n++) {
        s[n] = raw[n] / k->r.scale * k->c[n];
        water[n] = k->r.c[n] * k->c[n] - s[n];
        total += cabs(s[n]) + cabs(water[n]);
    }
    size_t bin, unused;
    *factor = 0;
    *inverted = false;
    if (k->options->water != TP_WATER_KEEP) {
        TP_TRY(water_height(ctx, k, water, &pure, &bin));
        if (!(pure > 0))
            return TP_FAIL(ctx, TP_INVALID, "the reference holds no more water than the scan");
        const double signed_pure = creal(k->out[bin]);
        TP_TRY(water_height(ctx, k, s, &residue, &unused));
        const double ratio = creal(k->out[bin]) / signed_pure;
        *factor = k->options->water == TP_WATER_SIGNED ? ratio : residue / pure;
        *inverted = ratio * *factor < 0;
        k->error *= 1 + total / pure;
    }
    for (size_t n = 0; n < k->N; n++)
        sum[n] += weight * k->r.scale * (s[n] - *factor * water[n]) *
                  (k->options->profile == TP_PROFILE_TEXT ? alternating_window(k, n) : 1);
    return TP_OK;
}

enum { R_SCALE, WEIGHT, K_PEAK, A_SCALE, COLUMNS };

static tp_status add_coil(tp_context *ctx, const tp_input *input, size_t i, coil k,
                          tp_field *const *columns, double complex *sum, double *error,
                          tp_result *result) {
    TP_SCOPE(ctx);
    size_t peak;
    bool inverted;
    TP_TRY(tp_fast_load(ctx, input->basis[i], &k.r));
    for (size_t n = 0; n < k.N; n++)
        if (k.r.c[n] == 0)
            return tp_refuse_zero_reference(ctx, i, n);
    TP_SCRATCH(ctx, k.in, k.N);
    TP_SCRATCH(ctx, k.out, k.N);
    TP_TRY(find_peak(ctx, &k, &peak));
    TP_TRY(find_correction(ctx, &k, peak));
    TP_TRY(subtract_water(ctx, &k, tp_coil(input, i), columns[WEIGHT]->values[i], sum,
                          &columns[A_SCALE]->values[i], &inverted));
    columns[K_PEAK]->values[i] = (double)peak;
    *error = tp_fast_worse(*error, k.error);
    return inverted ? tp_warn_inverted_water(ctx, i, result) : TP_OK;
}

static void weigh(const tp_input *input, double cutoff, double *r_scale, double *weights) {
    double largest = 0, total = 0;
    for (size_t i = 0; i < input->basis_count; i++) {
        const double complex *r = (const double complex *)input->basis[i]->samples.values;
        r_scale[i] = 0;
        for (size_t n = 0; n < input->signal->points; n++)
            r_scale[i] = fmax(r_scale[i], cabs(r[n]));
        largest = fmax(largest, r_scale[i]);
    }
    for (size_t i = 0; i < input->basis_count; i++)
        total += weights[i] = r_scale[i] > cutoff * largest ? r_scale[i] / largest : 0;
    for (size_t i = 0; i < input->basis_count; i++)
        weights[i] /= total;
}

tp_status tp_fast_water_reference(tp_context *ctx, const tp_input *input, const void *untyped,
                                  tp_result *result) {
    static const char *const keys[] = {"coils.r_scale", "coils.weight", "coils.k_peak",
                                       "coils.a_scale"};
    const tp_chain_options *options = untyped;
    const size_t N = input->signal->points, C = input->basis_count;
    tp_field *columns[COLUMNS], *correction;
    for (size_t j = 0; j < COLUMNS; j++)
        TP_TRY(tp_result_add(ctx, result, keys[j], j == K_PEAK ? TP_INTEGER : TP_REAL, TP_VECTOR(C),
                             &columns[j]));
    TP_TRY(tp_result_add(ctx, result, "correction", TP_COMPLEX, TP_MATRIX(C, N), &correction));
    weigh(input, options->coil_cutoff, columns[R_SCALE]->values, columns[WEIGHT]->values);
    TP_NEW(ctx, double complex, sum, N);
    double error = 0;
    for (size_t i = 0; i < C; i++) {
        const coil k = {N, options, tp_chain_rules_of(options->profile, N),
                        .c = (double complex *)correction->values + i * N};
        if (columns[WEIGHT]->values[i] > 0)
            TP_TRY(add_coil(ctx, input, i, k, columns, sum, &error, result));
    }
    TP_TRY(tp_fast_put_processed(ctx, sum, N, 1, error, result));
    return tp_finish_chain(ctx, options, result);
}
