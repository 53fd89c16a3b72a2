/* Principal angles between the spans of centred real variables. A variable is a row here. */
#ifndef TP_REF_ANGLES_H
#define TP_REF_ANGLES_H

#include "ref/hermitian.h"

/* Zeros, as scratch; NULL if out of memory. */
arb_mat_struct *tp_ref_real_matrix(tp_context *ctx, slong rows, slong columns);

static inline arb_ptr tp_ref_row(const arb_mat_t A, size_t i) {
    return arb_mat_entry(A, (slong)i, 0);
}

/* C = A B^T */
void tp_ref_inner_products(arb_mat_t C, const arb_mat_t A, const arb_mat_t B, slong prec);

void tp_ref_length(arb_t length, arb_srcptr x, slong count, slong prec);
void tp_ref_centre(arb_ptr x, slong count, slong prec);

/* Centres x and divides it by its `length`. If that is no more than `floor`, both become zero. */
TP_CHECKED tp_status tp_ref_standardise(tp_context *ctx, arb_ptr x, slong count, const arb_t floor,
                                        slong prec, arb_t length);

/* The eigenproblem of A A^T, as scratch. */
TP_CHECKED tp_status tp_ref_gram_eigen(tp_context *ctx, const arb_mat_t A, slong prec,
                                       tp_ref_eigen *eigen);

/* A real unit eigenvector of the simple eigenvalue k, of either sign. */
TP_CHECKED tp_status tp_ref_real_eigenvector(tp_context *ctx, const tp_ref_eigen *eigen, size_t k,
                                             slong prec, arb_ptr v);

/* Q = W A, and Q^T Q projects on the span of the singular vectors of A that the rank rule keeps. */
typedef struct {
    size_t rank;
    arb_mat_struct *W, *Q;
} tp_ref_span;

/* The matrices are scratch. */
TP_CHECKED tp_status tp_ref_find_span(tp_context *ctx, const arb_mat_t A, double rcond, slong prec,
                                      tp_ref_span *span);

/* The first `count` singular values of C = Qx Qy^T. `eigen` gets the eigenproblem of C C^T. */
TP_CHECKED tp_status tp_ref_cosines(tp_context *ctx, const tp_ref_span *x, const tp_ref_span *y,
                                    size_t count, slong prec, arb_ptr cosines, tp_ref_eigen *eigen);

#endif
