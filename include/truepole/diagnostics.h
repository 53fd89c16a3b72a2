/* Tests of what every Cramer-Rao bound assumes: normal, white noise in two like channels. */
#ifndef TRUEPOLE_DIAGNOSTICS_H
#define TRUEPOLE_DIAGNOSTICS_H

#include <truepole/array.h>
#include <truepole/options.h>
#include <truepole/result.h>

TP_BEGIN_DECLS

typedef struct {
    size_t size;
    size_t tail;  /* points before any trailing zeros; default a quarter, and at least 16 */
    size_t lags;  /* default 10, or a fifth of the tail if that is less */
    double level; /* a test fails if its p is below this; default 0.01 */
} tp_diagnostics_options;
TP_DEFINE_DEFAULTS(tp_diagnostics)

/* The result has "sigma", "variance_ratio", "correlation", "autocorrelation", and the table "tests"
 * with "name", "statistic", "p" and "passed". No dwell time is needed. */
TP_API TP_CHECKED tp_status tp_diagnostics(tp_context *ctx, const tp_signal *signal,
                                           const tp_diagnostics_options *options,
                                           tp_result **result);

/* "skewness", "kurtosis", "statistic" and the asymptotic "p" of a real row or column. */
TP_API TP_CHECKED tp_status tp_jarque_bera(tp_context *ctx, const tp_array *column,
                                           tp_result **result);

TP_END_DECLS
#endif
