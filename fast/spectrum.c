#include "fast/spectrum.h"

#include "fast/fft.h"

#include <math.h>
#include <stdio.h>

double tp_fast_region_depth(const tp_region *region, double cycles) {
    if (region->whole)
        return INFINITY;
    const double dt = tp_acquisition_get(region->acquisition, TP_DWELL_S);
    const double mhz = tp_acquisition_get(region->acquisition, TP_FREQUENCY_MHZ);
    const double f = cycles / dt;
    const double ppm = tp_fast_ppm(region->acquisition, f);
    double depth_hz = -INFINITY;
    for (size_t i = 0; i < region->hz.count; i++)
        depth_hz = fmax(depth_hz, fmin(f - region->hz.bands[i].low, region->hz.bands[i].high - f));
    for (size_t i = 0; i < region->ppm.count; i++)
        depth_hz = fmax(
            depth_hz, mhz * fmin(ppm - region->ppm.bands[i].low, region->ppm.bands[i].high - ppm));
    return depth_hz * dt + ldexp(1, TP_REGION_MARGIN_EXPONENT);
}

static double cycles_of_row(size_t row, size_t bins) {
    return (double)tp_step_of_row(row, bins) / (double)bins;
}

tp_status tp_fast_region_bins(tp_context *ctx, const tp_region *region, size_t bins,
                              bool **inside) {
    TP_SCRATCH(ctx, *inside, bins);
    bool any = false;
    for (size_t row = 0; row < bins; row++)
        any |= (*inside)[tp_bin_of_row(row, bins)] =
            tp_fast_region_depth(region, cycles_of_row(row, bins)) > 0;
    return any ? TP_OK : tp_region_is_empty(ctx);
}

tp_status tp_fast_on_grid(tp_context *ctx, const double complex *a, size_t count, size_t bins,
                          int sign, double complex **values) {
    TP_SCRATCH(ctx, *values, bins);
    TP_SCOPE(ctx);
    TP_NEW(ctx, double complex, folded, bins);
    for (size_t first = 0; first < count; first += bins)
        for (size_t n = first; n < TP_MIN(count, first + bins); n++)
            folded[n - first] += a[n];
    return tp_fast_fft(ctx, bins, sign, folded, *values);
}

double tp_fast_deviation(const double complex *values, const double complex *others, size_t count) {
    double largest = 0, distance = 0;
    for (size_t i = 0; i < count; i++) {
        largest = fmax(largest, tp_fast_abs2(values[i]));
        distance = tp_fast_worse(distance, tp_fast_abs2(values[i] - others[i]));
    }
    return distance == 0 ? 0 : tp_fast_worse(0, sqrt(distance / largest));
}

tp_status tp_fast_put_frequencies(tp_context *ctx, const char *table, const double *cycles,
                                  size_t count, tp_result *result) {
    const tp_acquisition *acquisition = result->acquisition;
    char key[TP_KEY_SIZE];
    TP_NEW(ctx, double, axis, count);
    for (size_t i = 0; i < count; i++)
        axis[i] = cycles[i] / tp_acquisition_get(acquisition, TP_DWELL_S);
    TP_TRY(tp_result_put(ctx, result, tp_parameter_column(table, TP_FREQUENCY, key), TP_REAL,
                         TP_VECTOR(count), axis));
    if (!tp_acquisition_is_set(acquisition, TP_FREQUENCY_MHZ))
        return TP_OK;
    for (size_t i = 0; i < count; i++)
        axis[i] = tp_fast_ppm(acquisition, axis[i]);
    snprintf(key, sizeof key, "%s.ppm", table);
    return tp_result_put(ctx, result, key, TP_REAL, TP_VECTOR(count), axis);
}

tp_status tp_fast_put_spectrum(tp_context *ctx, const char *key, const double complex *values,
                               size_t bins, double scale, tp_result *result) {
    tp_field *field;
    TP_TRY(tp_result_add(ctx, result, key, TP_COMPLEX, TP_VECTOR(bins), &field));
    for (size_t row = 0; row < bins; row++) {
        const double complex value = values[tp_bin_of_row(row, bins)] * scale;
        if (isfinite(creal(value)) && isfinite(cimag(value)))
            ((double complex *)field->values)[row] = value;
    }
    const bool finite = tp_first_nonfinite(field->values, 2 * bins) == 2 * bins;
    return finite ? TP_OK
                  : tp_result_warn(ctx, result, "some values of %s are infinite, and are left out",
                                   key);
}

tp_status tp_fast_put_grid(tp_context *ctx, const tp_fast_samples *samples, size_t bins,
                           tp_result *result) {
    TP_SCOPE(ctx);
    TP_NEW(ctx, double, cycles, bins);
    for (size_t row = 0; row < bins; row++)
        cycles[row] = cycles_of_row(row, bins);
    TP_TRY(tp_fast_put_frequencies(ctx, "spectrum", cycles, bins, result));
    double complex *dft;
    TP_TRY(tp_fast_on_grid(ctx, samples->c, samples->points, bins, FFTW_FORWARD, &dft));
    return tp_fast_put_spectrum(ctx, "spectrum.dft", dft, bins, samples->scale, result);
}

static tp_status quotient_on_grid(tp_context *ctx, const tp_fast_rational *f, size_t bins,
                                  double complex **values) {
    TP_TRY(tp_fast_on_grid(ctx, f->N, f->degree + 1, bins, FFTW_BACKWARD, values));
    TP_SCOPE(ctx);
    double complex *D;
    TP_TRY(tp_fast_on_grid(ctx, f->D, f->degree + 1, bins, FFTW_BACKWARD, &D));
    for (size_t m = 0; m < bins; m++)
        (*values)[m] /= D[m];
    return TP_OK;
}

tp_status tp_fast_put_quotient(tp_context *ctx, const tp_fast_rational *f, size_t bins,
                               double scale, tp_result *result) {
    TP_SCOPE(ctx);
    double complex *values, *moved;
    double error = 0;
    TP_TRY(quotient_on_grid(ctx, f, bins, &values));
    for (size_t i = 1; i <= TP_FAST_PROBES; i++) {
        TP_TRY(quotient_on_grid(ctx, f + i, bins, &moved));
        error = fmax(error, tp_fast_deviation(values, moved, bins));
    }
    TP_TRY(tp_fast_put_spectrum(ctx, "spectrum.non_parametric", values, bins, scale, result));
    return tp_fast_report_error(ctx, result, "the non-parametric envelope",
                                error + TP_FAST_ROUNDING);
}
