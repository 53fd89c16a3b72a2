#include "fast/tissues.h"

#include "fast/accuracy.h"
#include "fast/fft.h"
#include "fast/samples.h"

#include <math.h>

static tp_status transform(tp_context *ctx, tp_fast_spectra *spectra, size_t index,
                           const tp_signal *signal, double complex *in, double complex *out) {
    const tp_segment_plan *plan = spectra->plan;
    const size_t length = plan->options->zero_fill;
    const double *c = signal->samples.values;
    const double scale = spectra->scales[index] = tp_fast_scale_of(c, 2 * signal->points);
    double energy = 0, *column = spectra->columns.a + index * plan->bins;
    for (size_t n = 0; n < length; n++) {
        in[n] = n < signal->points ? c[2 * n] / scale + I * (c[2 * n + 1] / scale) : 0;
        energy += tp_fast_abs2(in[n]);
    }
    TP_TRY(tp_fast_fft(ctx, length, FFTW_FORWARD, in, out));
    for (size_t bin = 0; bin < plan->bins; bin++) {
        const double complex z = out[tp_dft_index(plan, bin)];
        column[bin] =
            plan->options->spectrum == TP_REAL_SPECTRUM ? creal(z) : sqrt(tp_fast_abs2(z));
    }
    spectra->columns.sizes[index] = sqrt((double)length * energy);
    return TP_OK;
}

static void copy_bins(tp_fast_spectra *spectra, size_t index, const double *values) {
    const size_t bins = spectra->plan->bins;
    double *column = spectra->columns.a + index * bins;
    spectra->scales[index] = tp_fast_scale_of(values, bins);
    for (size_t bin = 0; bin < bins; bin++)
        column[bin] = values[bin] / spectra->scales[index];
    spectra->columns.sizes[index] = cblas_dnrm2((int)bins, column, 1);
}

tp_status tp_fast_load_spectra(tp_context *ctx, const tp_segment_plan *plan,
                               tp_fast_spectra *spectra) {
    const size_t count = plan->voxels + plan->models;
    const size_t length = plan->input->signal ? plan->options->zero_fill : 1;
    spectra->plan = plan;
    TP_TRY(tp_fast_columns_init(ctx, plan->bins, count, &spectra->columns));
    TP_SCRATCH(ctx, spectra->scales, count);
    TP_NEW(ctx, double complex, in, length);
    TP_NEW(ctx, double complex, out, length);
    for (size_t i = 0; i < count; i++) {
        const tp_spectrum_source source = tp_source_of(plan, i);
        TP_TRY(tp_progress(ctx, "spectra", (double)i / (double)count));
        if (source.signal)
            TP_TRY(transform(ctx, spectra, i, source.signal, in, out));
        else
            copy_bins(spectra, i, source.numbers->values + source.first);
    }
    return TP_OK;
}

double tp_fast_common_scale(const tp_fast_spectra *spectra, size_t spectrum, double scale) {
    return spectra->columns.sizes[spectrum] > 0 ? fmax(scale, spectra->scales[spectrum]) : scale;
}

void tp_fast_add_spectrum(const tp_fast_spectra *spectra, size_t spectrum, double scale,
                          double count, tp_fast_columns *sum, size_t j) {
    if (spectra->columns.sizes[spectrum] == 0)
        return;
    const double factor = spectra->scales[spectrum] / scale / count;
    cblas_daxpy((int)sum->rows, factor, spectra->columns.a + spectrum * sum->rows, 1,
                sum->a + j * sum->rows, 1);
    sum->sizes[j] += factor * spectra->columns.sizes[spectrum];
}

tp_status tp_fast_direction(tp_context *ctx, const tp_fast_columns *columns, double rcond,
                            double **direction, double *error) {
    TP_SCRATCH(ctx, *direction, columns->rows);
    memcpy(*direction, columns->a, columns->rows * sizeof **direction);
    const double norm = tp_fast_centre(columns->rows, *direction);
    const double noise = TP_FAST_ROUNDING * columns->sizes[0], floor = rcond * columns->sizes[0];
    if (fabs(norm - floor) < noise)
        *error = 1;
    if (norm <= floor) {
        *direction = NULL;
        return TP_OK;
    }
    cblas_dscal((int)columns->rows, 1 / norm, *direction, 1);
    *error = fmax(*error, noise / norm);
    return TP_OK;
}

/* The first and second differences of the first column, whose end bins repeat. */
static void add_differences(tp_fast_columns *Y) {
    const size_t bins = Y->rows;
    for (size_t j = 1; j < Y->count; j++) {
        const double *from = Y->a + (j - 1) * bins;
        for (size_t n = 0; n < bins; n++)
            Y->a[j * bins + n] = j == 1 ? from[TP_MIN(n + 1, bins - 1)] - from[n]
                                        : from[n] - (n > 0 ? from[n - 1] : 0);
        Y->sizes[j] = 2 * Y->sizes[j - 1];
    }
}

/* The left singular vectors of the models less their mean, which is the first column. */
static tp_status add_principal_components(tp_context *ctx, const tp_fast_spectra *spectra,
                                          size_t tissue, double scale, tp_fast_columns *Y) {
    TP_SCOPE(ctx);
    const tp_segment_plan *plan = spectra->plan;
    const size_t first = plan->first_model[tissue], count = plan->first_model[tissue + 1] - first;
    const size_t bins = plan->bins, values = TP_MIN(bins, count);
    tp_fast_columns D;
    TP_TRY(tp_fast_columns_init(ctx, bins, count, &D));
    TP_NEW(ctx, double, s, values);
    TP_NEW(ctx, double, U, (bins * values));
    TP_NEW(ctx, double, Vt, (values * count));
    for (size_t i = 0; i < count; i++) {
        tp_fast_add_spectrum(spectra, first + i, scale, 1, &D, i);
        cblas_daxpy((int)bins, -1, Y->a, 1, D.a + i * bins, 1);
    }
    TP_TRY(tp_fast_lapack(ctx, "dgesdd",
                          LAPACKE_dgesdd(LAPACK_COL_MAJOR, 'S', (int)bins, (int)count, D.a,
                                         (int)bins, s, U, (int)bins, Vt, (int)values)));
    if (s[Y->count - 2] <= plan->options->rcond * Y->sizes[0])
        return tp_refuse_unvaried_tissue(ctx, plan, tissue);
    memcpy(Y->a + bins, U, (Y->count - 1) * bins * sizeof *U);
    for (size_t k = 0; k + 1 < Y->count; k++) {
        const double gap = fmin(s[k] - s[k + 1], k > 0 ? s[k - 1] - s[k] : INFINITY);
        Y->sizes[k + 1] = fmin(cblas_dnrm2((int)count, D.sizes, 1) / gap, 1 / DBL_EPSILON);
    }
    return TP_OK;
}

static double scale_of_models(const tp_fast_spectra *spectra, size_t first, size_t count) {
    double scale = DBL_TRUE_MIN;
    for (size_t i = first; i < first + count; i++)
        scale = tp_fast_common_scale(spectra, i, scale);
    return scale;
}

tp_status tp_fast_model_tissue(tp_context *ctx, const tp_fast_spectra *spectra, size_t index,
                               tp_fast_tissue *tissue) {
    const tp_segment_options *options = spectra->plan->options;
    const size_t *first = spectra->plan->first_model + index;
    const size_t averaged = options->subspace == TP_SUBSPACE_GIVEN ? 1 : first[1] - first[0];
    tp_fast_columns Y;
    double error = 0;
    TP_TRY(tp_fast_columns_init(ctx, spectra->plan->bins,
                                tp_tissue_components(spectra->plan, index), &Y));
    tissue->scale = scale_of_models(spectra, *first, averaged);
    for (size_t i = 0; i < averaged; i++)
        tp_fast_add_spectrum(spectra, *first + i, tissue->scale, (double)averaged, &Y, 0);
    TP_SCRATCH(ctx, tissue->model, Y.rows);
    memcpy(tissue->model, Y.a, Y.rows * sizeof *Y.a);
    TP_TRY(tp_fast_direction(ctx, &Y, options->rcond, &tissue->direction, &error));
    if (!tissue->direction)
        return tp_refuse_flat_tissue(ctx, index);

    if (options->subspace == TP_SUBSPACE_TAYLOR)
        add_differences(&Y);
    if (options->subspace == TP_SUBSPACE_PCA && Y.count > 1)
        TP_TRY(add_principal_components(ctx, spectra, index, tissue->scale, &Y));
    for (size_t j = 1; options->subspace == TP_SUBSPACE_GIVEN && j < Y.count; j++)
        tp_fast_add_spectrum(spectra, *first + j, spectra->scales[*first + j], 1, &Y, j);
    tp_fast_standardise(&Y, options->rcond, NULL);
    TP_TRY(tp_fast_find_span(ctx, &Y, options->rcond, &tissue->span));
    tissue->span.error = fmax(tissue->span.error, error);
    return tissue->span.rank > 0 ? TP_OK : tp_refuse_flat_tissue(ctx, index);
}
