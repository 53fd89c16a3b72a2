/* Lanczos bidiagonalisation with FFT products, which all engines but the dense one share:
 *
 *     alpha_j v_j = H^H u_j - beta_j v_(j-1)        beta_(j+1) u_(j+1) = H v_j - alpha_j u_j
 *
 * After k steps B is the k x k matrix with alpha on its diagonal and beta below. */
#ifndef TP_FAST_LANCZOS_H
#define TP_FAST_LANCZOS_H

#include "fast/subspace.h"

typedef struct {
    const tp_fast_hankel *hankel;
    tp_engine engine;
    size_t steps, capacity;
    double complex *u; /* u_0 .. u_steps */
    double complex *v; /* v_0 .. v_(steps-1) if `keeps_v`, or else the last two in turn */
    bool keeps_v;
    double *alpha, *beta; /* beta[j] joins u_j to v_(j-1); beta[0] is 0 */
    double negligible;    /* coefficients below this mark an invariant subspace */
    double captured;      /* the sum of all alpha^2 and beta^2 */
    size_t small_in_a_row;
    bool broke_down;
    double *mu, *nu; /* estimated overlaps of the last u and the last v with those before them */
    bool again;      /* the last vector was reorthogonalised, so the next must be too */
} tp_fast_recurrence;

/* The arrays are scratch. */
TP_CHECKED tp_status tp_fast_start(tp_context *ctx, const tp_fast_hankel *hankel, tp_engine engine,
                                   size_t capacity, tp_fast_recurrence *r);
TP_CHECKED tp_status tp_fast_grow(tp_context *ctx, tp_fast_recurrence *r, size_t capacity);

/* For steps < capacity. */
TP_CHECKED tp_status tp_fast_step(tp_context *ctx, tp_fast_recurrence *r);

/* B = X diag(s) Y^T, as scratch, with a 0 after the last value. */
typedef struct {
    double *s, *X, *Yt;
} tp_fast_ritz;

TP_CHECKED tp_status tp_fast_find_ritz(tp_context *ctx, const tp_fast_recurrence *r,
                                       tp_fast_ritz *ritz);

/* In O(steps), about how many times too large the residual of Ritz triplet `index` still is. */
double tp_fast_forecast_excess(const tp_fast_recurrence *r, size_t index, double rcond);

/* out = basis weights, for a basis of `size` vectors and `count` columns of real weights. */
void tp_fast_combine(size_t length, size_t size, size_t count, const double complex *basis,
                     const double *weights, double complex *out);

/* Partial reorthogonalisation of the new v_j, or u_(j+1) if `left`. Returns its length. */
double tp_fast_keep_semiorthogonal(tp_fast_recurrence *r, size_t j, bool left);

/* The Ritz vectors of such a basis, to full precision. */
TP_CHECKED tp_status tp_fast_semiorthogonal_vectors(tp_context *ctx, const tp_fast_recurrence *r,
                                                    const double *X, tp_fast_subspace *subspace);

/* Shortens the recurrence to `kept` steps that span the leading Ritz vectors. */
TP_CHECKED tp_status tp_fast_restart(tp_context *ctx, tp_fast_recurrence *r, size_t kept);

/* The engines. `subspace` names one, and comes with room for `order` vectors. */
TP_CHECKED tp_status tp_fast_lanczos(tp_context *ctx, const tp_fast_hankel *hankel, size_t order,
                                     double rcond, tp_fast_subspace *subspace);
TP_CHECKED tp_status tp_fast_plain_lanczos(tp_context *ctx, const tp_fast_hankel *hankel,
                                           size_t order, double rcond, tp_fast_subspace *subspace);

/* Whether an engine has `missed` a copy of a singular value of the matrix of c. May raise the
 * subspace's value after the last. */
TP_CHECKED tp_status tp_fast_look_for_copies(tp_context *ctx, const double complex *c,
                                             const tp_fast_hankel *hankel, size_t order,
                                             tp_fast_subspace *subspace, bool *missed);

/* The failure of the plain process at a repeated value. */
TP_CHECKED tp_status tp_fast_refuse_repeated_value(tp_context *ctx);

/* The steps after which the plain process gives up. */
static inline size_t tp_fast_plain_steps(size_t order) { return 60 * order + 400; }

#endif
