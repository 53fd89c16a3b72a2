/* The Fisher information of the Rice law, by rigorous quadrature. */
#include "ref/rice_law.h"

#if __FLINT_RELEASE >= 30000
#include <flint/acb_calc.h>
#else
#include <acb_calc.h>
#endif
#include <math.h>

/* R(x) is the sum of 2x/(x^2 + j^2) over the zeros j of J0. So where |x| <= 1 or |arg x| <= pi/4
 * it is analytic, and |R I1| <= 2 |exp(x)|. */
static bool ratio_is_tame(const acb_t x) {
    TP_MAG(size);
    TP_ARB(height);
    acb_get_mag(size, x);
    arb_abs(height, acb_imagref(x));
    return mag_cmp_2exp_si(size, 0) <= 0 || arb_le(height, acb_realref(x));
}

/* z^2 R^2 times the density, for sigma = 1: z^3 exp(-(z - snr)^2/2) exp(-x) I1(x) R(x), x = snr z.
 * On wide or complex balls, which only bound the error, the bound above stands in for it. */
static int integrand(acb_ptr f, const acb_t z, void *snr, slong order, slong prec) {
    TP_ACB(x);
    TP_ACB(bessel);
    TP_ARB(i0);
    acb_sub_arb(x, z, snr, prec);
    acb_sqr(x, x, prec);
    acb_mul_2exp_si(x, x, -1);
    acb_neg(x, x);
    acb_exp(x, x, prec);
    acb_pow_ui(f, z, 3, prec);
    acb_mul(f, f, x, prec);
    acb_mul_arb(x, z, snr, prec);
    if (order == 0 && acb_is_real(x) && acb_rel_accuracy_bits(x) > prec / 2) {
        tp_ref_scaled_bessel(i0, 0, acb_realref(x), prec);
        tp_ref_scaled_bessel(acb_realref(bessel), 1, acb_realref(x), prec);
        acb_sqr(bessel, bessel, prec);
        acb_div_arb(bessel, bessel, i0, prec);
    } else if ((order == 0 && acb_is_real(x)) || ratio_is_tame(x)) {
        mag_set_ui(arb_radref(acb_realref(bessel)), 2);
        mag_set_ui(arb_radref(acb_imagref(bessel)), 2);
    } else {
        acb_indeterminate(bessel);
    }
    acb_mul(f, f, bessel, prec);
    return 0;
}

/* E[z^2 R^2] over snr +- reach. Each tail adds less than (snr + reach)^3 exp(-reach^2/2). */
static void expected_square(arb_t result, arb_t snr, slong prec) {
    const ulong reach = (ulong)sqrt(1.4 * (double)prec) + 5;
    TP_ACB(from);
    TP_ACB(to);
    TP_ACB(integral);
    TP_ARB(x);
    TP_MAG(bound);
    arb_sub_ui(x, snr, reach, prec);
    if (arb_is_positive(x))
        arb_get_lbound_arf(arb_midref(acb_realref(from)), x, prec);
    arb_add_ui(x, snr, reach, prec);
    arb_get_ubound_arf(arb_midref(acb_realref(to)), x, prec);
    mag_set_ui_2exp_si(bound, 1, -prec);
    acb_calc_integrate(integral, integrand, snr, from, to, prec, bound, NULL, prec);
    arb_set(result, acb_realref(integral));
    arb_pow_ui(x, x, 3, prec);
    arb_mul_2exp_si(x, x, 1 - (slong)(0.72 * (double)(reach * reach)));
    arb_add_error(result, x);
}

/* With q = E[z^2 R^2]/sigma2 - snr^2: q/sigma2, r (1 - q)/sigma2^2, (1 - snr^2 (1 - q))/sigma2^2 */
void tp_ref_rice_information(arb_ptr J, const arb_t r, const arb_t sigma2, slong prec) {
    TP_ARB(snr);
    TP_ARB(q);
    TP_ARB(x);
    arb_rsqrt(snr, sigma2, prec);
    arb_mul(snr, snr, r, prec);
    if (!arb_is_zero(snr))
        expected_square(q, snr, prec);
    arb_submul(q, snr, snr, prec);
    arb_div(J, q, sigma2, prec);
    arb_sub_ui(q, q, 1, prec);
    arb_sqr(x, sigma2, prec);
    arb_mul(J + 1, r, q, prec);
    arb_neg(J + 1, J + 1);
    arb_div(J + 1, J + 1, x, prec);
    arb_mul(q, q, snr, prec);
    arb_mul(q, q, snr, prec);
    arb_add_ui(q, q, 1, prec);
    arb_div(J + 2, q, x, prec);
}
