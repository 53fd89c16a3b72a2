#include "core/bootstrap.h"

#include "core/checks.h"

#include <Random123/philox.h>
#include <math.h>
#include <stdio.h>

/* Philox-4x64-10 with key (seed, 0) and counter (i/4, replicate, 1, 0), which the noise never uses.
 * Index i is word i mod 4, modulo the count. */
void tp_resample(size_t seed, size_t replicate, size_t count, size_t *indices) {
    const philox4x64_key_t key = {{seed, 0}};
    for (size_t i = 0; i < count; i += 4) {
        const philox4x64_ctr_t counter = {{i / 4, replicate, 1, 0}};
        const philox4x64_ctr_t bits = philox4x64(counter, key);
        for (size_t j = 0; j < 4 && i + j < count; j++)
            indices[i + j] = bits.v[j] % count;
    }
}

tp_status tp_bootstrap_prepare(tp_context *ctx, tp_switch bootstrap, size_t statistics,
                               size_t *resamples, double *confidence) {
    if (bootstrap == TP_OFF) {
        *resamples = 0;
        return TP_OK;
    }
    if (*resamples == 0)
        *resamples = 10000;
    if (*confidence == 0)
        *confidence = 0.95;
    return tp_check_entries(ctx, *resamples, statistics, "lower --resamples");
}

tp_extent tp_estimates_extent(tp_estimates table) {
    return table.name ? TP_VECTOR(table.rows) : TP_SCALAR;
}

const char *tp_estimates_key(tp_estimates table, const char *prefix, const char *name,
                             char key[TP_KEY_SIZE]) {
    snprintf(key, TP_KEY_SIZE, "%s%s%s%s", table.name ? table.name : "", table.name ? "." : "",
             prefix, name);
    return key;
}

static double entry(const tp_result *result, tp_estimates table, const char *name, size_t row) {
    char key[TP_KEY_SIZE];
    return tp_result_value(result, tp_estimates_key(table, "", name, key), row);
}

/* In circular noise the log of the ratio of the two variances has a deviation near 2/sqrt(n - 2).
 */
tp_status tp_warn_of_phases(tp_context *ctx, tp_estimates table, size_t count, tp_result *result) {
    const double deviations = 3;
    const double limit = count > 3 ? exp(deviations * 2 / sqrt((double)count - 2)) : INFINITY;
    char key[TP_KEY_SIZE];
    for (size_t k = 0; k < table.rows; k++) {
        const char *name = tp_result_text(result, tp_estimates_key(table, "", "name", key), k);
        char place[TP_KEY_SIZE] = "";
        if (name)
            snprintf(place, sizeof place, "%.40s in %s: ", name, table.name);
        const double ratio = entry(result, table, "tangential_variance", k) /
                             entry(result, table, "radial_variance", k);
        if (isnan(entry(result, table, "psi", k)))
            TP_TRY(tp_result_warn(ctx, result, "%sthe mean is 0, so there is no phase", place));
        else if (ratio > limit)
            TP_TRY(tp_result_warn(ctx, result,
                                  "%sthe variance across the mean is %.3g times that along it: "
                                  "phase or frequency drifts, which lowers r and raises sigma2",
                                  place, ratio));
    }
    return TP_OK;
}
