/* Least-squares fits of c[n] = sum of g[k] exp(s[k] n). */
#ifndef TP_REF_LORENTZIANS_H
#define TP_REF_LORENTZIANS_H

#include "core/methods/auto.h"
#include "ref/least_squares.h"

typedef struct {
    const tp_signal *signal;
    slong points, count;
    acb_ptr c;
    acb_ptr s, g; /* g follows s in memory: their real and imaginary parts are the parameters */
    acb_ptr r;    /* model - data */
    acb_ptr V;    /* V[k points + n] = exp(s[k] n), at the latest s */
    bool allow_growth;
    size_t undamped; /* lines that the bound d = 0 holds */
} tp_ref_lorentzians;

/* As scratch, with the lines as starting values. */
TP_CHECKED tp_status tp_ref_lorentzians_init(tp_context *ctx, const tp_signal *signal,
                                             const tp_line *lines, size_t count, slong prec,
                                             tp_ref_lorentzians *fit);

/* Each encloses s, g and r at a minimum: over all parameters, or over s with g eliminated. */
TP_CHECKED tp_status tp_ref_refine_lorentzians(tp_context *ctx, tp_ref_lorentzians *fit, slong prec,
                                               tp_result *result);
TP_CHECKED tp_status tp_ref_project_lorentzians(tp_context *ctx, tp_ref_lorentzians *fit,
                                                slong prec, tp_result *result);

/* What the second is built on: the problem over all parameters, whose bounds are scratch; */
TP_CHECKED tp_status tp_ref_lorentzian_problem(tp_context *ctx, tp_ref_lorentzians *fit,
                                               tp_ref_least_squares *problem);

/* the minimum of a problem whose first parameters are s; */
TP_CHECKED tp_status tp_ref_minimise_lorentzians(tp_context *ctx,
                                                 const tp_ref_least_squares *problem, slong prec,
                                                 tp_ref_lorentzians *fit, tp_result *result);

/* V; and moments[k] = sum of n^power conj(V[k][n]) y[n]. */
void tp_ref_set_exponentials(tp_ref_lorentzians *fit, acb_srcptr s, slong prec);
TP_CHECKED tp_status tp_ref_moments(tp_context *ctx, const tp_ref_lorentzians *fit, int power,
                                    acb_srcptr y, slong prec, acb_ptr moments);

typedef struct {
    double sigma; /* 0 takes it from the residual */
    bool bounds;
    bool supported; /* a search has chosen the lines, so none is weak */
    tp_frequency_range range;
    const tp_signal *heights_of; /* the whole record, if the peak heights are wanted; or NULL */
} tp_ref_listing;

/* Adds "lines", "sigma" and "residual_norm". */
TP_CHECKED tp_status tp_ref_put_fitted(tp_context *ctx, const tp_ref_lorentzians *fit,
                                       const tp_ref_listing *listing, slong prec,
                                       tp_result *result);

#endif
