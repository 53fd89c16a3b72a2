#include "fast/covariance.h"

#include "core/methods/surface.h"
#include "fast/dense.h"
#include "fast/samples.h"

#include <float.h>
#include <math.h>

/* A product of two exponentials, so that there are few to take and no error builds up. */
void tp_fast_decay(double rate, size_t count, double *weights) {
    enum { BLOCK = 32 };
    for (size_t n = 0; n < TP_MIN(count, BLOCK); n++)
        weights[n] = exp(-rate * (double)n);
    for (size_t first = BLOCK; first < count; first += BLOCK) {
        const double head = exp(-rate * (double)first);
        for (size_t n = first; n < TP_MIN(first + BLOCK, count); n++)
            weights[n] = head * weights[n - first];
    }
}

/* The first `count` snapshots as conjugated rows, weighted unless that is NULL. */
static void fill_adjoint(const tp_fast_snapshots *s, const double *weight, size_t count, size_t lda,
                         double complex *A) {
    for (size_t j = 0; j < s->coils * s->M; j++) {
        const double complex *x = s->x + j / s->M * s->stride + j % s->M;
        for (size_t n = 0; n < count; n++)
            A[n + j * lda] = (weight ? weight[n] : 1) * conj(x[n]);
    }
}

/* Leaves F in the upper triangle of A, and gives its Frobenius norm. */
static tp_status factor(tp_context *ctx, const tp_fast_snapshots *s, double beta, size_t rows,
                        double complex *A, double *norm) {
    const size_t D = s->coils * s->M;
    TP_NEW(ctx, double, weight, s->N);
    tp_fast_decay(beta, s->N, weight);
    fill_adjoint(s, weight, s->N, rows, A);
    *norm = tp_fast_norm(rows * D, A);
    for (size_t j = 0; s->loading > 0 && j < D; j++)
        A[s->N + j + j * rows] = *norm * sqrt(s->loading / (double)D);
    *norm *= sqrt(1 + s->loading);
    tp_fast_qr qr;
    TP_TRY(tp_fast_qr_factor(ctx, rows, D, A, &qr));
    for (size_t j = 0; j < D; j++)
        if (!(cabs(A[j + j * rows]) > s->rcond * *norm))
            return tp_singular_covariance(ctx);
    return TP_OK;
}

tp_status tp_fast_whiten(tp_context *ctx, const tp_fast_snapshots *s, double beta,
                         tp_fast_whitening *w) {
    const size_t M = s->M, D = s->coils * M, rows = s->N + (s->loading > 0 ? D : 0);
    const double complex one = 1;
    w->order = D;
    TP_SCRATCH(ctx, w->V, M * D);
    TP_SCRATCH(ctx, w->Z, s->K * D);
    TP_SCOPE(ctx);
    TP_NEW(ctx, double complex, F, (rows * D));
    double norm, inverse_norm = 0;
    TP_TRY(factor(ctx, s, beta, rows, F, &norm));
    fill_adjoint(s, NULL, s->K, s->K, w->Z);
    cblas_ztrsm(CblasColMajor, CblasRight, CblasUpper, CblasNoTrans, CblasNonUnit, s->K, D, &one, F,
                rows, w->Z, s->K);
    for (size_t i = 0; i < s->K * D; i++)
        w->Z[i] = conj(w->Z[i]);
    TP_TRY(
        tp_fast_lapack(ctx, "ztrtri", LAPACKE_ztrtri_work(LAPACK_COL_MAJOR, 'U', 'N', D, F, rows)));
    for (size_t j = 0; j < D; j++) {
        inverse_norm = hypot(inverse_norm, tp_fast_norm(j + 1, F + j * rows));
        for (size_t i = 0; i <= j; i++)
            w->V[i % M + j * M] += conj(s->gains[i / M]) * F[i + j * rows];
    }
    w->error = DBL_EPSILON * norm * inverse_norm;
    return TP_OK;
}

/* The lower triangle: its last row by sums, and with w = exp(-2 beta) the rest by
 * R[m][l] = w R[m + 1][l + 1] + x[m] x[l]* - w^N x[N + m] x[N + l]*. */
static tp_status form_covariance(tp_context *ctx, const tp_fast_snapshots *s, double beta,
                                 double complex *R) {
    const size_t M = s->M, N = s->N;
    const double complex *x = s->x;
    TP_SCOPE(ctx);
    TP_NEW(ctx, double, w, N + 1);
    TP_NEW(ctx, double complex, last, N);
    tp_fast_decay(2 * beta, N + 1, w);
    for (size_t n = 0; n < N; n++)
        last[n] = w[n] * x[n + M - 1];
    double trace = 0;
    for (size_t l = M; l-- > 0;) {
        double complex *column = R + l * M;
        cblas_zdotc_sub(N, x + l, 1, last, 1, &column[M - 1]);
        for (size_t m = l; m + 1 < M; m++)
            column[m] =
                w[1] * column[M + m + 1] + x[m] * conj(x[l]) - w[N] * x[N + m] * conj(x[N + l]);
        trace += creal(column[l]);
    }
    for (size_t l = 0; l < M; l++)
        R[l + l * M] = creal(R[l + l * M]) + s->loading * trace / (double)M;
    return TP_OK;
}

/* Within a factor of sqrt 2 of the Frobenius norm. */
static double hermitian_norm(size_t M, const double complex *lower) {
    double norm = 0;
    for (size_t l = 0; l < M; l++)
        norm = hypot(norm, tp_fast_norm(M - l, lower + l + l * M));
    return M_SQRT2 * norm;
}

tp_status tp_fast_invert_covariance(tp_context *ctx, const tp_fast_snapshots *s, double beta,
                                    double complex *P, double *error) {
    const size_t M = s->M;
    TP_TRY(form_covariance(ctx, s, beta, P));
    const double norm = hermitian_norm(M, P);
    *error = INFINITY;
    if (LAPACKE_zpotrf_work(LAPACK_COL_MAJOR, 'L', M, P, M) != 0 ||
        LAPACKE_zpotri_work(LAPACK_COL_MAJOR, 'L', M, P, M) != 0)
        return TP_OK;
    /* A growing weight magnifies the rounding of the recurrence. */
    *error = DBL_EPSILON * norm * hermitian_norm(M, P) * exp(fmax(-2 * beta, 0) * (double)M);
    for (size_t l = 0; l < M; l++)
        for (size_t m = l + 1; m < M; m++)
            P[l + m * M] = conj(P[m + l * M]);
    return TP_OK;
}

tp_status tp_fast_row_plan(tp_context *ctx, const tp_fast_snapshots *s, long double first,
                           long double step, size_t count, tp_fast_row *row) {
    *row = (tp_fast_row){.count = count, .first = first, .step = step};
    TP_SCRATCH(ctx, row->a, count);
    TP_SCRATCH(ctx, row->b, count);
    TP_SCRATCH(ctx, row->c, count);
    TP_SCRATCH(ctx, row->left, count);
    TP_SCRATCH(ctx, row->right, count);
    TP_SCRATCH(ctx, row->steering, s->M);
    TP_SCRATCH(ctx, row->fit, s->K + s->M);
    TP_SCRATCH(ctx, row->terms, 2 * s->M);
    TP_TRY(tp_fast_zoom_plan(ctx, first, step, count, 2 * s->M - 1, &row->over_taps));
    return tp_fast_zoom_plan(ctx, first, step, count, s->K + s->M - 1, &row->over_all);
}

void tp_fast_row_start(const tp_fast_snapshots *s, double sigma, double alpha, tp_fast_row *row) {
    row->sigma = sigma;
    row->alpha = alpha;
    tp_fast_decay(sigma, s->M, row->steering);
    tp_fast_decay(sigma + 2 * alpha, s->K + s->M - 1, row->fit);
    for (size_t k = 0; k < row->count; k++)
        row->b[k] = row->a[k] = row->c[k] = 0;
}

tp_status tp_fast_row_by_qr(tp_context *ctx, const tp_fast_snapshots *s, const tp_fast_whitening *w,
                            tp_fast_row *row) {
    for (size_t j = 0; j < w->order; j++) {
        TP_TRY(tp_fast_zoom_run(ctx, &row->over_taps, w->V + j * s->M, row->steering,
                                TP_MIN(j + 1, s->M), row->left));
        TP_TRY(tp_fast_zoom_run(ctx, &row->over_all, w->Z + j * s->K, row->fit, s->K, row->right));
        for (size_t k = 0; k < row->count; k++) {
            row->a[k] += tp_fast_abs2(row->left[k]);
            row->b[k] += row->left[k] * row->right[k];
            row->c[k] += tp_fast_abs2(row->right[k]);
        }
    }
    return TP_OK;
}

double complex tp_fast_filter_amplitude(double a, double complex b, double c, double L,
                                        double gamma, double error, double *amplitude_error) {
    const double b2 = tp_fast_abs2(b);
    const double inverse = 1 / (a * fmax(L - gamma * c, 0) + gamma * b2);
    /* |b| <= sqrt(a c) sizes the error of b, and the divisor is a difference of terms below a L. */
    const double b_size = sqrt(fmax(a * fmax(c, L), b2));
    *amplitude_error = a > 0 ? error * inverse * (b_size + sqrt(b2) * a * L * inverse) : INFINITY;
    return b * inverse;
}
