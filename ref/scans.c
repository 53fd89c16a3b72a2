#include "core/peak_plan.h"
#include "ref/bootstrap.h"
#include "ref/branch.h"

/* Y[j N + l] = N^(-1/2) sum of y_j[n] exp(-2 pi i l n/N) */
static tp_status transform(tp_context *ctx, const tp_input *input, slong prec, acb_ptr Y) {
    const size_t N = input->signal->points, scans = input->signal_count + 1;
    TP_ARB(factor);
    arb_rsqrt_ui(factor, N, prec);
    for (size_t j = 0; j < scans; j++) {
        TP_SCOPE(ctx);
        TP_TRY(tp_progress(ctx, "spectra", (double)j / (double)scans));
        acb_srcptr y = tp_ref_samples(ctx, tp_scan(input, j), 0, prec);
        TP_HAVE(y);
        acb_dft(Y + j * N, y, (slong)N, prec);
        _acb_vec_scalar_mul_arb(Y + j * N, Y + j * N, (slong)N, factor, prec);
    }
    return TP_OK;
}

/* The first of the tallest bins of the sum of `count` spectra. */
static tp_status tallest(tp_context *ctx, acb_srcptr Y, size_t N, size_t count, tp_window w,
                         slong prec, size_t *bin) {
    TP_SCOPE(ctx);
    TP_ARBS(ctx, power, w.width);
    size_t best = 0;
    for (size_t i = 0; i < w.width; i++) {
        TP_ACB(sum);
        for (size_t j = 0; j < count; j++)
            acb_add(sum, sum, Y + j * N + (w.first + i) % N, prec);
        tp_ref_abs2(power + i, sum, prec);
        best = arf_cmp(arb_midref(power + i), arb_midref(power + best)) > 0 ? i : best;
    }
    for (size_t i = 0; i < w.width; i++)
        if (i != best && !(i < best ? arb_lt : arb_le)(power + i, power + best))
            return TP_RETRY(ctx, "decide which bin of a window is the tallest");
    *bin = (w.first + best) % N;
    return TP_OK;
}

/* The statistics of the ratios, as scratch, from those of the heights. */
static tp_status divide(const tp_ref_estimator *e, const tp_peak_plan *plan, arb_srcptr r,
                        arb_ptr *ratios) {
    const size_t width = e->bootstrap.resamples + 1, K = plan->peaks;
    TP_HAVE(*ratios = tp_ref_arbs(e->ctx, plan->ratios * width));
    for (size_t i = 0; i < plan->ratios; i++)
        for (size_t b = 0; b < width; b++) {
            arb_ptr value = *ratios + i * width + b;
            TP_ARB(below);
            for (size_t k = 0; k < K; k++) {
                arb_addmul_ui(value, r + k * width + b, plan->above[i * K + k], e->prec);
                arb_addmul_ui(below, r + k * width + b, plan->below[i * K + k], e->prec);
            }
            if (plan->divides[i])
                arb_div(value, value, below, e->prec);
        }
    return TP_OK;
}

static tp_status put_change(const tp_ref_estimator *e, tp_estimates table, arb_srcptr before,
                            arb_ptr after) {
    const size_t width = e->bootstrap.resamples + 1;
    TP_MAGS(e->ctx, sizes, table.rows);
    for (size_t k = 0; k < table.rows; k++)
        arb_get_mag(sizes + k, before + k * width);
    _arb_vec_sub(after, after, before, (slong)(table.rows * width), e->prec);
    return tp_ref_put_statistic(e, table, "change", after, (tp_ref_field){.scales = sizes});
}

/* `y` holds the rows of the first examination and then, if `paired`, those of the later. */
static tp_status estimate(const tp_ref_estimator *e, const tp_peak_plan *plan, bool paired,
                          acb_ptr y) {
    const size_t K = plan->peaks, n = plan->scans;
    const tp_estimates ratios = {"ratios", plan->ratios}, later = {"later", K};
    arb_ptr r, later_r, ratio, later_ratio, unused;
    TP_TRY(tp_ref_put_estimates(e, (tp_estimates){"peaks", K}, y, n, &r, &unused));
    TP_TRY(divide(e, plan, r, &ratio));
    TP_TRY(tp_ref_put_statistic(e, ratios, "value", ratio, (tp_ref_field){0}));
    if (!paired)
        return TP_OK;
    TP_TRY(tp_ref_put_estimates(e, later, y + K * n, n, &later_r, &unused));
    TP_TRY(divide(e, plan, later_r, &later_ratio));
    TP_TRY(tp_ref_put_statistic(e, ratios, "later", later_ratio, (tp_ref_field){0}));
    TP_TRY(put_change(e, ratios, ratio, later_ratio));
    TP_TRY(put_change(e, later, r, later_r));
    _acb_vec_sub(y, y + K * n, y, (slong)(K * n), e->prec);
    return tp_ref_put_estimates(e, (tp_estimates){"differences", K}, y, n, &r, &unused);
}

tp_status tp_ref_scans(tp_context *ctx, const tp_input *input, const void *untyped,
                       tp_result *result) {
    const tp_scans_options *options = untyped;
    const slong prec = tp_ref_precision(ctx);
    const size_t N = input->signal->points, all = input->signal_count + 1;
    tp_peak_plan plan;
    TP_TRY(tp_peak_plan_make(ctx, input, options, &plan));
    TP_ACBS(ctx, Y, all * N);
    TP_ACBS(ctx, y, plan.peaks * all);
    TP_NEW(ctx, size_t, bins, (plan.peaks * all));
    TP_TRY(transform(ctx, input, prec, Y));
    for (size_t k = 0; k < plan.peaks; k++)
        for (size_t j = 0, bin = 0; j < all; j++) {
            if (options->sampling == TP_SAMPLE_EACH)
                TP_TRY(tallest(ctx, Y + j * N, N, 1, plan.windows[k], prec, &bin));
            else if (j == 0)
                TP_TRY(tallest(ctx, Y, N, plan.scans, plan.windows[k], prec, &bin));
            bins[k * all + j] = bin;
            acb_set(y + (j / plan.scans * plan.peaks + k) * plan.scans + j % plan.scans,
                    Y + j * N + bin);
        }
    TP_TRY(tp_put_peak_labels(ctx, input, options, &plan, bins, result));
    TP_MAG(size);
    tp_ref_largest(size, Y, (slong)(all * N));
    return estimate(&(tp_ref_estimator){ctx, result, TP_BOOTSTRAP_OF(options), size, prec}, &plan,
                    options->paired, y);
}
