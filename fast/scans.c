#include "core/peak_plan.h"
#include "fast/bootstrap.h"
#include "fast/fft.h"
#include "fast/samples.h"

#include <math.h>

/* The unitary DFT of each scan, in units of 2^exponent. */
typedef struct {
    size_t scans, points;
    double complex *Y;
    int exponent;
    double rounding; /* of a bin */
} spectra;

static tp_status transform(tp_context *ctx, const tp_input *input, spectra *s) {
    const size_t N = input->signal->points;
    *s = (spectra){.scans = input->signal_count + 1, .points = N};
    TP_SCRATCH(ctx, s->Y, s->scans * N);
    for (size_t j = 0; j < s->scans; j++)
        memcpy(s->Y + j * N, tp_signal_samples(tp_scan(input, j)), N * sizeof *s->Y);
    s->exponent = ilogb(tp_fast_normalise(s->Y, s->scans * N));
    TP_NEW(ctx, double complex, in, N);
    TP_NEW(ctx, double complex, out, N);
    for (size_t j = 0; j < s->scans; j++) {
        memcpy(in, s->Y + j * N, N * sizeof *in);
        TP_TRY(tp_fast_fft(ctx, N, FFTW_FORWARD, in, out));
        for (size_t l = 0; l < N; l++) {
            s->Y[j * N + l] = out[l] / sqrt((double)N);
            s->rounding = fmax(s->rounding, tp_fast_abs2(s->Y[j * N + l]));
        }
    }
    s->rounding = TP_FAST_ROUNDING * sqrt(s->rounding);
    return TP_OK;
}

/* The tallest bin of the mean of `count` scans. Lowers `lead` to its lead over the next. */
static size_t tallest(const spectra *s, size_t first, size_t count, tp_window w, double *lead) {
    size_t best = 0;
    double height = -INFINITY, second = -INFINITY;
    for (size_t i = 0; i < w.width; i++) {
        const size_t l = (w.first + i) % s->points;
        double complex sum = 0;
        for (size_t j = first; j < first + count; j++)
            sum += s->Y[j * s->points + l];
        const double here = cabs(sum) / (double)count;
        second = fmax(second, fmin(here, height));
        best = here > height ? l : best;
        height = fmax(height, here);
    }
    *lead = fmin(*lead, height - second);
    return best;
}

static tp_status choose_bins(tp_context *ctx, const spectra *s, const tp_peak_plan *plan,
                             tp_peak_sampling sampling, size_t *bins, tp_result *result) {
    double lead = INFINITY;
    for (size_t k = 0; k < plan->peaks; k++) {
        size_t *row = bins + k * s->scans;
        for (size_t j = 0; j < s->scans; j++)
            row[j] = sampling == TP_SAMPLE_EACH ? tallest(s, j, 1, plan->windows[k], &lead)
                     : j == 0 ? tallest(s, 0, plan->scans, plan->windows[k], &lead)
                              : row[0];
    }
    return tp_fast_report_error(ctx, result, "the choice of the tallest bins",
                                lead > 4 * s->rounding ? 0 : INFINITY);
}

/* The statistics of the ratios, from those of the heights. A sum takes back the samples' unit. */
static tp_status divide(tp_context *ctx, const tp_peak_plan *plan, const double *r, size_t width,
                        int exponent, double **ratios) {
    TP_SCRATCH(ctx, *ratios, plan->ratios * width);
    for (size_t i = 0; i < plan->ratios; i++)
        for (size_t b = 0; b < width; b++) {
            double above = 0, below = 0;
            for (size_t k = 0; k < plan->peaks; k++) {
                above += plan->above[i * plan->peaks + k] * r[k * width + b];
                below += plan->below[i * plan->peaks + k] * r[k * width + b];
            }
            (*ratios)[i * width + b] = plan->divides[i] ? above / below : ldexp(above, exponent);
        }
    return TP_OK;
}

static tp_status put_change(tp_context *ctx, tp_estimates table, const double *before,
                            double *after, int exponent, tp_bootstrap bootstrap,
                            tp_result *result) {
    for (size_t i = 0; i < table.rows * (bootstrap.resamples + 1); i++)
        after[i] -= before[i];
    return tp_fast_put_statistic(ctx, table, "change", after, exponent, bootstrap, result);
}

/* `y` holds the rows of the first examination and then, if `paired`, those of the later. */
static tp_status estimate(tp_context *ctx, const spectra *s, const tp_peak_plan *plan,
                          const tp_scans_options *options, double complex *y, tp_result *result) {
    const tp_bootstrap bootstrap = TP_BOOTSTRAP_OF(options);
    const size_t K = plan->peaks, n = plan->scans, width = bootstrap.resamples + 1;
    const tp_estimates ratios = {"ratios", plan->ratios};
    tp_fast_rows rows = {{"peaks", K}, n, y, s->exponent, s->rounding};
    double *r, *later_r, *ratio, *later_ratio, *unused;
    TP_TRY(tp_fast_put_estimates(ctx, &rows, bootstrap, result, &r, &unused));
    TP_TRY(divide(ctx, plan, r, width, s->exponent, &ratio));
    TP_TRY(tp_fast_put_statistic(ctx, ratios, "value", ratio, 0, bootstrap, result));
    if (!options->paired)
        return TP_OK;
    rows.table.name = "later";
    rows.y = y + K * n;
    TP_TRY(tp_fast_put_estimates(ctx, &rows, bootstrap, result, &later_r, &unused));
    TP_TRY(divide(ctx, plan, later_r, width, s->exponent, &later_ratio));
    TP_TRY(tp_fast_put_statistic(ctx, ratios, "later", later_ratio, 0, bootstrap, result));
    TP_TRY(put_change(ctx, ratios, ratio, later_ratio, 0, bootstrap, result));
    TP_TRY(put_change(ctx, rows.table, r, later_r, s->exponent, bootstrap, result));
    for (size_t i = 0; i < K * n; i++)
        y[K * n + i] -= y[i];
    rows.table.name = "differences";
    return tp_fast_put_estimates(ctx, &rows, bootstrap, result, &r, &unused);
}

tp_status tp_fast_scans(tp_context *ctx, const tp_input *input, const void *untyped,
                        tp_result *result) {
    const tp_scans_options *options = untyped;
    tp_peak_plan plan;
    spectra s;
    TP_TRY(tp_peak_plan_make(ctx, input, options, &plan));
    TP_TRY(transform(ctx, input, &s));
    TP_NEW(ctx, size_t, bins, (plan.peaks * s.scans));
    TP_NEW(ctx, double complex, y, (plan.peaks * s.scans));
    TP_TRY(choose_bins(ctx, &s, &plan, options->sampling, bins, result));
    TP_TRY(tp_put_peak_labels(ctx, input, options, &plan, bins, result));
    for (size_t k = 0; k < plan.peaks; k++)
        for (size_t j = 0; j < s.scans; j++)
            y[(j / plan.scans * plan.peaks + k) * plan.scans + j % plan.scans] =
                s.Y[j * s.points + bins[k * s.scans + j]];
    return estimate(ctx, &s, &plan, options, y, result);
}
