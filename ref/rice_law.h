/* The Rice law, and samples of it. R is I1/I0, which rises from 0 to 1 and is concave. */
#ifndef TP_REF_RICE_LAW_H
#define TP_REF_RICE_LAW_H

#include "ref/column.h"

typedef struct {
    size_t count;
    arb_ptr z, m1, m2; /* scratch; m_k is the mean of z^k */
    fmpq *exact_m2, *exact_m4;
    bool all_equal, has_zero;
} tp_ref_magnitudes;

TP_CHECKED tp_status tp_ref_load_magnitudes(tp_context *ctx, const tp_array *column, slong prec,
                                            tp_ref_magnitudes *m);

/* exp(-x) I_order(x) */
void tp_ref_scaled_bessel(arb_t result, ulong order, const arb_t x, slong prec);

/* R(x), for x >= 0. */
void tp_ref_bessel_ratio(arb_t R, const arb_t x, slong prec);

/* A = <z R(beta z)> and its derivative, for beta > 0. */
void tp_ref_rice_mean(arb_t A, arb_t slope, const tp_ref_magnitudes *m, const arb_t beta,
                      slong prec);

/* ln(f(z)/z), which is finite at z = 0. */
void tp_ref_rice_log_kernel(arb_t result, const arb_t z, const arb_t r, const arb_t sigma2,
                            slong prec);

/* Leaves out ln z where z is 0. */
void tp_ref_rice_log_likelihood(arb_t result, const tp_ref_magnitudes *m, const arb_t r,
                                const arb_t sigma2, slong prec);

/* J[0], J[1], J[2]: the information of one sample about (r, r), (r, sigma2), (sigma2, sigma2). */
void tp_ref_rice_information(arb_ptr J, const arb_t r, const arb_t sigma2, slong prec);

/* The r and sigma2 of the global maximum, for samples that are not all equal. */
TP_CHECKED tp_status tp_ref_rice_search(tp_context *ctx, const tp_ref_magnitudes *m, slong prec,
                                        arb_t r, arb_t sigma2);

/* The r of the maximum for a known sigma2 below m2/2. */
TP_CHECKED tp_status tp_ref_rice_solve(tp_context *ctx, const tp_ref_magnitudes *m,
                                       const arb_t sigma2, slong prec, arb_t r);

#endif
