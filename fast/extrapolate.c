#include "core/methods/extrapolate.h"

#include "fast/branch.h"
#include "fast/lpsvd.h"

#include <math.h>

/* The model at sample n of the fitted ones, and its error. */
static double complex model_at(const tp_fast_model *model, double n, double *error) {
    double complex sum = 0;
    *error = 0;
    for (const tp_fast_pole *pole = model->poles; pole < model->poles + model->count; pole++) {
        const double complex term = cexp(clog(pole->g) + n * clog(pole->z));
        const double drift = fabs(n) * (pole->z_error / cabs(pole->z) + TP_FAST_ROUNDING);
        sum += term;
        *error += cabs(term) * drift + exp(log(pole->g_error) + n * log(cabs(pole->z)));
    }
    return sum;
}

static tp_status put_samples(tp_context *ctx, const tp_fast_samples *samples,
                             const tp_fast_model *model, size_t head, size_t tail,
                             tp_result *result) {
    const size_t total = head + samples->points + tail;
    tp_field *field;
    TP_TRY(tp_result_add(ctx, result, "samples", TP_COMPLEX, TP_VECTOR(total), &field));
    double complex *c = (double complex *)field->values;
    memcpy(c + head, tp_signal_samples(samples->signal), samples->points * sizeof *c);
    double largest = samples->largest, worst = 0;
    for (size_t i = 0; i < head + tail; i++) {
        const size_t n = i < head ? i : i + samples->points;
        double error;
        if (i % 4096 == 0)
            TP_TRY(tp_progress(ctx, "extrapolate", (double)i / (double)(head + tail)));
        const double complex value = model_at(model, (double)n - (double)head, &error);
        c[n] = value * samples->scale;
        if (!isfinite(cabs(c[n])))
            return tp_extrapolation_overflows(ctx, n);
        largest = fmax(largest, cabs(value));
        worst = tp_fast_worse(worst, error);
    }
    return tp_fast_report_error(ctx, result, "the new samples", worst / largest);
}

tp_status tp_fast_extrapolate(tp_context *ctx, const tp_input *input, const void *untyped,
                              tp_result *result) {
    const tp_extrapolate_options *options = untyped;
    const tp_lpsvd_options method = tp_extrapolation_method(options);
    const tp_signal *source;
    tp_fast_samples samples;
    tp_fast_lp_fit fit;
    TP_TRY(tp_extrapolation_source(ctx, input->signal, options, &source));
    TP_TRY(tp_fast_load(ctx, source, &samples));
    TP_TRY(tp_fast_lp_model(ctx, &samples, &method, &fit, result));
    TP_TRY(tp_extrapolation_put_counts(ctx, &method, fit.predictor.subspace.rank, fit.model.count,
                                       result));
    TP_TRY(put_samples(ctx, &samples, &fit.model, options->before + options->restore,
                       options->after, result));

    const double begin =
        tp_acquisition_get(source->acquisition, TP_BEGIN_TIME_S) -
        (double)options->before * tp_acquisition_get(source->acquisition, TP_DWELL_S);
    if (options->before > 0)
        TP_TRY(tp_acquisition_set(ctx, result->acquisition, TP_BEGIN_TIME_S, begin));
    return tp_result_put_number(ctx, result, "begin_time_s", TP_REAL, begin);
}
