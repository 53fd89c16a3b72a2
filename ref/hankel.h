/* The Hankel matrix H[i][j] = c[first + i + j] of a signal. */
#ifndef TP_REF_HANKEL_H
#define TP_REF_HANKEL_H

#include "core/input.h"
#include "ref/ball.h"

typedef struct {
    const tp_signal *signal; /* NULL if the samples were computed, and are known only as balls */
    size_t first, rows, columns;
    acb_srcptr c; /* balls around the samples from `first` on */
    /* Unless NULL, the matrix is H (I - P P^H), which has no exact rank or solution here. */
    const acb_mat_struct *P, *HP;
} tp_ref_hankel;

/* The balls are scratch. */
TP_CHECKED tp_status tp_ref_hankel_init(tp_context *ctx, const tp_signal *signal, size_t first,
                                        size_t rows, size_t columns, slong prec, tp_ref_hankel *H);

/* Makes it H (I - P P^H). P holds orthonormal columns, perhaps none, and must outlive H. */
TP_CHECKED tp_status tp_ref_hankel_project(tp_context *ctx, const acb_mat_t P, slong prec,
                                           tp_ref_hankel *H);

/* Y = H X, or H^H X if `adjoint`. */
TP_CHECKED tp_status tp_ref_hankel_apply(tp_context *ctx, const tp_ref_hankel *H, bool adjoint,
                                         const acb_mat_t X, slong prec, acb_mat_t Y);

/* G = H H^H, or H^H H if `adjoint`. */
void tp_ref_hankel_gram(acb_mat_t G, const tp_ref_hankel *H, bool adjoint, slong prec);

/* The sum of all |H[i][j]|^2. */
void tp_ref_hankel_norm2(arb_t result, const tp_ref_hankel *H, slong prec);

/* The rank over the Gaussian rationals. */
TP_CHECKED tp_status tp_ref_hankel_rank(tp_context *ctx, const tp_ref_hankel *H, size_t *rank);

/* For H of full column rank, the x that minimises |H x + b|, with b the samples from `b_first` on.
 * It is found in rational arithmetic and only then rounded, so its zeros are exact. */
TP_CHECKED tp_status tp_ref_hankel_solve_exactly(tp_context *ctx, const tp_ref_hankel *H,
                                                 size_t b_first, slong prec, acb_ptr x);

#endif
