#include "fast/vandermonde.h"

#include "fast/dense.h"
#include "fast/samples.h"

#include <math.h>
#include <string.h>

static const double complex ONE = 1;

tp_status tp_fast_vandermonde_init(tp_context *ctx, size_t rows, size_t columns,
                                   tp_fast_vandermonde *V) {
    size_t run = 1;
    while (run * run < rows)
        run *= 2;
    *V = (tp_fast_vandermonde){rows, columns, run, rows / run, rows % run};
    TP_SCRATCH(ctx, V->pattern, run * columns);
    TP_SCRATCH(ctx, V->factors, V->runs * columns);
    TP_SCRATCH(ctx, V->ending, V->rest * columns);
    TP_SCRATCH(ctx, V->work, V->runs * columns);
    return TP_OK;
}

/* Stores start step^i for i < count, and returns the next. Terms are flushed early, because
 * subnormal numbers are slow in every product that follows. */
static double complex progression(double complex start, double complex step, size_t count,
                                  bool backwards, double complex *terms) {
    for (size_t i = 0; i < count; i++) {
        terms[backwards ? count - 1 - i : i] = start;
        start = tp_fast_abs2(start) < 1e-100 ? 0 : start * step;
    }
    return start;
}

double complex tp_fast_vandermonde_set(const tp_fast_vandermonde *V, size_t k, double complex z) {
    const bool growing = tp_fast_abs2(z) > 1;
    const double complex step = growing ? 1 / z : z;
    double complex *factors = V->factors + k * V->runs, *ending = V->ending + k * V->rest;
    const double complex leap = progression(1, step, V->run, growing, V->pattern + k * V->run);
    if (growing)
        progression(progression(1, step, V->rest, true, ending), leap, V->runs, true, factors);
    else
        progression(progression(1, leap, V->runs, false, factors), step, V->rest, false, ending);
    return growing ? (double)(V->rows - 1) * clog(z) : 0;
}

void tp_fast_vandermonde_add(const tp_fast_vandermonde *V, double weight, const double complex *x,
                             double complex *b) {
    const double complex alpha = weight;
    for (size_t k = 0; k < V->columns; k++)
        for (size_t i = k * V->runs; i < (k + 1) * V->runs; i++)
            V->work[i] = V->factors[i] * x[k];
    cblas_zgemm(CblasColMajor, CblasNoTrans, CblasTrans, V->run, V->runs, V->columns, &alpha,
                V->pattern, V->run, V->work, V->runs, &ONE, b, V->run);
    if (V->rest > 0)
        cblas_zgemv(CblasColMajor, CblasNoTrans, V->rest, V->columns, &alpha, V->ending, V->rest, x,
                    1, &ONE, b + V->rows - V->rest, 1);
}

void tp_fast_vandermonde_project(const tp_fast_vandermonde *V, const double complex *b,
                                 double complex *x) {
    tp_fast_multiply(CblasConjTrans, CblasNoTrans, V->runs, V->columns, V->run, b, V->run,
                     V->pattern, V->run, V->work);
    for (size_t k = 0; k < V->columns; k++) {
        cblas_zdotu_sub(V->runs, V->factors + k * V->runs, 1, V->work + k * V->runs, 1, &x[k]);
        x[k] = conj(x[k]);
    }
    if (V->rest > 0)
        cblas_zgemv(CblasColMajor, CblasConjTrans, V->rest, V->columns, &ONE, V->ending, V->rest,
                    b + V->rows - V->rest, 1, &ONE, x, 1);
}

/* The sum over the runs is the entrywise product of two small Gram matrices. */
tp_status tp_fast_vandermonde_gram(tp_context *ctx, const tp_fast_vandermonde *V,
                                   double complex *gram) {
    TP_SCOPE(ctx);
    const size_t K = V->columns;
    TP_NEW(ctx, double complex, of_factors, (K * K));
    cblas_zherk(CblasColMajor, CblasUpper, CblasConjTrans, K, V->run, 1, V->pattern, V->run, 0,
                gram, K);
    cblas_zherk(CblasColMajor, CblasUpper, CblasConjTrans, K, V->runs, 1, V->factors, V->runs, 0,
                of_factors, K);
    for (size_t i = 0; i < K * K; i++)
        gram[i] *= of_factors[i];
    if (V->rest > 0)
        cblas_zherk(CblasColMajor, CblasUpper, CblasConjTrans, K, V->rest, 1, V->ending, V->rest, 1,
                    gram, K);
    return TP_OK;
}

void tp_fast_vandermonde_form(const tp_fast_vandermonde *V, double complex *matrix) {
    for (size_t k = 0; k < V->columns; k++) {
        for (size_t a = 0; a < V->runs; a++)
            for (size_t b = 0; b < V->run; b++)
                *matrix++ = V->factors[k * V->runs + a] * V->pattern[k * V->run + b];
        memcpy(matrix, V->ending + k * V->rest, V->rest * sizeof *matrix);
        matrix += V->rest;
    }
}
