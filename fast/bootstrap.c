#include "fast/bootstrap.h"

#include "fast/median.h"

#include <math.h>

/* Linear between the order statistics. */
static double quantile(const double *sorted, size_t count, double share) {
    const double place = share * (double)(count - 1);
    const size_t below = TP_MIN((size_t)place, count - 2);
    return sorted[below] + (place - (double)below) * (sorted[below + 1] - sorted[below]);
}

tp_status tp_fast_put_statistic(tp_context *ctx, tp_estimates table, const char *name,
                                const double *values, int exponent, tp_bootstrap bootstrap,
                                tp_result *result) {
    TP_SCOPE(ctx);
    static const char *const prefixes[] = {"", "low.", "high.", "bootstrap_mean."};
    const size_t B = bootstrap.resamples, K = table.rows;
    TP_NEW(ctx, double, sorted, B);
    TP_NEW(ctx, double, summary, (TP_LENGTH(prefixes) * K));
    for (size_t k = 0; k < K; k++) {
        const double *row = values + k * (B + 1);
        long double sum = 0;
        for (size_t b = 0; b < B; b++)
            sum += sorted[b] = row[b + 1];
        const bool defined = B > 0 && isfinite((double)sum);
        if (defined)
            tp_fast_sort(sorted, B);
        summary[k] = row[0];
        summary[K + k] = defined ? quantile(sorted, B, (1 - bootstrap.confidence) / 2) : NAN;
        summary[2 * K + k] = defined ? quantile(sorted, B, (1 + bootstrap.confidence) / 2) : NAN;
        summary[3 * K + k] = defined ? (double)(sum / B) : NAN;
    }
    char key[TP_KEY_SIZE];
    for (size_t i = 0; i < (B > 0 ? TP_LENGTH(prefixes) : 1); i++)
        TP_TRY(tp_fast_put_scaled(ctx, result, tp_estimates_key(table, prefixes[i], name, key),
                                  tp_estimates_extent(table), summary + i * K, exponent));
    return TP_OK;
}

static double complex mean_of(const double complex *y, size_t count) {
    long double complex sum = 0;
    for (size_t j = 0; j < count; j++)
        sum += (long double complex)y[j] - y[0];
    return (double complex)(y[0] + sum / count);
}

/* The resamples' angles are counted from that of the mean, so that none is torn off at pi. */
static tp_status resample(tp_context *ctx, const tp_fast_rows *rows, const double complex *mean,
                          tp_bootstrap bootstrap, double *r, double *psi) {
    TP_SCOPE(ctx);
    const size_t n = rows->count, width = bootstrap.resamples + 1;
    TP_NEW(ctx, size_t, drawn, n);
    for (size_t b = 0; b < bootstrap.resamples; b++) {
        if (b % 256 == 0)
            TP_TRY(tp_progress(ctx, "resampling", (double)b / (double)width));
        tp_resample(bootstrap.seed, b, n, drawn);
        for (size_t k = 0; k < rows->table.rows; k++) {
            double complex offset = 0;
            for (size_t j = 0; j < n; j++)
                offset += rows->y[k * n + drawn[j]] - mean[k];
            const double complex moved = mean[k] + offset / (double)n;
            r[k * width + b + 1] = cabs(moved);
            psi[k * width + b + 1] =
                psi[k * width] + (moved == 0 ? 0 : tp_fast_angle(moved * conj(mean[k])));
        }
    }
    return TP_OK;
}

enum { SIGMA2, SD_R, SD_PSI, SD_SIGMA2, RADIAL, TANGENTIAL, SPREADS };

/* Fills entry `k` of each of the arrays above, which lie one after the other. */
static void measure_spread(const tp_fast_rows *rows, size_t k, double complex mean, double *out) {
    const size_t n = rows->count, K = rows->table.rows;
    const double r = cabs(mean);
    const double complex back = r > 0 ? conj(mean) / r : 1;
    long double radial = 0, tangential = 0;
    for (size_t j = 0; j < n; j++) {
        const double complex d = (rows->y[k * n + j] - mean) * back;
        radial += creal(d) * creal(d);
        tangential += cimag(d) * cimag(d);
    }
    const double sigma2 = (double)((radial + tangential) / (2 * n)), sd = sqrt(sigma2 / (double)n);
    out[SIGMA2 * K + k] = sigma2;
    out[SD_R * K + k] = sd;
    out[SD_PSI * K + k] = r > 0 ? sd / r : NAN;
    out[SD_SIGMA2 * K + k] = sigma2 / sqrt((double)n);
    out[RADIAL * K + k] = r > 0 ? (double)(radial / n) : NAN;
    out[TANGENTIAL * K + k] = r > 0 ? (double)(tangential / n) : NAN;
}

tp_status tp_fast_put_estimates(tp_context *ctx, const tp_fast_rows *rows, tp_bootstrap bootstrap,
                                tp_result *result, double **r, double **sigma2) {
    static const struct {
        const char *name;
        int power;
    } spreads[SPREADS] = {{"sigma2", 2},          {"sd.r", 1},
                          {"sd.psi", 0},          {"sd.sigma2", 2},
                          {"radial_variance", 2}, {"tangential_variance", 2}};
    const tp_estimates table = rows->table;
    const size_t K = table.rows, width = bootstrap.resamples + 1;
    TP_SCRATCH(ctx, *r, K * width);
    TP_SCRATCH(ctx, *sigma2, SPREADS * K);
    TP_NEW(ctx, double, psi, (K * width));
    TP_NEW(ctx, double complex, mean, K);
    double error = 0;
    for (size_t k = 0; k < K; k++) {
        mean[k] = mean_of(rows->y + k * rows->count, rows->count);
        (*r)[k * width] = cabs(mean[k]);
        psi[k * width] = tp_fast_angle(mean[k]);
        measure_spread(rows, k, mean[k], *sigma2);
        if ((*sigma2)[k] == 0)
            return tp_no_scatter(ctx, table.name ? "scans' values at a peak" : "samples");
        error = fmax(error, 2 * rows->rounding / fmin(cabs(mean[k]), sqrt((*sigma2)[k])));
    }
    TP_TRY(resample(ctx, rows, mean, bootstrap, *r, psi));
    TP_TRY(tp_fast_report_error(ctx, result, "the estimates", error));
    TP_TRY(tp_fast_put_statistic(ctx, table, "r", *r, rows->exponent, bootstrap, result));
    TP_TRY(tp_fast_put_statistic(ctx, table, "psi", psi, 0, bootstrap, result));
    char key[TP_KEY_SIZE];
    for (size_t i = 0; i < SPREADS; i++)
        TP_TRY(tp_fast_put_scaled(ctx, result, tp_estimates_key(table, "", spreads[i].name, key),
                                  tp_estimates_extent(table), *sigma2 + i * K,
                                  spreads[i].power * rows->exponent));
    return tp_warn_of_phases(ctx, table, rows->count, result);
}
