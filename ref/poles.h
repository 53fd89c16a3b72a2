/* What the estimators of lines have in common: amplitudes, verdicts, bounds and the table. */
#ifndef TP_REF_POLES_H
#define TP_REF_POLES_H

#include "core/line_plan.h"
#include "core/verdict.h"
#include "ref/ball.h"

/* c[n] = sum of g[k] z[k]^n, with the poles by ascending argument. */
typedef struct {
    size_t count;
    acb_ptr z, g;
    mag_ptr g_scale;       /* against which each amplitude may be negligible */
    arb_ptr zero_distance; /* or NULL */
    bool *unstable;
    arb_ptr residual2; /* the squared norm of a residual with */
    size_t freedom;    /* this many complex degrees of freedom; 0 if it says nothing of the noise */
    const tp_line_plan *plan; /* or NULL: the bounds respect it, */
    const size_t *labels;     /* and these are the poles' lines in it */
} tp_ref_model;

/* Room for that many poles, as scratch. */
TP_CHECKED tp_status tp_ref_model_init(tp_context *ctx, size_t count, tp_ref_model *model);

/* A model whose poles are the eigenvalues, which must be simple, of the least-squares solution of
 * head(U) E = tail(U). */
TP_CHECKED tp_status tp_ref_shift_poles(tp_context *ctx, const acb_mat_t U, slong prec,
                                        tp_ref_model *model);

/* The same for the total-least-squares solution, which needs U to hold an orthonormal basis. */
TP_CHECKED tp_status tp_ref_total_shift_poles(tp_context *ctx, const acb_mat_t U, slong prec,
                                              tp_ref_model *model);

TP_CHECKED tp_status tp_ref_pole_side(tp_context *ctx, const acb_t z, slong prec, tp_side *side);

/* Least-squares amplitudes over all samples, and the residual. */
TP_CHECKED tp_status tp_ref_fit_amplitudes(tp_context *ctx, const tp_signal *signal, slong prec,
                                           tp_ref_model *model);

/* The same among the amplitudes g = T x with real x, or among all if T is NULL. */
TP_CHECKED tp_status tp_ref_fit_tied_amplitudes(tp_context *ctx, const tp_signal *signal,
                                                const acb_mat_struct *T, slong prec,
                                                tp_ref_model *model);

/* Adds "residual_norm", the distance of the samples from the model. */
TP_CHECKED tp_status tp_ref_put_residual(tp_context *ctx, const tp_signal *signal,
                                         const tp_ref_model *model, slong prec, tp_result *result);

TP_CHECKED tp_status tp_ref_estimate_noise(tp_context *ctx, const tp_signal *signal,
                                           const tp_ref_model *model, slong prec, arb_t sigma,
                                           tp_noise_source *source);

/* Adds "lines" and "sigma". A `sigma` of 0 is estimated. */
TP_CHECKED tp_status tp_ref_put_lines(tp_context *ctx, const tp_signal *signal,
                                      const tp_ref_model *model, double sigma, bool bounds,
                                      slong prec, tp_result *result);

#endif
