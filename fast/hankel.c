#include "fast/hankel.h"

#include "fast/dense.h"
#include "fast/samples.h"

#include <string.h>

tp_status tp_fast_hankel_matrix(tp_context *ctx, const double complex *c, size_t rows,
                                size_t columns, double complex **matrix) {
    /* A spare column: zgesdd in OpenBLAS can read one stride past the matrix. */
    TP_SCRATCH(ctx, *matrix, rows * (columns + 1));
    for (size_t j = 0; j < columns; j++)
        memcpy(*matrix + j * rows, c + j, rows * sizeof *c);
    return TP_OK;
}

double tp_fast_hankel_norm2(const double complex *c, size_t rows, size_t columns) {
    const size_t points = rows + columns - 1;
    double sum = 0;
    for (size_t n = 0; n < points; n++)
        sum +=
            (double)TP_MIN(TP_MIN(n + 1, points - n), TP_MIN(rows, columns)) * tp_fast_abs2(c[n]);
    return sum;
}

tp_status tp_fast_hankel_init(tp_context *ctx, const double complex *c, size_t rows, size_t columns,
                              tp_fast_hankel *hankel) {
    *hankel = (tp_fast_hankel){rows, columns, tp_fast_hankel_norm2(c, rows, columns)};
    return tp_fast_correlator_init(ctx, c, rows + columns - 1, &hankel->correlator);
}

tp_status tp_fast_hankel_project(tp_context *ctx, tp_fast_hankel *hankel, const double complex *P,
                                 size_t count) {
    hankel->projected = count;
    hankel->P = P;
    TP_SCRATCH(ctx, hankel->copy, hankel->columns);
    return TP_OK;
}

void tp_fast_hankel_apply(const tp_fast_hankel *hankel, bool adjoint, const double complex *x,
                          double complex *y) {
    const size_t L = hankel->rows, M = hankel->columns;
    if (hankel->projected && !adjoint) {
        x = memcpy(hankel->copy, x, M * sizeof *x);
        tp_fast_project_out(M, hankel->projected, hankel->P, hankel->copy);
    }
    tp_fast_correlate(&hankel->correlator, adjoint, x, adjoint ? L : M, y, adjoint ? M : L);
    if (adjoint)
        tp_fast_project_out(M, hankel->projected, hankel->P, y);
}
