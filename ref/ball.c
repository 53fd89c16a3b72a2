#include "ref/ball.h"

#define DEFINE_VECTOR(type, element)                                                               \
    static void clear_##type(void *x) { type##_clear(x); }                                         \
    element *tp_ref_##type##s(tp_context *ctx, size_t count) { /* NOLINT: a type */                \
        void *vector = tp_scratch_objects(ctx, count, sizeof(element), clear_##type);              \
        for (size_t i = 0; vector && i < count; i++)                                               \
            type##_init((element *)vector + i);                                                    \
        return vector;                                                                             \
    }

DEFINE_VECTOR(mag, mag_struct)
DEFINE_VECTOR(arb, arb_struct)
DEFINE_VECTOR(acb, acb_struct)
DEFINE_VECTOR(fmpq, fmpq)

static void clear_matrix(void *matrix) { acb_mat_clear(matrix); }

acb_mat_struct *tp_ref_matrix(tp_context *ctx, size_t rows, size_t columns) {
    acb_mat_struct *matrix = tp_scratch_objects(ctx, 1, sizeof *matrix, clear_matrix);
    if (matrix)
        acb_mat_init(matrix, rows, columns);
    return matrix;
}

void tp_ref_abs2(arb_t result, const acb_t z, slong prec) { tp_ref_norm2(result, z, 1, prec); }

void tp_ref_norm2(arb_t result, acb_srcptr vector, slong count, slong prec) {
    arb_dot(result, NULL, 0, (arb_srcptr)vector, 1, (arb_srcptr)vector, 1, 2 * count, prec);
}

void tp_ref_largest(mag_t result, acb_srcptr vector, slong count) {
    TP_MAG(size);
    mag_zero(result);
    for (slong i = 0; i < count; i++) {
        acb_get_mag(size, vector + i);
        mag_max(result, result, size);
    }
}

void tp_ref_argument(arb_t result, const acb_t z, slong prec) {
    if (acb_contains_zero(z)) {
        arb_zero(result);
        mag_const_pi(arb_radref(result));
    } else if (arb_is_negative(acb_realref(z)) && arb_contains_zero(acb_imagref(z))) {
        TP_ACB(opposite);
        TP_ARB(pi);
        acb_neg(opposite, z);
        acb_arg(result, opposite, prec);
        arb_const_pi(pi, prec);
        arb_add(result, result, pi, prec);
    } else {
        acb_arg(result, z, prec);
    }
}

tp_status tp_ref_less(tp_context *ctx, const arb_t a, const arb_t b, const char *what, bool *less) {
    *less = arb_lt(a, b);
    return *less || arb_ge(a, b) ? TP_OK : TP_RETRY(ctx, "decide %s", what);
}

tp_status tp_ref_order_by_argument(tp_context *ctx, acb_srcptr z, size_t count, slong prec,
                                   size_t *order) {
    TP_SCOPE(ctx);
    TP_ARBS(ctx, angle, count);
    TP_ARBS(ctx, size, count);
    TP_ARBS(ctx, least, count);
    TP_ARB(most);
    for (size_t k = 0; k < count; k++) {
        if (!acb_contains_zero(z + k))
            tp_ref_argument(angle + k, z + k, prec);
        tp_ref_abs2(size + k, z + k, prec);
        arb_get_lbound_arf(arb_midref(least + k), angle + k, MAG_BITS);
        arb_get_ubound_arf(arb_midref(most), angle + k, MAG_BITS);
        size_t place = k;
        for (; place > 0; place--) {
            const size_t j = order[place - 1];
            /* Short bounds settle nearly all of the count^2/4 comparisons. */
            if (arf_cmp(arb_midref(least + j), arb_midref(most)) <= 0 &&
                (arb_overlaps(angle + j, angle + k) ? !arb_lt(size + j, size + k)
                                                    : arb_lt(angle + j, angle + k)))
                break;
            order[place] = j;
        }
        order[place] = k;
    }
    return TP_OK;
}

void tp_ref_adjoint_mul(acb_mat_t C, const acb_mat_t A, const acb_mat_t B, slong prec) {
    TP_ACB_MAT(adjoint, acb_mat_ncols(A), acb_mat_nrows(A));
    acb_mat_conjugate_transpose(adjoint, A);
    acb_mat_mul(C, adjoint, B, prec);
}

void tp_ref_conjugate(acb_ptr result, acb_srcptr vector, slong count) {
    for (slong i = 0; i < count; i++)
        acb_conj(result + i, vector + i);
}
