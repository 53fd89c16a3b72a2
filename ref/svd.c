#include "ref/branch.h"
#include "ref/output.h"
#include "ref/subspace.h"

#include <truepole/svd.h>

/* Turns u so that its first large entry, the first with more than 0.6 of the mean modulus squared,
 * is real and positive. That makes the vector unique. */
static tp_status fix_phase(tp_context *ctx, acb_ptr u, size_t L, slong prec) {
    TP_ARB(level);
    TP_ARB(size);
    TP_ACB(turn);
    arb_set_ui(level, 3);
    arb_div_ui(level, level, 5 * L, prec);
    for (size_t i = 0; i < L; i++) {
        bool large;
        tp_ref_abs2(size, u + i, prec);
        TP_TRY(tp_ref_less(ctx, level, size, "the phase of a singular vector", &large));
        if (!large)
            continue;
        arb_sqrt(size, size, prec);
        acb_conj(turn, u + i);
        acb_div_arb(turn, turn, size, prec);
        _acb_vec_scalar_mul(u, u, L, turn, prec);
        acb_set_arb(u + i, size);
        break;
    }
    return TP_OK;
}

/* v = H^H u/s */
static tp_status put_vectors(tp_context *ctx, const tp_ref_hankel *H, const tp_ref_eigen *eigen,
                             arb_srcptr s, size_t count, slong prec, tp_result *result) {
    const size_t L = H->rows, M = H->columns;
    TP_ACBS(ctx, left, (count * L));
    TP_ACBS(ctx, right, (count * M));
    TP_ACB_MAT(u, L, 1);
    TP_ACB_MAT(v, M, 1);
    TP_MAG(one);
    mag_one(one);
    for (size_t k = 0; k < count; k++) {
        TP_TRY(tp_ref_left_span(ctx, H, eigen, k, prec, u));
        TP_TRY(fix_phase(ctx, acb_mat_entry(u, 0, 0), L, prec));
        TP_TRY(tp_ref_hankel_apply(ctx, H, true, u, prec, v));
        _acb_vec_set(left + k * L, acb_mat_entry(u, 0, 0), L);
        _acb_vec_scalar_div_arb(right + k * M, acb_mat_entry(v, 0, 0), M, s + k, prec);
    }
    TP_TRY(TP_REF_PUT(ctx, result, "left_vectors", TP_MATRIX(count, L), .complexes = left,
                      .scale = one));
    return TP_REF_PUT(ctx, result, "right_vectors", TP_MATRIX(count, M), .complexes = right,
                      .scale = one);
}

tp_status tp_ref_svd(tp_context *ctx, const tp_input *input, const void *untyped,
                     tp_result *result) {
    const tp_svd_options *options = untyped;
    const slong prec = tp_ref_precision(ctx);
    const size_t L = options->rows, M = input->signal->points - L + 1, p = TP_MIN(L, M);
    tp_ref_hankel H;
    tp_ref_eigen eigen;
    size_t rank, numerical_rank;
    TP_TRY(tp_ref_hankel_init(ctx, input->signal, 0, L, M, prec, &H));
    TP_TRY(tp_ref_hankel_rank(ctx, &H, &rank));
    if (options->singular_vectors > rank)
        return TP_FAIL(ctx, TP_SINGULAR,
                       "the rank is %zu, and singular vectors beyond it are not unique: lower "
                       "--singular-vectors",
                       rank);
    TP_TRY(tp_ref_hankel_eigen(ctx, &H, prec, &eigen));
    TP_TRY(tp_ref_numerical_rank(ctx, eigen.values, rank, options->rcond, prec, &numerical_rank));

    /* The values beyond the exact rank are exactly 0. */
    TP_ARBS(ctx, s, p);
    for (size_t k = 0; k < rank; k++)
        arb_sqrt(s + k, eigen.values + k, prec);
    TP_TRY(TP_REF_PUT(ctx, result, "singular_values", TP_VECTOR(p), .reals = s));
    TP_TRY(tp_result_put_number(ctx, result, "rank", TP_INTEGER, (double)rank));
    TP_TRY(tp_result_put_number(ctx, result, "numerical_rank", TP_INTEGER, (double)numerical_rank));
    return options->singular_vectors
               ? put_vectors(ctx, &H, &eigen, s, options->singular_vectors, prec, result)
               : TP_OK;
}
