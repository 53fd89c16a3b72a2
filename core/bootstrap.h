/* What defines the bootstrap and the tables of the phase-magnitude model in both branches. */
#ifndef TP_CORE_BOOTSTRAP_H
#define TP_CORE_BOOTSTRAP_H

#include "core/method.h"

#include <truepole/likelihood.h>

typedef struct {
    size_t resamples; /* 0 for no intervals */
    size_t seed;
    double confidence;
} tp_bootstrap;

#define TP_BOOTSTRAP_OF(options)                                                                   \
    ((tp_bootstrap){(options)->resamples, (options)->seed, (options)->confidence})

#define TP_BOOTSTRAP_OPTIONS(T, default_help)                                                      \
    TP_CHOICE_OPTION(T, bootstrap, tp_switch_choices, "percentile intervals " default_help),       \
        TP_COUNT_OPTION(T, resamples, "B", 2, 1e7, "of the bootstrap (default 10000)"),            \
        TP_COUNT_OPTION(T, seed, "SEED", 0, 0x1p53, "of the resamples (default 0)"),               \
        TP_REAL_OPTION(T, confidence, "C", 0.01, 0.999999, "of the intervals (default 0.95)")

/* Fills in the defaults, for `statistics` values of each resample. */
TP_CHECKED tp_status tp_bootstrap_prepare(tp_context *ctx, tp_switch bootstrap, size_t statistics,
                                          size_t *resamples, double *confidence);

/* Where estimates go: the rows of a named table, or with no name the result's own scalars. */
typedef struct {
    const char *name;
    size_t rows;
} tp_estimates;

tp_extent tp_estimates_extent(tp_estimates table);

/* "peaks.low.r" from the prefix "low." and the name "r". Returns `key`. */
const char *tp_estimates_key(tp_estimates table, const char *prefix, const char *name,
                             char key[TP_KEY_SIZE]);

/* Warns of rows, each of `count` samples, that have no phase or one that drifts. */
TP_CHECKED tp_status tp_warn_of_phases(tp_context *ctx, tp_estimates table, size_t count,
                                       tp_result *result);

#endif
