#include "ref/polynomial.h"

/* Each power is the product of two halves. A chain of complex products would widen the rectangular
 * balls by up to half a bit a step. */
static void set_powers(acb_ptr powers, const acb_t z, size_t count, slong prec) {
    acb_one(powers);
    acb_set(powers + 1, z);
    for (size_t k = 2; k < count; k++)
        acb_mul(powers + k, powers + k / 2, powers + (k + 1) / 2, prec);
}

/* p(z) = sum over j of (z^m)^j (a[jm] + .. + a[jm + m - 1] z^(m - 1)), with m about sqrt(degree).
 */
tp_status tp_ref_evaluate(tp_context *ctx, acb_srcptr a, size_t degree, acb_srcptr z, size_t count,
                          slong prec, acb_ptr values) {
    TP_SCOPE(ctx);
    const size_t m = n_sqrt(degree) + 1, blocks = degree / m + 1;
    TP_ACBS(ctx, small, m + 1);
    TP_ACBS(ctx, large, blocks + 1);
    TP_ACBS(ctx, sums, blocks);
    for (size_t i = 0; i < count; i++) {
        set_powers(small, z + i, m + 1, prec);
        set_powers(large, small + m, blocks, prec);
        for (size_t j = 0; j < blocks; j++)
            acb_dot(sums + j, NULL, 0, a + j * m, 1, small, 1, TP_MIN(m, degree + 1 - j * m), prec);
        acb_dot(values + i, NULL, 0, sums, 1, large, 1, blocks, prec);
    }
    return TP_OK;
}

tp_status tp_ref_evaluate_slope(tp_context *ctx, acb_srcptr a, size_t degree, acb_srcptr z,
                                size_t count, slong prec, acb_ptr values) {
    TP_SCOPE(ctx);
    TP_ACBS(ctx, derivative, degree);
    _acb_poly_derivative(derivative, a, degree + 1, prec);
    return tp_ref_evaluate(ctx, derivative, degree - 1, z, count, prec, values);
}

static void distance_below(mag_t result, const acb_t x, const acb_t y) {
    TP_ACB(difference);
    acb_sub(difference, x, y, MAG_BITS);
    acb_get_mag_lower(result, difference);
}

/* With W_i = p(z_i)/(a_n prod over j != i of (z_i - z_j)), the roots are the eigenvalues of
 * diag(z) - W (1, .., 1). Its Gershgorin discs lie within n |W_i| of the z_i. */
tp_status tp_ref_root_discs(tp_context *ctx, acb_srcptr a, size_t degree, acb_srcptr z, slong prec,
                            mag_ptr radius, size_t *group) {
    TP_SCOPE(ctx);
    TP_ACBS(ctx, values, degree);
    TP_MAGS(ctx, product, degree);
    TP_MAGS(ctx, nearest, degree);
    TP_MAG(distance);
    TP_MAG(reach);
    TP_MAG(widest);
    TP_TRY(tp_ref_evaluate(ctx, a, degree, z, degree, prec, values));
    for (size_t i = 0; i < degree; i++) {
        acb_get_mag_lower(product + i, a + degree);
        mag_inf(nearest + i);
        for (size_t j = 0; j < i; j++) {
            distance_below(distance, z + i, z + j);
            mag_mul_lower(product + i, product + i, distance);
            mag_mul_lower(product + j, product + j, distance);
            mag_min(nearest + i, nearest + i, distance);
        }
    }
    for (size_t i = 0; i < degree; i++) {
        acb_get_mag(radius + i, values + i);
        mag_mul_ui(radius + i, radius + i, degree);
        mag_div(radius + i, radius + i, product + i);
        mag_max(widest, widest, radius + i);
    }
    mag_mul_2exp_si(widest, widest, 1);
    for (size_t i = 0; i < degree; i++) {
        group[i] = i;
        for (size_t j = 0; j < i && mag_cmp(nearest + i, widest) <= 0; j++) {
            distance_below(distance, z + i, z + j);
            mag_add(reach, radius + i, radius + j);
            const size_t first = TP_MIN(group[i], group[j]), second = TP_MAX(group[i], group[j]);
            if (first == second || mag_cmp(distance, reach) > 0)
                continue;
            for (size_t k = second; k <= i; k++)
                group[k] = group[k] == second ? first : group[k];
        }
    }
    return TP_OK;
}
