/* Ho's first-order variances; ref/lpsvd_variance.c states them. Both shortest solutions come from
 * the triangular factor of a Vandermonde matrix, and the convolutions from FFTs. */
#include "fast/branch.h"
#include "fast/dense.h"
#include "fast/fft.h"
#include "fast/lpsvd.h"

#include <math.h>

/* Columns of powers as tp_fast_powers scales them, and their factors. */
typedef struct {
    double complex *V, *log_divisor;
    tp_fast_qr qr;
} vandermonde;

/* A `probe` above 0 disturbs the entries by one rounding. */
static tp_status factor(tp_context *ctx, const double complex *u, size_t rows, size_t K,
                        size_t probe, vandermonde *v) {
    TP_SCRATCH(ctx, v->V, rows * K);
    TP_SCRATCH(ctx, v->log_divisor, K);
    TP_NEW(ctx, double complex, factors, (rows * K));
    for (size_t k = 0; k < K; k++) {
        double complex *column = v->V + k * rows;
        v->log_divisor[k] = tp_fast_powers(u[k], rows, column);
        if (probe > 0)
            tp_fast_add_probe(probe + TP_FAST_PROBES * k,
                              TP_FAST_ROUNDING * tp_fast_norm(rows, column) / sqrt((double)rows),
                              rows, column);
    }
    memcpy(factors, v->V, rows * K * sizeof *factors);
    TP_TRY(tp_fast_qr_factor(ctx, rows, K, factors, &v->qr));
    tp_fast_lift_pivots(K, factors, rows);
    return TP_OK;
}

/* The shortest x with V^H x = b, which is destroyed. */
static void shortest(const vandermonde *v, double complex *b, double complex *x) {
    const size_t rows = v->qr.rows, K = v->qr.columns;
    tp_fast_qr_solve_normal(&v->qr, b);
    tp_fast_multiply(CblasNoTrans, CblasNoTrans, rows, 1, K, v->V, rows, b, K, x);
}

/* ratio[k] = |beta_k|/|D_k| */
static tp_status find_ratios(tp_context *ctx, const double complex *u, size_t K, size_t N, size_t L,
                             size_t probe, double *ratio) {
    TP_SCOPE(ctx);
    const size_t length = tp_fast_fft_length(N);
    vandermonde wide, tall;
    TP_TRY(factor(ctx, u, L, K, probe, &wide));
    TP_TRY(factor(ctx, u, N - L, K, probe, &tall));
    TP_NEW(ctx, double complex, b, K);
    TP_NEW(ctx, double complex, g, length);
    TP_NEW(ctx, double complex, G, length);
    TP_NEW(ctx, double complex, row, length);
    TP_NEW(ctx, double complex, spectrum, length);
    for (size_t k = 0; k < K; k++)
        b[k] = -conj(cexp(-wide.log_divisor[k]) / u[k]);
    g[0] = 1;
    shortest(&wide, b, g + 1);
    TP_TRY(tp_fast_fft(ctx, length, FFTW_FORWARD, g, G));
    for (size_t k = 0; k < K; k++) {
        memset(b, 0, K * sizeof *b);
        b[k] = 1;
        shortest(&tall, b, row);
        TP_TRY(tp_fast_fft(ctx, length, FFTW_FORWARD, row, spectrum));
        for (size_t m = 0; m < length; m++)
            spectrum[m] *= G[m];
        double complex D = 0;
        for (size_t j = 1; j <= L; j++)
            D += (double)j * g[j] * conj(wide.V[k * L + j - 1]);
        ratio[k] = tp_fast_norm(length, spectrum) / (sqrt((double)length) * cabs(D * u[k])) *
                   exp(-creal(wide.log_divisor[k] + tall.log_divisor[k]));
    }
    return TP_OK;
}

static tp_status find_poles(tp_context *ctx, const tp_line *lines, size_t K, double dt,
                            size_t probe, double complex *u) {
    for (size_t k = 0; k < K; k++) {
        const double complex exponent =
            (-lines[k].damping_per_s + 2 * M_PI * I * lines[k].frequency_hz) * dt;
        double complex noise = 0;
        if (probe > 0)
            tp_fast_add_probe(probe + TP_FAST_PROBES * k, DBL_EPSILON * (1 + cabs(exponent)), 1,
                              &noise);
        u[k] = cexp(exponent) * (1 + noise);
        for (size_t j = 0; j < k; j++)
            if (u[j] == u[k])
                return TP_FAIL(ctx, TP_SINGULAR, "lines %zu and %zu have the same pole", j + 1,
                               k + 1);
    }
    return TP_OK;
}

tp_status tp_fast_lpsvd_variance(tp_context *ctx, const tp_input *input, const void *untyped,
                                 tp_result *result) {
    const tp_lpsvd_variance_options *options = untyped;
    const tp_acquisition *acquisition = input->lines->acquisition;
    const tp_line *lines = (const tp_line *)input->lines->parameters.values;
    const size_t K = input->lines->count;
    const double dt = tp_acquisition_get(acquisition, TP_DWELL_S);
    const double t0 = tp_acquisition_get(acquisition, TP_BEGIN_TIME_S);
    TP_NEW(ctx, double complex, u, K);
    TP_NEW(ctx, double, ratio, ((TP_FAST_PROBES + 1) * K));
    TP_NEW(ctx, double, sd, K);
    double error = TP_FAST_ROUNDING;
    for (size_t probe = 0; probe <= TP_FAST_PROBES; probe++) {
        TP_TRY(find_poles(ctx, lines, K, dt, probe, u));
        TP_TRY(find_ratios(ctx, u, K, options->points, options->prediction_order, probe,
                           ratio + probe * K));
        for (size_t k = 0; k < K; k++)
            error = tp_fast_worse(error, 4 * fabs(ratio[probe * K + k] / ratio[k] - 1));
    }
    for (size_t k = 0; k < K; k++) {
        sd[k] = options->sigma / fabs(lines[k].amplitude) * ratio[k] *
                exp(lines[k].damping_per_s * t0) / dt;
        error = isnormal(sd[k]) ? error : INFINITY;
    }
    TP_TRY(tp_fast_put_parameters(ctx, acquisition, lines, K, result));
    TP_TRY(tp_result_put(ctx, result, "lines.sd.damping_per_s", TP_REAL, TP_VECTOR(K), sd));
    cblas_dscal(K, 1 / (2 * M_PI), sd, 1);
    TP_TRY(tp_result_put(ctx, result, "lines.sd.frequency_hz", TP_REAL, TP_VECTOR(K), sd));
    return tp_fast_report_error(ctx, result, "the variances", error);
}
