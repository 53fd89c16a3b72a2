/* C = sigma^2 B (B^T Re(J^H J) B)^-1 B^T, by QR factorisation with scaled columns, so that the
 * Fisher matrix is never formed and the units of the data do not matter. */
#include "fast/bound.h"

#include "core/checks.h"
#include "fast/accuracy.h"
#include "fast/branch.h"
#include "fast/dense.h"
#include "fast/poles.h"

#include <math.h>
#include <truepole/bound.h>

/* A real matrix S with S^T S = Re(J^H J)/sigma^2, of at most 4K rows. The four columns of J for a
 * line are combinations of z^n and n z^n, so the long factorisation is complex and half as wide. */
static tp_status jacobian_root(tp_context *ctx, const tp_fast_fisher *problem, size_t rows,
                               double complex *S) {
    TP_SCOPE(ctx);
    const size_t N = problem->points, K = problem->count;
    const double dt = tp_acquisition_get(problem->acquisition, TP_DWELL_S);
    const double t0 = tp_acquisition_get(problem->acquisition, TP_BEGIN_TIME_S);
    TP_TRY(tp_check_entries(ctx, N, 2 * K, "use fewer points or lines, or --bounds off"));
    TP_NEW(ctx, double complex, V, N * 2 * K);
    TP_NEW(ctx, double complex, weight, K);
    for (size_t k = 0; k < K; k++) {
        const tp_line line = problem->lines[k];
        const double complex rate = -line.damping_per_s + 2 * M_PI * I * line.frequency_hz;
        double complex *powers = V + 2 * k * N;
        const double complex log_divisor = tp_fast_powers(cexp(rate * dt), N, powers);
        weight[k] = cexp(I * line.phase_rad + rate * t0 + log_divisor) / problem->sigma;
        for (size_t n = 0; n < N; n++)
            powers[N + n] = (double)n * powers[n];
    }
    tp_fast_qr qr;
    TP_TRY(tp_fast_qr_factor(ctx, N, 2 * K, V, &qr));
    for (size_t k = 0; k < K; k++) {
        const double a = problem->lines[k].amplitude;
        double complex *columns = S + TP_PARAMETERS * k * rows;
        for (size_t i = 0; i < TP_MIN(rows, 2 * k + 2); i++) {
            const double complex e = i <= 2 * k ? weight[k] * V[2 * k * N + i] : 0;
            const double complex te = t0 * e + dt * weight[k] * V[(2 * k + 1) * N + i];
            columns[TP_FREQUENCY * rows + i] = 2 * M_PI * I * a * te;
            columns[TP_DAMPING * rows + i] = -a * te;
            columns[TP_AMPLITUDE * rows + i] = e;
            columns[TP_PHASE * rows + i] = I * a * e;
        }
    }
    return TP_OK;
}

static tp_status singular(tp_context *ctx, const tp_fast_fisher *problem, size_t free) {
    static const char is[] = "the Fisher matrix is singular";
    if (free > 2 * problem->points)
        return TP_FAIL(ctx, TP_SINGULAR, "%s: %zu points cannot fix %zu parameters", is,
                       problem->points, free);
    for (size_t k = 0; k < problem->count; k++) {
        const tp_line *line = &problem->lines[k];
        if (line->amplitude == 0)
            return TP_FAIL(ctx, TP_SINGULAR, "%s: line %zu has amplitude 0", is, k + 1);
        for (size_t j = 0; j < k; j++)
            if (problem->lines[j].frequency_hz == line->frequency_hz &&
                problem->lines[j].damping_per_s == line->damping_per_s)
                return TP_FAIL(ctx, TP_SINGULAR, "%s: lines %zu and %zu have the same pole", is,
                               j + 1, k + 1);
    }
    return TP_FAIL(
        ctx, TP_SINGULAR,
        "%s in double precision: lines nearly coincide or vanish; --branch ref can decide it", is);
}

/* W = B D^-1 R^-1 replaces B, where A D^-1 = Q R has unit columns. Then C = W W^T. */
static tp_status whiten(tp_context *ctx, const tp_fast_fisher *problem, double *A, size_t rows,
                        double *B, size_t free, double *error) {
    const size_t parameters = TP_PARAMETERS * problem->count;
    if (free > rows)
        return singular(ctx, problem, free);
    for (size_t j = 0; j < free; j++) {
        const double length = cblas_dnrm2(rows, A + j * rows, 1);
        if (!isnormal(length))
            return singular(ctx, problem, free);
        cblas_dscal(rows, 1 / length, A + j * rows, 1);
        cblas_dscal(parameters, 1 / length, B + j * parameters, 1);
    }
    double rcond;
    TP_NEW(ctx, double, tau, free);
    TP_TRY(
        tp_fast_lapack(ctx, "dgeqrf", LAPACKE_dgeqrf(LAPACK_COL_MAJOR, rows, free, A, rows, tau)));
    TP_TRY(tp_fast_lapack(ctx, "dtrcon",
                          LAPACKE_dtrcon(LAPACK_COL_MAJOR, '1', 'U', 'N', free, A, rows, &rcond)));
    *error = TP_FAST_ROUNDING * (1 / rcond + (double)problem->points);
    if (!(*error < 0.1))
        return singular(ctx, problem, free);
    cblas_dtrsm(CblasColMajor, CblasRight, CblasUpper, CblasNoTrans, CblasNonUnit, parameters, free,
                1, A, rows, B, parameters);
    return TP_OK;
}

tp_status tp_fast_cramer_rao(tp_context *ctx, const tp_fast_fisher *problem, tp_line *sd,
                             double *covariance, double *error) {
    TP_SCOPE(ctx);
    const size_t parameters = TP_PARAMETERS * problem->count;
    const size_t rows = 2 * TP_MIN(problem->points, 2 * problem->count);
    const tp_constraints none = {0},
                         *constraints = problem->constraints ? problem->constraints : &none;
    double *B;
    size_t free;
    TP_NEW(ctx, double, S, (rows * parameters));
    TP_TRY(jacobian_root(ctx, problem, rows / 2, (double complex *)S));
    TP_TRY(tp_fast_free_directions(ctx, constraints, parameters, &B, &free));
    double *A = S;
    if (free < parameters) {
        TP_SCRATCH(ctx, A, rows * free);
        cblas_dgemm(CblasColMajor, CblasNoTrans, CblasNoTrans, rows, free, parameters, 1, S, rows,
                    B, parameters, 0, A, rows);
    }
    *error = 0;
    if (free > 0)
        TP_TRY(whiten(ctx, problem, A, rows, B, free, error));
    for (size_t i = 0; i < parameters; i++)
        ((double *)sd)[i] = cblas_dnrm2(free, B + i, parameters);
    if (covariance)
        cblas_dgemm(CblasColMajor, CblasNoTrans, CblasTrans, parameters, parameters, free, 1, B,
                    parameters, B, parameters, 0, covariance, parameters);
    return TP_OK;
}

tp_status tp_fast_bound(tp_context *ctx, const tp_input *input, const void *untyped,
                        tp_result *result) {
    const tp_bound_options *options = untyped;
    const size_t K = input->lines->count, parameters = TP_PARAMETERS * K;
    tp_constraints constraints;
    TP_TRY(tp_constraints_parse(ctx, options->constraint, K, &constraints));
    const tp_fast_fisher problem = {(const tp_line *)input->lines->parameters.values,
                                    K,
                                    input->lines->acquisition,
                                    options->points,
                                    options->sigma,
                                    &constraints};
    double error, *covariance = NULL;
    TP_NEW(ctx, tp_line, sd, K);
    if (options->covariance)
        TP_SCRATCH(ctx, covariance, parameters * parameters);
    TP_TRY(tp_fast_cramer_rao(ctx, &problem, sd, covariance, &error));
    TP_TRY(tp_fast_put_parameters(ctx, problem.acquisition, problem.lines, K, result));
    TP_TRY(tp_fast_put_table(ctx, "lines.sd", sd, K, result));
    if (covariance)
        TP_TRY(tp_result_put(ctx, result, "covariance", TP_REAL, TP_MATRIX(parameters, parameters),
                             covariance));
    return tp_fast_report_error(ctx, result, "the bounds", error);
}
