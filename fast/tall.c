#include "fast/tall.h"

#include <math.h>
#include <string.h>

/* With unit columns and at least this reciprocal condition, a step of refinement gains 8 digits. */
static const double WELL_CONDITIONED = 1e-4;

/* Leaves R NULL unless the columns are well conditioned. */
static tp_status try_cholesky(tp_context *ctx, tp_fast_tall *tall) {
    const size_t n = tall->columns;
    TP_NEW(ctx, double complex, R, (n * (n + 1)));
    TP_NEW(ctx, double complex, unit, (n * (n + 1)));
    TP_TRY(tp_fast_vandermonde_gram(ctx, tall->A, R));
    if (LAPACKE_zpotrf_work(LAPACK_COL_MAJOR, 'U', n, R, n) != 0)
        return TP_OK;
    for (size_t j = 0; j < n; j++)
        cblas_zaxpy(j + 1, &(double complex){1 / tp_fast_norm(j + 1, R + j * n)}, R + j * n, 1,
                    unit + j * n, 1);
    double rcond;
    if (LAPACKE_ztrcon(LAPACK_COL_MAJOR, '1', 'U', 'N', n, unit, n, &rcond) == 0 &&
        rcond >= WELL_CONDITIONED)
        tall->R = R;
    return TP_OK;
}

tp_status tp_fast_tall_factor(tp_context *ctx, const tp_fast_vandermonde *A, tp_fast_tall *tall) {
    const size_t rows = A->rows, columns = A->columns;
    *tall = (tp_fast_tall){.rows = rows, .columns = columns, .A = A};
    TP_SCRATCH(ctx, tall->work, rows);
    TP_TRY(try_cholesky(ctx, tall));
    if (tall->R)
        return TP_OK;
    TP_NEW(ctx, double complex, factors, (rows * columns));
    tp_fast_vandermonde_form(A, factors);
    TP_TRY(tp_fast_qr_factor(ctx, rows, columns, factors, &tall->qr));
    tp_fast_lift_pivots(columns, factors, rows);
    return TP_OK;
}

void tp_fast_tall_solve_normal(const tp_fast_tall *tall, double complex *x) {
    const tp_fast_qr cholesky = {.rows = tall->columns, .columns = tall->columns, .a = tall->R};
    tp_fast_qr_solve_normal(tall->R ? &cholesky : &tall->qr, x);
}

void tp_fast_tall_estimate(const tp_fast_tall *tall, const double complex *b, double complex *x) {
    if (tall->R) {
        tp_fast_vandermonde_project(tall->A, b, x);
        tp_fast_tall_solve_normal(tall, x);
        return;
    }
    memcpy(tall->work, b, tall->rows * sizeof *b);
    tp_fast_qr_solve(&tall->qr, tall->work);
    memcpy(x, tall->work, tall->columns * sizeof *x);
}

double tp_fast_tall_solve(const tp_fast_tall *tall, double complex *b, double complex *x) {
    tp_fast_tall_estimate(tall, b, x);
    tp_fast_vandermonde_add(tall->A, -1, x, b);
    /* QR gives the length without the cancellation that large coefficients bring. */
    if (!tall->R)
        return tp_fast_norm(tall->rows - tall->columns, tall->work + tall->columns);
    tp_fast_tall_estimate(tall, b, tall->work);
    tp_fast_vandermonde_add(tall->A, -1, tall->work, b);
    cblas_zaxpy(tall->columns, &(double complex){1}, tall->work, 1, x, 1);
    return tp_fast_norm(tall->rows, b);
}
