/* What the estimators of lines have in common: amplitudes, verdicts, bounds and the table. */
#ifndef TP_FAST_POLES_H
#define TP_FAST_POLES_H

#include "core/line_plan.h"
#include "fast/lines.h"
#include "fast/samples.h"
#include "fast/subspace.h"

/* One term g z^n of the scaled samples. */
typedef struct {
    double complex z, g;
    double z_error, g_error; /* estimated, absolute */
    double zero_distance;    /* if the model has zeros */
    bool unstable;
    size_t label; /* the method's own; it follows the pole through sorting */
} tp_fast_pole;

typedef struct {
    tp_fast_pole *poles;
    size_t count;
    bool has_zeros;
    double residual_norm; /* of the scaled samples, with */
    size_t freedom; /* this many complex degrees of freedom; 0 if it says nothing of the noise */
    const tp_line_plan *plan; /* or NULL: the bounds respect it, and the labels are its lines */
} tp_fast_model;

/* The poles, as scratch: eigenvalues of the least-squares solution of head(U) E = tail(U). */
TP_CHECKED tp_status tp_fast_shift_poles(tp_context *ctx, const tp_fast_subspace *subspace,
                                         tp_fast_model *model);

/* The same for the total-least-squares solution. */
TP_CHECKED tp_status tp_fast_total_shift_poles(tp_context *ctx, const tp_fast_subspace *subspace,
                                               tp_fast_model *model);

/* z^n for n < count, divided by z^(count - 1) if |z| > 1. Returns the log of that divisor. */
double complex tp_fast_powers(double complex z, size_t count, double complex *powers);

/* Least-squares amplitudes over all samples, their errors and the residual. */
TP_CHECKED tp_status tp_fast_fit_amplitudes(tp_context *ctx, const tp_fast_samples *samples,
                                            tp_fast_model *model);

/* The amplitude of a pole at t = 0 is `weight` times the unknown of its group. */
typedef struct {
    size_t group;
    bool real; /* that unknown */
    double complex weight;
} tp_fast_tie;

/* Least-squares amplitudes under one tie for each pole, and the residual, without errors. */
TP_CHECKED tp_status tp_fast_fit_tied_amplitudes(tp_context *ctx, const tp_fast_samples *samples,
                                                 const tp_fast_tie *ties, tp_fast_model *model);

/* Sigma in the units of the scaled samples. */
TP_CHECKED tp_status tp_fast_estimate_noise(tp_context *ctx, const tp_fast_samples *samples,
                                            const tp_fast_model *model, double *sigma,
                                            tp_noise_source *source);

/* Sorts the poles and adds "lines", "sigma" and the digits. A `sigma` of 0 is estimated. */
TP_CHECKED tp_status tp_fast_put_lines(tp_context *ctx, const tp_fast_samples *samples,
                                       const tp_fast_model *model, double sigma, bool bounds,
                                       tp_result *result);

#endif
