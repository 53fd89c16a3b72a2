/* The covariance R of a signal's snapshots, and the three scalars of Capon and APES:
 * a = s^H R^-1 s, b = s^H R^-1 X and c = X^H R^-1 X. Rates are per sample. */
#ifndef TP_FAST_COVARIANCE_H
#define TP_FAST_COVARIANCE_H

#include "fast/zoom.h"

typedef struct {
    const double complex *x; /* the coils that are stacked, `stride` apart, with their */
    const double complex *gains;
    size_t coils, stride;
    size_t M, N, K; /* taps, snapshots, and those of them that are fitted */
    double loading, rcond;
} tp_fast_snapshots;

/* With R = F^H F from a QR factorisation of the snapshots. The matrices are scratch. */
typedef struct {
    size_t order;      /* of R */
    double complex *V; /* M x order: F^-H s = V^H s */
    double complex *Z; /* K x order: F^-H X = Z^T t, for X = the sum of t[n] snapshot[n] */
    double error;      /* relative, in those vectors */
} tp_fast_whitening;

TP_CHECKED tp_status tp_fast_whiten(tp_context *ctx, const tp_fast_snapshots *snapshots,
                                    double beta, tp_fast_whitening *whitening);

/* R^-1 of one coil into P, of M x M. `error` is relative, and infinite where Cholesky fails. */
TP_CHECKED tp_status tp_fast_invert_covariance(tp_context *ctx, const tp_fast_snapshots *snapshots,
                                               double beta, double complex *P, double *error);

/* exp(-rate n) for n < count. */
void tp_fast_decay(double rate, size_t count, double *weights);

/* One damping at all frequencies of a grid. */
typedef struct {
    size_t count;
    long double first, step;          /* the frequencies, in turns a sample */
    tp_fast_zoom over_taps, over_all; /* for 2M - 1 terms, and for N + M - 1 */
    double sigma, alpha;
    double *a, *c;
    double complex *b;
    double *steering, *fit; /* exp(-sigma m), and exp(-(sigma + 2 alpha) n) for n < K + M - 1 */
    double complex *terms;  /* work: 2M - 1 */
    double complex *left, *right; /* work: `count` each */
} tp_fast_row;

TP_CHECKED tp_status tp_fast_row_plan(tp_context *ctx, const tp_fast_snapshots *snapshots,
                                      long double first, long double step, size_t count,
                                      tp_fast_row *row);
void tp_fast_row_start(const tp_fast_snapshots *snapshots, double sigma, double alpha,
                       tp_fast_row *row);

/* The QR route to a, b and c: two transforms for each row of R. */
TP_CHECKED tp_status tp_fast_row_by_qr(tp_context *ctx, const tp_fast_snapshots *snapshots,
                                       const tp_fast_whitening *whitening, tp_fast_row *row);

/* The polynomial route, from P = R^-1. The arrays are scratch. */
typedef struct {
    double complex *P;
    double complex *cross; /* the coefficients of b, for */
    double alpha;          /* this rate; NaN before the first row */
    double complex *forms; /* six M x M matrices for c; NULL if that is not needed */
} tp_fast_inverse;

TP_CHECKED tp_status tp_fast_prepare_forms(tp_context *ctx, const tp_fast_snapshots *snapshots,
                                           tp_fast_inverse *inverse);
TP_CHECKED tp_status tp_fast_row_by_polynomials(tp_context *ctx, const tp_fast_snapshots *snapshots,
                                                tp_fast_inverse *inverse, tp_fast_row *row);

/* a alone, from the lower triangle of P. */
TP_CHECKED tp_status tp_fast_row_power(tp_context *ctx, size_t M, const double complex *P,
                                       tp_fast_row *row);

/* S = b/(a (L - gamma c) + gamma |b|^2), and its absolute error if a, b and c are off by `error` of
 * their sizes. */
double complex tp_fast_filter_amplitude(double a, double complex b, double c, double L,
                                        double gamma, double error, double *amplitude_error);

#endif
