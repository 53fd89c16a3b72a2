#include "core/methods/cca.h"

#include "ref/angles.h"
#include "ref/branch.h"
#include "ref/input.h"
#include "ref/output.h"

typedef struct {
    size_t count;    /* of variables */
    arb_ptr lengths; /* by which they were divided; 0 for a constant */
    tp_ref_span span;
    arb_mat_struct *weights; /* of the standardised variables, a row for each correlation */
} side;

/* The first observation is subtracted exactly, so that a constant is known to be one. */
static tp_status load(tp_context *ctx, const tp_array *array, double rcond, slong prec, side *s) {
    const slong rows = (slong)array->rows;
    *s = (side){array->columns, tp_ref_arbs(ctx, array->columns)};
    TP_HAVE(s->lengths);
    TP_ARB_MAT(A, (slong)s->count, rows);
    TP_ARB(zero);
    TP_FMPQ(first);
    TP_FMPQ(entry);
    for (size_t j = 0; j < s->count; j++) {
        tp_ref_rational(first, &array->entries, j);
        for (slong i = 0; i < rows; i++) {
            tp_ref_rational(entry, &array->entries, i * s->count + j);
            fmpq_sub(entry, entry, first);
            arb_set_fmpq(tp_ref_row(A, j) + i, entry, prec);
        }
        TP_TRY(tp_ref_standardise(ctx, tp_ref_row(A, j), rows, zero, prec, s->lengths + j));
    }
    return tp_ref_find_span(ctx, A, rcond, prec, &s->span);
}

/* Whether correlation k is tied with neither a neighbour nor zero, which follows the last. */
static tp_status is_simple(tp_context *ctx, arb_srcptr rho, size_t k, slong prec, bool *simple) {
    TP_ARB(tie);
    TP_ARB(gap);
    arb_set_d(tie, TP_CCA_TIE);
    *simple = true;
    for (size_t i = k > 0 ? k - 1 : 0; *simple && i <= k; i++) {
        arb_sub(gap, rho + i, rho + i + 1, prec);
        TP_TRY(tp_ref_less(ctx, tie, gap, "whether two correlations are tied", simple));
    }
    return TP_OK;
}

static tp_status leads_negative(tp_context *ctx, arb_srcptr w, size_t count, slong prec,
                                bool *negative) {
    TP_ARB(least);
    TP_ARB(size);
    tp_ref_length(least, w, (slong)count, prec);
    arb_set_d(size, TP_CCA_LEADING_WEIGHT);
    arb_mul(least, least, size, prec);
    bool leads = false;
    *negative = false;
    for (size_t j = 0; j < count && !leads; j++) {
        arb_abs(size, w + j);
        TP_TRY(tp_ref_less(ctx, least, size, "the sign of the weights", &leads));
        *negative = arb_is_negative(w + j);
    }
    return TP_OK;
}

/* With u the eigenvector: wx = u Wx, and wy = v Wy for v = u Qx Qy^T/rho. */
static tp_status find_weights(tp_context *ctx, const tp_ref_eigen *eigen, size_t k, const arb_t rho,
                              slong prec, side *x, side *y) {
    const slong m = (slong)x->count, n = (slong)y->count;
    TP_ARB_MAT(u, 1, m);
    TP_ARB_MAT(v, 1, n);
    TP_ARB_MAT(variate, 1, arb_mat_ncols(x->span.Q));
    bool negative;
    TP_TRY(tp_ref_real_eigenvector(ctx, eigen, k, prec, tp_ref_row(u, 0)));
    arb_mat_mul(variate, u, x->span.Q, prec);
    tp_ref_inner_products(v, variate, y->span.Q, prec);
    arb_mat_scalar_div_arb(v, v, rho, prec);
    arb_mat_mul(u, u, x->span.W, prec);
    arb_mat_mul(v, v, y->span.W, prec);
    TP_TRY(leads_negative(ctx, tp_ref_row(u, 0), x->count, prec, &negative));
    (negative ? _arb_vec_neg : _arb_vec_set)(tp_ref_row(x->weights, k), tp_ref_row(u, 0), m);
    (negative ? _arb_vec_neg : _arb_vec_set)(tp_ref_row(y->weights, k), tp_ref_row(v, 0), n);
    return TP_OK;
}

/* Scaled so that each variate has unit variance, and in the units of the given columns. */
static tp_status put_weights(tp_context *ctx, const side *s, const bool *simple, size_t count,
                             const char *key, slong prec, tp_result *result) {
    const size_t entries = count * s->count;
    TP_ARBS(ctx, weights, entries + 1);
    TP_MAGS(ctx, scales, entries + 1);
    TP_NEW(ctx, bool, applies, entries + 1);
    TP_ARB(unit);
    for (size_t i = 0; i < entries; i++) {
        const size_t k = i / s->count, j = i % s->count;
        applies[i] = simple[k];
        if (arb_is_zero(s->lengths + j))
            continue;
        arb_sqrt_ui(unit, arb_mat_ncols(s->span.Q), prec);
        arb_div(unit, unit, s->lengths + j, prec);
        arb_get_mag(scales + i, unit);
        arb_mul(weights + i, tp_ref_row(s->weights, k) + j, unit, prec);
    }
    return TP_REF_PUT(ctx, result, key, TP_MATRIX(count, s->count), .reals = weights,
                      .scales = scales, .applies = applies);
}

tp_status tp_ref_cca(tp_context *ctx, const tp_input *input, const void *untyped,
                     tp_result *result) {
    const tp_cca_options *options = untyped;
    const slong prec = tp_ref_precision(ctx);
    side x, y;
    tp_ref_eigen eigen;
    TP_TRY(load(ctx, input->x, options->rcond, prec, &x));
    TP_TRY(load(ctx, input->y, options->rcond, prec, &y));
    const size_t count = TP_MIN(x.span.rank, y.span.rank);
    TP_ARBS(ctx, rho, count + 1);
    if (count > 0)
        TP_TRY(tp_ref_cosines(ctx, &x.span, &y.span, count, prec, rho, &eigen));

    TP_MAG(one);
    mag_one(one);
    TP_TRY(tp_put_cca_ranks(ctx, input->x->rows, x.span.rank, y.span.rank, result));
    TP_TRY(TP_REF_PUT(ctx, result, "correlations", TP_VECTOR(count), .reals = rho, .scale = one));
    if (!options->weights)
        return TP_OK;
    TP_NEW(ctx, bool, simple, count + 1);
    TP_HAVE(x.weights = tp_ref_real_matrix(ctx, (slong)count, (slong)x.count));
    TP_HAVE(y.weights = tp_ref_real_matrix(ctx, (slong)count, (slong)y.count));
    for (size_t k = 0; k < count; k++) {
        TP_TRY(is_simple(ctx, rho, k, prec, simple + k));
        if (simple[k])
            TP_TRY(find_weights(ctx, &eigen, k, rho + k, prec, &x, &y));
    }
    TP_TRY(put_weights(ctx, &x, simple, count, "weights_x", prec, result));
    return put_weights(ctx, &y, simple, count, "weights_y", prec, result);
}
