#include "core/methods/envelope.h"

#include "fast/branch.h"
#include "fast/pade.h"
#include "fast/polynomial.h"
#include "fast/spectrum.h"

#include <math.h>

typedef struct {
    size_t bins;
    double scale;
    double complex *back;           /* 1/z of each bin */
    double complex *usual, *ersatz; /* the sums */
    double *error2;                 /* of either, squared */
    double complex *components[2];  /* the next rows of the result's matrices, or NULL */
} envelopes;

static tp_status init(tp_context *ctx, size_t bins, double scale, envelopes *sum) {
    *sum = (envelopes){bins, scale};
    TP_SCRATCH(ctx, sum->back, bins);
    TP_SCRATCH(ctx, sum->usual, bins);
    TP_SCRATCH(ctx, sum->ersatz, bins);
    TP_SCRATCH(ctx, sum->error2, bins);
    for (size_t row = 0; row < bins; row++)
        sum->back[tp_bin_of_row(row, bins)] =
            cexp(-2 * M_PI * I * (double)tp_step_of_row(row, bins) / (double)bins);
    return TP_OK;
}

/* The shape is z/(z - z_k) = 1/(1 - z_k/z). An error in z_k enters through its square. */
static void add_pole(envelopes *sum, const tp_fast_pole *pole) {
    const double a = cabs(pole->g), moved = a * (pole->z_error + TP_FAST_ROUNDING);
    for (size_t row = 0, m = tp_bin_of_row(0, sum->bins); row < sum->bins; row++) {
        const double complex gap = 1 - pole->z * sum->back[m];
        const double size2 = 1 / tp_fast_abs2(gap);
        const double complex shape = conj(gap) * size2;
        sum->usual[m] += pole->g * shape;
        sum->ersatz[m] += a * shape;
        sum->error2[m] += size2 * (pole->g_error * pole->g_error + moved * moved * size2);
        if (sum->components[0]) {
            *sum->components[0]++ = pole->g * shape * sum->scale;
            *sum->components[1]++ = a * shape * sum->scale;
        }
        m = m + 1 < sum->bins ? m + 1 : 0;
    }
}

static tp_status start_components(tp_context *ctx, size_t count, envelopes *sum,
                                  tp_result *result) {
    static const char *const keys[] = {"usual_components", "ersatz_components"};
    for (size_t i = 0; i < TP_LENGTH(keys); i++) {
        tp_field *field;
        TP_TRY(
            tp_result_add(ctx, result, keys[i], TP_COMPLEX, TP_MATRIX(count, sum->bins), &field));
        sum->components[i] = (double complex *)field->values;
    }
    return TP_OK;
}

static tp_status put_sums(tp_context *ctx, const envelopes *sum, tp_result *result) {
    double largest2 = 0, error2 = 0;
    for (size_t m = 0; m < sum->bins; m++) {
        largest2 = fmax(largest2, tp_fast_abs2(sum->usual[m]));
        error2 = tp_fast_worse(error2, sum->error2[m]);
    }
    TP_TRY(tp_fast_put_spectrum(ctx, "spectrum.parametric", sum->usual, sum->bins, sum->scale,
                                result));
    TP_TRY(
        tp_fast_put_spectrum(ctx, "spectrum.ersatz", sum->ersatz, sum->bins, sum->scale, result));
    return tp_fast_report_error(ctx, result, "the parametric envelopes",
                                error2 == 0 ? 0 : sqrt(error2 / largest2));
}

static tp_status locate_poles(tp_context *ctx, const tp_region *region, const tp_fast_model *model,
                              bool *inside, tp_result *result) {
    bool doubtful = false;
    for (size_t k = 0; k < model->count; k++) {
        const tp_fast_pole *pole = &model->poles[k];
        const double depth = tp_fast_region_depth(region, tp_fast_argument(pole->z) / (2 * M_PI));
        inside[k] = depth > 0;
        doubtful |= 2 * M_PI * fabs(depth) * cabs(pole->z) < pole->z_error;
    }
    return tp_fast_report_error(ctx, result, "the choice of poles at the ends of the region",
                                doubtful);
}

tp_status tp_fast_envelope(tp_context *ctx, const tp_input *input, const void *untyped,
                           tp_result *result) {
    const tp_envelope_options *options = untyped;
    tp_envelope_plan plan;
    tp_fast_samples samples;
    tp_fast_pade_fit fit;
    TP_TRY(tp_envelope_plan_init(ctx, input->signal, options, &plan));
    TP_TRY(tp_fast_load(ctx, plan.signal, &samples));
    TP_TRY(tp_fast_pade_report(ctx, &samples, &plan.pade, &fit, result));
    TP_NEW(ctx, bool, kept, fit.model.count);
    size_t count;
    TP_TRY(locate_poles(ctx, &plan.region, &fit.model, kept, result));
    TP_TRY(tp_envelope_choose(ctx, options, kept, &count, result));
    TP_TRY(tp_fast_put_grid(ctx, &samples, options->bins, result));
    TP_TRY(tp_fast_put_quotient(ctx, fit.f, options->bins, samples.scale, result));

    envelopes sum;
    TP_TRY(init(ctx, options->bins, samples.scale, &sum));
    if (options->components)
        TP_TRY(start_components(ctx, count, &sum, result));
    for (size_t m = 0; plan.with_constant && fit.f->D[0] != 0 && m < sum.bins; m++)
        sum.usual[m] = fit.f->N[0] / fit.f->D[0];
    for (size_t k = 0; k < fit.model.count; k++) {
        TP_TRY(tp_progress(ctx, "envelope", (double)k / (double)fit.model.count));
        if (kept[k])
            add_pole(&sum, &fit.model.poles[k]);
    }
    return put_sums(ctx, &sum, result);
}
