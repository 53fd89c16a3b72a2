#include "ref/bootstrap.h"

#include <stdlib.h>

static int by_midpoint(const void *a, const void *b) {
    return arf_cmp(arb_midref(*(const arb_srcptr *)a), arb_midref(*(const arb_srcptr *)b));
}

/* Linear between the order statistics, at the share (1 + side confidence)/2. No order statistic
 * moves further than the values do, so sorting their midpoints errs by the largest `radius`. */
static void quantile(arb_t result, const arb_srcptr *sorted, const mag_t radius,
                     tp_bootstrap bootstrap, slong side, slong prec) {
    TP_FMPQ(place);
    TP_FMPZ(below);
    TP_ARB(weight);
    tp_ref_exact_option(place, bootstrap.confidence);
    fmpq_mul_si(place, place, side);
    fmpq_add_si(place, place, 1);
    fmpq_mul_si(place, place, (slong)bootstrap.resamples - 1);
    fmpq_div_2exp(place, place, 1);
    fmpz_fdiv_q(below, fmpq_numref(place), fmpq_denref(place));
    fmpq_sub_fmpz(place, place, below);
    arb_set_fmpq(weight, place, prec);
    sorted += fmpz_get_ui(below);
    arb_sub(result, sorted[1], sorted[0], prec);
    arb_mul(result, result, weight, prec);
    arb_add(result, result, sorted[0], prec);
    arb_add_error_mag(result, radius);
}

tp_status tp_ref_put_statistic(const tp_ref_estimator *e, tp_estimates table, const char *name,
                               arb_srcptr values, tp_ref_field form) {
    TP_SCOPE(e->ctx);
    static const char *const prefixes[] = {"", "low.", "high.", "bootstrap_mean."};
    const size_t B = e->bootstrap.resamples, K = table.rows;
    arb_srcptr *sorted = tp_scratch(e->ctx, B, sizeof(arb_srcptr));
    TP_HAVE(sorted);
    TP_ARBS(e->ctx, summary, TP_LENGTH(prefixes) * K);
    for (size_t k = 0; k < K; k++) {
        arb_ptr mean = summary + 3 * K + k;
        TP_MAG(radius);
        arb_set(summary + k, values + k * (B + 1));
        for (size_t b = 0; b < B; b++) {
            sorted[b] = values + k * (B + 1) + b + 1;
            mag_max(radius, radius, arb_radref(sorted[b]));
            arb_add(mean, mean, sorted[b], e->prec);
        }
        if (B == 0 || (form.applies && !form.applies[k]))
            continue;
        if (!arb_is_finite(mean))
            return TP_RETRY(e->ctx, "evaluate %s in every resample", name);
        qsort(sorted, B, sizeof(arb_srcptr), by_midpoint);
        quantile(summary + K + k, sorted, radius, e->bootstrap, -1, e->prec);
        quantile(summary + 2 * K + k, sorted, radius, e->bootstrap, 1, e->prec);
        arb_div_ui(mean, mean, B, e->prec);
    }
    char key[TP_KEY_SIZE];
    form.shape = tp_estimates_extent(table);
    for (size_t i = 0; i < (B > 0 ? TP_LENGTH(prefixes) : 1); i++) {
        form.key = tp_estimates_key(table, prefixes[i], name, key);
        form.reals = summary + i * K;
        TP_TRY(tp_ref_put(e->ctx, e->result, &form));
    }
    return TP_OK;
}

/* A resample with the mean m has r = |m| and the phase psi + arg(m/mean), or psi if m is 0. */
static tp_status resample(const tp_ref_estimator *e, size_t K, acb_srcptr y, size_t n,
                          acb_srcptr mean, arb_ptr r, arb_ptr psi) {
    TP_SCOPE(e->ctx);
    const size_t width = e->bootstrap.resamples + 1;
    TP_NEW(e->ctx, size_t, drawn, n);
    TP_ACB(m);
    for (size_t b = 1; b < width; b++) {
        if (b % 64 == 0)
            TP_TRY(tp_progress(e->ctx, "resampling", (double)b / (double)width));
        tp_resample(e->bootstrap.seed, b - 1, n, drawn);
        for (size_t k = 0; k < K; k++) {
            acb_zero(m);
            for (size_t j = 0; j < n; j++)
                acb_add(m, m, y + k * n + drawn[j], e->prec);
            acb_div_ui(m, m, n, e->prec);
            acb_abs(r + k * width + b, m, e->prec);
            if (!acb_is_zero(m)) {
                acb_div(m, m, mean + k, e->prec);
                tp_ref_argument(psi + k * width + b, m, e->prec);
            }
            arb_add(psi + k * width + b, psi + k * width + b, psi + k * width, e->prec);
        }
    }
    return TP_OK;
}

enum { SIGMA2, SD_R, SD_SIGMA2, SD_PSI, RADIAL, TANGENTIAL, SPREADS };

/* Fills every `stride`th entry of `out`, in the order above. */
static void measure_spread(arb_ptr out, size_t stride, acb_srcptr y, size_t n, const acb_t mean,
                           const arb_t r, slong prec) {
    arb_ptr sigma2 = out, radial = out + RADIAL * stride, tangential = out + TANGENTIAL * stride;
    TP_ACB(direction);
    TP_ACB(d);
    TP_ARB(x);
    acb_div_arb(direction, mean, r, prec);
    for (size_t j = 0; j < n; j++) {
        acb_sub(d, y + j, mean, prec);
        tp_ref_abs2(x, d, prec);
        arb_add(sigma2, sigma2, x, prec);
        acb_div(d, d, direction, prec);
        arb_addmul(radial, acb_realref(d), acb_realref(d), prec);
        arb_addmul(tangential, acb_imagref(d), acb_imagref(d), prec);
    }
    arb_div_ui(sigma2, sigma2, 2 * n, prec);
    arb_div_ui(radial, radial, n, prec);
    arb_div_ui(tangential, tangential, n, prec);
    arb_div_ui(x, sigma2, n, prec);
    arb_sqrt(out + SD_R * stride, x, prec);
    arb_div(out + SD_PSI * stride, out + SD_R * stride, r, prec);
    arb_rsqrt_ui(x, n, prec);
    arb_mul(out + SD_SIGMA2 * stride, sigma2, x, prec);
}

static tp_status put_spreads(const tp_ref_estimator *e, tp_estimates table, arb_srcptr spreads,
                             const bool *has_phase) {
    static const char *const names[SPREADS] = {
        "sigma2", "sd.r", "sd.sigma2", "sd.psi", "radial_variance", "tangential_variance"};
    TP_MAGS(e->ctx, variances, table.rows);
    char key[TP_KEY_SIZE];
    for (size_t k = 0; k < table.rows; k++)
        arb_get_mag(variances + k, spreads + k);
    for (size_t i = 0; i < SPREADS; i++)
        TP_TRY(TP_REF_PUT(e->ctx, e->result, tp_estimates_key(table, "", names[i], key),
                          tp_estimates_extent(table), .reals = spreads + i * table.rows,
                          .scales = i >= RADIAL ? variances : NULL,
                          .applies = i >= SD_PSI ? has_phase : NULL));
    return TP_OK;
}

tp_status tp_ref_put_estimates(const tp_ref_estimator *e, tp_estimates table, acb_srcptr y,
                               size_t count, arb_ptr *r, arb_ptr *sigma2) {
    tp_context *ctx = e->ctx;
    const size_t K = table.rows, width = e->bootstrap.resamples + 1;
    TP_HAVE(*r = tp_ref_arbs(ctx, K * width));
    TP_HAVE(*sigma2 = tp_ref_arbs(ctx, SPREADS * K));
    TP_ARBS(ctx, psi, K * width);
    TP_ACBS(ctx, mean, K);
    TP_NEW(ctx, bool, has_phase, K);
    TP_MAG(power);
    TP_MAG(one);
    mag_mul(power, e->size, e->size);
    mag_mul_2exp_si(power, power, -200);
    mag_one(one);
    for (size_t k = 0; k < K; k++) {
        tp_ref_mean(mean + k, y + k * count, count, e->prec);
        acb_abs(*r + k * width, mean + k, e->prec);
        tp_ref_argument(psi + k * width, mean + k, e->prec);
        has_phase[k] = !tp_ref_negligible(ctx, *r + k * width, e->size);
        measure_spread(*sigma2 + k, K, y + k * count, count, mean + k, *r + k * width, e->prec);
        if (tp_ref_negligible(ctx, *sigma2 + k, power))
            return tp_no_scatter(ctx, table.name ? "scans' values at a peak" : "samples");
    }
    TP_TRY(resample(e, K, y, count, mean, *r, psi));
    TP_TRY(tp_ref_put_statistic(e, table, "r", *r, (tp_ref_field){.scale = e->size}));
    TP_TRY(tp_ref_put_statistic(e, table, "psi", psi,
                                (tp_ref_field){.scale = one, .applies = has_phase}));
    TP_TRY(put_spreads(e, table, *sigma2, has_phase));
    return tp_warn_of_phases(ctx, table, count, e->result);
}
