/* The problem of core/tied.h in balls. */
#ifndef TP_REF_TIED_H
#define TP_REF_TIED_H

#include "core/tied.h"
#include "ref/least_squares.h"

typedef struct {
    const tp_tied *tied;
    slong N, M, K, S, P; /* points, rows after the filter, lines, signals, variables */
    arb_ptr dt, t;
    acb_ptr data, basis; /* N for each signal, and for each line or NULL */
    acb_ptr taps;        /* or NULL */
    arb_ptr weights;     /* M, or NULL */

    arb_ptr slope, offset; /* parameter = slope * variable + offset */
    arb_ptr lower, upper;

    /* At the latest x: the parameters, and the N samples of each line with an amplitude of 1. */
    arb_ptr parameters;
    acb_ptr shapes;
} tp_ref_tied;

tp_ref_least_squares tp_ref_tied_problem(tp_ref_tied *m);

/* The N samples of the model of one signal, at the latest x. */
void tp_ref_tied_model(const tp_ref_tied *m, slong signal, slong prec, acb_ptr model);

/* J^T J at the latest x, whole. If `coloured`, J^T F F^H J for the filter F. */
TP_CHECKED tp_status tp_ref_tied_gram(tp_context *ctx, const tp_ref_tied *m, bool coloured,
                                      slong prec, arb_mat_t A);

/* Sets the taps and the weights, as scratch. */
TP_CHECKED tp_status tp_ref_tied_set_weights(tp_context *ctx, tp_ref_tied *m, slong prec);

/* In place on N entries: W v leaves M of them, and the others start from M. */
void tp_ref_tied_apply(const tp_ref_tied *m, acb_ptr v, slong prec);
void tp_ref_tied_weigh(const tp_ref_tied *m, acb_ptr v, slong prec);
void tp_ref_tied_unfilter(const tp_ref_tied *m, acb_ptr v, slong prec);

/* From the squared norm of the residual, unless sigma is given. */
TP_CHECKED tp_status tp_ref_tied_sigma(tp_context *ctx, const tp_ref_tied *m, const arb_t square,
                                       slong prec, arb_t sigma, bool *at_floor);

/* At the latest x; 0 for a variable without effect. */
TP_CHECKED tp_status tp_ref_tied_covariance(tp_context *ctx, const tp_ref_tied *m,
                                            const arb_t sigma, slong prec, arb_mat_t C);

/* Adds the lines, the sums and their bounds, for a model last evaluated over the enclosure. */
TP_CHECKED tp_status tp_ref_tied_report(tp_context *ctx, const tp_ref_tied *m,
                                        const tp_ref_minimum *minimum, slong prec,
                                        tp_result *result);

#endif
