#include "ref/rice_law.h"

#if __FLINT_RELEASE >= 30000
#include <flint/arb_hypgeom.h>
#else
#include <arb_hypgeom.h>
#endif

tp_status tp_ref_load_magnitudes(tp_context *ctx, const tp_array *column, slong prec,
                                 tp_ref_magnitudes *m) {
    const size_t n = tp_column_count(column);
    TP_ARBS(ctx, z, n + 2);
    fmpq *moments = tp_ref_fmpqs(ctx, 2);
    TP_HAVE(moments);
    *m = (tp_ref_magnitudes){n, z, z + n, z + n + 1, moments, moments + 1};
    TP_FMPQ(square);
    TP_FMPQ(im);
    for (size_t i = 0; i < n; i++) {
        tp_ref_exact_sample(square, im, column, i);
        fmpq_mul(square, square, square);
        fmpq_addmul(square, im, im);
        fmpq_add(m->exact_m2, m->exact_m2, square);
        fmpq_addmul(m->exact_m4, square, square);
        m->has_zero |= fmpq_is_zero(square);
        arb_set_fmpq(z + i, square, prec);
        arb_sqrt(z + i, z + i, prec);
        arb_add(m->m1, m->m1, z + i, prec);
    }
    fmpq_set_si(im, 1, n);
    fmpq_mul(m->exact_m2, m->exact_m2, im);
    fmpq_mul(m->exact_m4, m->exact_m4, im);
    fmpq_mul(square, m->exact_m2, m->exact_m2);
    m->all_equal = fmpq_equal(square, m->exact_m4);
    arb_div_ui(m->m1, m->m1, n, prec);
    arb_set_fmpq(m->m2, m->exact_m2, prec);
    return TP_OK;
}

void tp_ref_scaled_bessel(arb_t result, ulong order, const arb_t x, slong prec) {
    TP_ARB(nu);
    arb_set_ui(nu, order);
    arb_hypgeom_bessel_i_scaled(result, nu, x, prec);
}

static void plain_ratio(arb_t R, const arb_t x, slong prec) {
    TP_ARB(i0);
    tp_ref_scaled_bessel(i0, 0, x, prec);
    tp_ref_scaled_bessel(R, 1, x, prec);
    arb_div(R, R, i0, prec);
}

/* R lies between its value and its tangent at the ball's lower end, with R' = 1 - R/x - R^2. The
 * plain quotient would widen the ball at every step of an iteration. */
void tp_ref_bessel_ratio(arb_t R, const arb_t x, slong prec) {
    TP_ARB(low);
    TP_ARB(rise);
    TP_ARB(width);
    arb_get_lbound_arf(arb_midref(low), x, prec);
    if (!arb_is_positive(low)) {
        plain_ratio(R, x, prec);
        return;
    }
    arb_sub(width, x, low, prec);
    arb_get_ubound_arf(arb_midref(width), width, prec);
    mag_zero(arb_radref(width));
    plain_ratio(R, low, prec);
    arb_div(rise, R, low, prec);
    arb_addmul(rise, R, R, prec);
    arb_sub_ui(rise, rise, 1, prec);
    arb_mul(rise, rise, width, prec);
    arb_sub(rise, R, rise, prec);
    arb_union(R, R, rise, prec);
}

/* A' = <z^2 (1 - R^2)> - A/beta */
void tp_ref_rice_mean(arb_t A, arb_t slope, const tp_ref_magnitudes *m, const arb_t beta,
                      slong prec) {
    TP_ARB(x);
    TP_ARB(zR);
    arb_zero(A);
    arb_zero(slope);
    for (size_t i = 0; i < m->count; i++) {
        arb_mul(x, beta, m->z + i, prec);
        tp_ref_bessel_ratio(zR, x, prec);
        arb_mul(zR, zR, m->z + i, prec);
        arb_add(A, A, zR, prec);
        arb_addmul(slope, zR, zR, prec);
    }
    arb_div_ui(A, A, m->count, prec);
    arb_div_ui(slope, slope, m->count, prec);
    arb_sub(slope, m->m2, slope, prec);
    arb_div(x, A, beta, prec);
    arb_sub(slope, slope, x, prec);
}

/* ln(exp(-x) I0(x)/sigma2) - (z - r)^2/(2 sigma2), with x = z r/sigma2 */
void tp_ref_rice_log_kernel(arb_t result, const arb_t z, const arb_t r, const arb_t sigma2,
                            slong prec) {
    TP_ARB(x);
    arb_mul(x, z, r, prec);
    arb_div(x, x, sigma2, prec);
    tp_ref_scaled_bessel(result, 0, x, prec);
    arb_div(result, result, sigma2, prec);
    arb_log(result, result, prec);
    arb_sub(x, z, r, prec);
    arb_sqr(x, x, prec);
    arb_div(x, x, sigma2, prec);
    arb_mul_2exp_si(x, x, -1);
    arb_sub(result, result, x, prec);
}

void tp_ref_rice_log_likelihood(arb_t result, const tp_ref_magnitudes *m, const arb_t r,
                                const arb_t sigma2, slong prec) {
    TP_ARB(term);
    arb_zero(result);
    for (size_t i = 0; i < m->count; i++) {
        tp_ref_rice_log_kernel(term, m->z + i, r, sigma2, prec);
        arb_add(result, result, term, prec);
        if (arb_is_zero(m->z + i))
            continue;
        arb_log(term, m->z + i, prec);
        arb_add(result, result, term, prec);
    }
}
