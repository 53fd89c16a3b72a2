/* The matrix V[n][k] = z_k^n, with each growing column divided by its last entry, never formed.
 *
 * The rows are taken in runs, and every run is the first one with its columns scaled. So V needs
 * room for about 2 sqrt(rows) rows, and a product with it is a small product of matrices. */
#ifndef TP_FAST_VANDERMONDE_H
#define TP_FAST_VANDERMONDE_H

#include "core/context.h"

#include <complex.h>

typedef struct {
    size_t rows, columns;
    size_t run, runs, rest; /* rows = run runs + rest */
    /* By columns: V[a run + b][k] = factors[a][k] pattern[b][k], and `ending` has the rest. */
    double complex *pattern, *factors, *ending;
    double complex *work;
} tp_fast_vandermonde;

/* Room for the columns, as scratch. */
TP_CHECKED tp_status tp_fast_vandermonde_init(tp_context *ctx, size_t rows, size_t columns,
                                              tp_fast_vandermonde *V);

/* Sets column k, and returns the log of what it is divided by. */
double complex tp_fast_vandermonde_set(const tp_fast_vandermonde *V, size_t k, double complex z);

/* b += weight V x */
void tp_fast_vandermonde_add(const tp_fast_vandermonde *V, double weight, const double complex *x,
                             double complex *b);

/* x = V^H b */
void tp_fast_vandermonde_project(const tp_fast_vandermonde *V, const double complex *b,
                                 double complex *x);

/* The upper triangle of V^H V. */
TP_CHECKED tp_status tp_fast_vandermonde_gram(tp_context *ctx, const tp_fast_vandermonde *V,
                                              double complex *gram);

/* All entries, by columns. */
void tp_fast_vandermonde_form(const tp_fast_vandermonde *V, double complex *matrix);

#endif
