/* The problem of core/tied.h in double. Samples and amplitudes are scaled by powers of two. */
#ifndef TP_FAST_TIED_H
#define TP_FAST_TIED_H

#include "core/tied.h"
#include "fast/least_squares.h"

#include <complex.h>
#include <math.h>

typedef struct {
    const tp_tied *tied;
    size_t N, M, K, S, P; /* points, rows after the filter, lines, signals, variables */
    double dt, *t;
    double scale, amplitude_unit; /* what 1 stands for in the samples and in an amplitude */
    double largest, data_norm;
    double complex *basis;  /* N x K, or NULL */
    double complex *taps;   /* or NULL */
    double complex *target; /* the filtered signals, M x S */
    double *weights;        /* M, or NULL */

    double *slope, *offset; /* parameter = slope * variable + offset */
    double table_shift;
    double *lower, *upper;

    /* At the latest x: the parameters, and each line with an amplitude of 1, N x K for a signal. */
    double *parameters;
    double complex *shapes;
} tp_fast_tied;

static inline size_t tp_fast_tied_kind(const tp_fast_tied *m, size_t signal_and_slot) {
    return m->tied->slots[signal_and_slot % m->tied->slot_count].entry % TP_PRIOR_PARAMETERS;
}

static inline double tp_fast_tied_confine(const tp_fast_tied *m, size_t j, double value) {
    return fmin(fmax(value, m->lower[j]), m->upper[j]);
}

/* The callbacks and the bounds. */
tp_fast_least_squares tp_fast_tied_problem(tp_fast_tied *m);

/* Sets the parameters and shapes of one signal. */
void tp_fast_tied_evaluate(tp_fast_tied *m, const double *x, size_t signal);

/* Adds the N samples of the model of an evaluated signal to `sum`. */
void tp_fast_tied_add_model(const tp_fast_tied *m, size_t signal, double complex *sum);

/* W times the derivatives of an evaluated signal by its slots. J comes zeroed with N rows, and
 * leaves with M. */
void tp_fast_tied_columns(const tp_fast_tied *m, size_t signal, double complex *J);

/* Adds Re J^H J, for columns by the slots of a signal, to the upper triangle of P x P. */
TP_CHECKED tp_status tp_fast_tied_add_gram(tp_context *ctx, const tp_fast_tied *m, size_t signal,
                                           size_t rows, const double complex *J, double *A);

/* The filter and the weights. They work in place, and turn columns of N into columns of M. */
TP_CHECKED tp_status tp_fast_tied_design_filter(tp_context *ctx, tp_fast_tied *m);
void tp_fast_tied_set_baseline(tp_fast_tied *m, double baseline_hz);
void tp_fast_tied_filter(const tp_fast_tied *m, size_t columns, double complex *v);
void tp_fast_tied_weigh(const tp_fast_tied *m, size_t columns, double complex *v);

/* What noise of sigma 1 adds to the squared residual: 2 S |weights|^2, less the variables. */
double tp_fast_tied_freedom(const tp_fast_tied *m);

/* The adjoint of the filter, from M entries to N. */
void tp_fast_tied_unfilter(const tp_fast_tied *m, const double complex *v, double complex *out);

/* W^H v for M entries, as N of scratch. */
TP_CHECKED tp_status tp_fast_tied_adjoint(tp_context *ctx, const tp_fast_tied *m,
                                          const double complex *v, double complex **out);

/* W^H W times a signal, likewise. */
TP_CHECKED tp_status tp_fast_tied_back_project(tp_context *ctx, const tp_fast_tied *m,
                                               size_t signal, double complex **out);

/* Lines that share an amplitude and a phase keep their proportions, and act as one template. */
typedef struct {
    size_t count;
    size_t *amplitude, *phase; /* slots */
    double complex *templates; /* N x count, for an amplitude variable of 1 */
    double complex *gram;      /* of W times those */
} tp_fast_clusters;

/* From the first signal at x, as scratch. */
TP_CHECKED tp_status tp_fast_tied_clusters(tp_context *ctx, tp_fast_tied *m, const double *x,
                                           tp_fast_clusters *clusters);

/* Shifts at which the table matches the spectrum well. The first is the one nearest uphill from
 * no shift, and the others follow by descending match. */
enum { TP_FAST_SHIFTS = 4 };
typedef struct {
    size_t count;
    double hz[TP_FAST_SHIFTS];
    double gain[TP_FAST_SHIFTS]; /* the match over that with no shift */
} tp_fast_shifts;

TP_CHECKED tp_status tp_fast_tied_shifts(tp_context *ctx, tp_fast_tied *m, const double *x,
                                         tp_fast_shifts *shifts);

/* A descent that ends once a step gains little beside the noise. `cost` is the squared residual. */
TP_CHECKED tp_status tp_fast_tied_descend(tp_context *ctx, tp_fast_tied *m, double noise, double *x,
                                          double *cost);

/* Of two fits that are the same, takes the one whose amplitudes add up to more than 0. */
TP_CHECKED tp_status tp_fast_tied_prefer_positive(tp_context *ctx, tp_fast_tied *m, double *x);

/* A weak line may be pushed to nothing while the others are still wrong, and then cannot move. This
 * starts such lines again from `origin`, and keeps the outcome if it is better. */
TP_CHECKED tp_status tp_fast_tied_revive(tp_context *ctx, tp_fast_tied *m, const double *origin,
                                         double noise, double *x);

/* Values for baseline_hz: one to start with, and one that suits the residual at x. The second
 * leaves the weights changed. */
double tp_fast_tied_first_stiffness(const tp_fast_tied *m);
TP_CHECKED tp_status tp_fast_tied_choose_stiffness(tp_context *ctx, tp_fast_tied *m,
                                                   const double *x, double *best);

/* Takes x from the table to near the minimum, and fills the guess but for its x. */
TP_CHECKED tp_status tp_fast_tied_start(tp_context *ctx, tp_fast_tied *m, double *x);

/* At the latest x and for a sigma of 1, as scratch, with its relative error. NULL if there is none,
 * and 0 for a variable without effect. */
TP_CHECKED tp_status tp_fast_tied_covariance(tp_context *ctx, const tp_fast_tied *m,
                                             double **covariance, double *error);

/* Adds the lines, the sums and their bounds, for a model that was last evaluated at the minimum. */
TP_CHECKED tp_status tp_fast_tied_report(tp_context *ctx, tp_fast_tied *m,
                                         const tp_fast_minimum *minimum, tp_result *result);

#endif
