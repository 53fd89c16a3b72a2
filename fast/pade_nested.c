#include "fast/pade_nested.h"

#include "fast/dense.h"
#include "fast/samples.h"

#include <math.h>
#include <string.h>

tp_status tp_fast_nested_init(tp_context *ctx, const double complex *c, size_t first, size_t last,
                              tp_fast_nested *systems) {
    const size_t width = last + 1;
    *systems = (tp_fast_nested){c, first, width};
    TP_SCRATCH(ctx, systems->U, last * width);
    TP_SCOPE(ctx);
    TP_NEW(ctx, double complex, A, (first * width));
    TP_NEW(ctx, lapack_int, pivots, first);
    for (size_t s = 0; s < last; s++)
        memcpy(A + s * first, c + 1 + s, first * sizeof *A);
    for (size_t j = 0; j < first; j++)
        A[last * first + j] = -c[j];
    /* A zero pivot is no failure: a later row may replace it. */
    LAPACKE_zgetrf_work(LAPACK_COL_MAJOR, first, width, A, first, pivots);
    for (size_t j = 0; j < first; j++)
        for (size_t s = j; s < width; s++)
            systems->U[j * width + s] = A[s * first + j];
    return TP_OK;
}

/* Eliminates the next equation against each row in turn, with the larger of the two as pivot. */
static void add_row(tp_fast_nested *systems) {
    const size_t width = systems->width, count = systems->rows++;
    double complex *row = systems->U + count * width;
    memcpy(row, systems->c + 1 + count, (width - 1) * sizeof *row);
    row[width - 1] = -systems->c[count];
    for (size_t j = 0; j < count; j++) {
        double complex *pivot = systems->U + j * width + j;
        if (tp_fast_abs2(row[j]) > tp_fast_abs2(*pivot))
            cblas_zswap(width - j, pivot, 1, row + j, 1);
        if (row[j] != 0)
            cblas_zaxpy(width - j - 1, &(double complex){-row[j] / *pivot}, pivot + 1, 1,
                        row + j + 1, 1);
    }
}

double tp_fast_nested_solve(tp_fast_nested *systems, size_t K, double complex *x) {
    const size_t width = systems->width;
    while (systems->rows < K)
        add_row(systems);
    double least = INFINITY, largest = 0;
    for (size_t j = 0; j < K; j++) {
        const double square = tp_fast_abs2(systems->U[j * width + j]);
        least = TP_MIN(least, square);
        largest = TP_MAX(largest, square);
        x[j] = systems->U[j * width + width - 1];
    }
    if (least <= 1e-60 * largest)
        tp_fast_lift_pivots(K, systems->U, width);
    cblas_ztrsv(CblasRowMajor, CblasUpper, CblasNoTrans, CblasNonUnit, K, systems->U, width, x, 1);
    return largest > 0 ? sqrt(least / largest) : 0;
}
