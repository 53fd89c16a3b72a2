#include "core/methods/diagnostics.h"

#include "core/checks.h"
#include "fast/column.h"
#include "fast/fft.h"
#include "fast/samples.h"

#include <math.h>

typedef struct {
    double variance, skewness, kurtosis, statistic, p;
} normality;

/* Of the real parts of y, or with `part` 1 of the imaginary. NaN where they do not vary. */
static normality jarque_bera(const double complex *y, size_t n, size_t part) {
    const double *x = (const double *)y + part;
    long double mean = 0, m2 = 0, m3 = 0, m4 = 0;
    for (size_t i = 0; i < n; i++)
        mean += x[2 * i] - x[0];
    mean /= n;
    for (size_t i = 0; i < n; i++) {
        const long double d = x[2 * i] - x[0] - mean;
        m2 += d * d / n;
        m3 += d * d * d / n;
        m4 += d * d * d * d / n;
    }
    const double S = (double)(m3 / (m2 * sqrtl(m2))), K = (double)(m4 / (m2 * m2));
    const double statistic = (double)n * (S * S + (K - 3) * (K - 3) / 4) / 6;
    return (normality){(double)m2, S, K, statistic, exp(-statistic / 2)};
}

/* Of the statistic and of p, where the samples, which are near 1, are each off by a rounding. */
static double error_of(normality test, size_t n) {
    const double each = 8 * TP_FAST_ROUNDING * test.kurtosis / sqrt(test.variance);
    return test.variance == 0 ? 0 : each * (1 + sqrt((double)n));
}

static tp_status test_column(tp_context *ctx, const tp_array *column, tp_result *result) {
    double complex *y;
    int exponent;
    const size_t n = tp_column_count(column);
    TP_TRY(tp_fast_column(ctx, column, false, &y, &exponent));
    const normality test = jarque_bera(y, n, 0);
    if (test.variance == 0)
        return tp_no_scatter(ctx, "samples");
    TP_TRY(tp_fast_report_error(ctx, result, "the test", error_of(test, n)));
    TP_TRY(tp_result_put_number(ctx, result, "count", TP_INTEGER, (double)n));
    TP_TRY(TP_FAST_PUT_SCALARS(ctx, result, 0, {"skewness", test.skewness, 0},
                               {"kurtosis", test.kurtosis, 0}, {"statistic", test.statistic, 0}));
    return tp_result_put_number(ctx, result, "p", TP_REAL, test.p);
}

/* The tail less its mean, as scratch, in units of 2^exponent. */
static tp_status load_tail(tp_context *ctx, const tp_signal *signal, size_t n, double complex **y,
                           int *exponent) {
    const double *values = signal->samples.values + 2 * (tp_acquired_points(signal) - n);
    const double scale = tp_fast_scale_of(values, 2 * n);
    long double complex sum = 0;
    *exponent = ilogb(scale);
    TP_SCRATCH(ctx, *y, n);
    for (size_t i = 0; i < n; i++)
        sum += (*y)[i] = (values[2 * i] / scale - values[0] / scale) +
                         I * (values[2 * i + 1] / scale - values[1] / scale);
    for (size_t i = 0; i < n; i++)
        (*y)[i] -= (double complex)(sum / n);
    return TP_OK;
}

/* The statistic of Ljung and Box for complex noise, which is chi-squared with 2 lags degrees. */
static void test_whiteness(const double complex *y, size_t n, size_t lags, double power,
                           double complex *rho, double *statistic, double *p) {
    double half = 0;
    for (size_t k = 1; k <= lags; k++) {
        long double complex sum = 0;
        for (size_t i = k; i < n; i++)
            sum += y[i] * conj(y[i - k]);
        rho[k - 1] = (double complex)(sum / n) / power;
        half += (double)n * (double)(n + 1) / (double)(n - k) * tp_fast_abs2(rho[k - 1]);
    }
    *statistic = 2 * half;
    double log_term = -half;
    *p = 0;
    for (size_t k = 1; k <= lags; k++) {
        *p += exp(log_term);
        log_term += log(half / (double)k);
    }
}

static tp_status put_tests(tp_context *ctx, const double *statistic, const double *p, double level,
                           double error, tp_result *result) {
    double passed[TP_NOISE_TESTS];
    for (size_t i = 0; i < TP_NOISE_TESTS; i++)
        passed[i] = isnan(p[i]) ? NAN : (double)(p[i] >= level);
    TP_TRY(tp_fast_report_error(ctx, result, "the tests", error));
    TP_TRY(tp_put_noise_verdicts(ctx, passed, result));
    TP_TRY(tp_result_put(ctx, result, "tests.statistic", TP_REAL, TP_VECTOR(TP_NOISE_TESTS),
                         statistic));
    return tp_result_put(ctx, result, "tests.p", TP_REAL, TP_VECTOR(TP_NOISE_TESTS), p);
}

tp_status tp_fast_diagnostics(tp_context *ctx, const tp_input *input, const void *untyped,
                              tp_result *result) {
    const tp_diagnostics_options *options = untyped;
    const size_t n = options->tail;
    if (n == 0)
        return test_column(ctx, input->x, result);
    double complex *y;
    int exponent;
    TP_TRY(load_tail(ctx, input->signal, n, &y, &exponent));
    TP_NEW(ctx, double complex, Y, n);
    TP_NEW(ctx, double complex, rho, options->lags);
    TP_TRY(tp_fast_fft(ctx, n, FFTW_FORWARD, y, Y));
    double statistic[TP_NOISE_TESTS], p[TP_NOISE_TESTS], variance[TP_NORMALITY_TESTS], error = 0;
    long double product = 0;
    for (size_t i = 0; i < n; i++) {
        Y[i] /= sqrt((double)n);
        product += creal(y[i]) * cimag(y[i]);
    }
    for (size_t i = 0; i < TP_NORMALITY_TESTS; i++) {
        const normality test = i < 2 ? jarque_bera(y, n, i) : jarque_bera(Y + 1, n - 1, i - 2);
        statistic[i] = test.statistic;
        p[i] = test.p;
        variance[i] = test.variance;
        error = tp_fast_worse(error, error_of(test, n));
    }
    const double a = variance[0], b = variance[1], c = (double)(product / n), power = a + b;
    if (power == 0)
        return tp_no_scatter(ctx, "points of the tail");
    test_whiteness(y, n, options->lags, power, rho, &statistic[TP_WHITENESS_TEST],
                   &p[TP_WHITENESS_TEST]);
    /* Mauchly's test, exact in two dimensions. */
    const double eccentric = statistic[TP_CHANNELS_TEST] = fmin(hypot(a - b, 2 * c) / power, 1);
    p[TP_CHANNELS_TEST] = exp(log1p(-eccentric * eccentric) * (double)(n - 2) / 2);
    TP_TRY(TP_FAST_PUT_SCALARS(ctx, result, exponent,
                               {"sigma", sqrt(power / 2 * (double)n / (double)(n - 1)), 1},
                               {"variance_ratio", b > 0 ? a / b : NAN, 0},
                               {"correlation", a * b > 0 ? c / sqrt(a * b) : NAN, 0}));
    TP_TRY(
        tp_result_put(ctx, result, "autocorrelation", TP_COMPLEX, TP_VECTOR(options->lags), rho));
    return put_tests(ctx, statistic, p, options->level, error, result);
}
