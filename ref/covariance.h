/* The covariance R of a signal's snapshots, whitened: with W R W^H = I, the scalars of Capon and
 * APES are a = |W s|^2, b = (W s)^H W X and c = |W X|^2. Rates are per sample. */
#ifndef TP_REF_COVARIANCE_H
#define TP_REF_COVARIANCE_H

#include "ref/ball.h"

typedef struct {
    acb_srcptr x; /* the coils that are stacked, `stride` apart */
    size_t coils, stride;
    size_t M, N; /* taps and snapshots */
    double loading, rcond;
} tp_ref_snapshots;

/* Balls grow in a factorisation by some bits a row. It runs at this precision, which its samples
 * and beta need too. */
slong tp_ref_whitening_precision(size_t order, slong prec);

/* W is lower triangular, of the order of R, and is rounded to `prec`. */
TP_CHECKED tp_status tp_ref_whiten(tp_context *ctx, const tp_ref_snapshots *snapshots,
                                   const arb_t beta, slong prec, acb_mat_t W);

/* y = W v */
void tp_ref_apply_whitening(acb_ptr y, const acb_mat_t W, acb_srcptr v, slong prec);

/* exp(u n) for n < count. */
void tp_ref_exponentials(acb_ptr powers, const acb_t u, size_t count, slong prec);

/* S = b/(a (L - gamma c) + gamma |b|^2) */
void tp_ref_filter_amplitude(acb_t S, const arb_t a, const acb_t b, const arb_t c, const arb_t L,
                             const arb_t gamma, slong prec);

#endif
