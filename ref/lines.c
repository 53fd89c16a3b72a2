#include "ref/lines.h"

#include "ref/input.h"
#include "ref/output.h"

void tp_ref_evolution(acb_t result, arb_srcptr line, const arb_t t, bool phased, slong prec) {
    arb_ptr decay = acb_realref(result), angle = acb_imagref(result);
    arb_mul(decay, line + TP_DAMPING, t, prec);
    arb_neg(decay, decay);
    arb_const_pi(angle, prec);
    arb_mul_2exp_si(angle, angle, 1);
    arb_mul(angle, angle, line + TP_FREQUENCY, prec);
    arb_mul(angle, angle, t, prec);
    if (phased)
        arb_add(angle, angle, line + TP_PHASE, prec);
    acb_exp(result, result, prec);
}

/* By doubling, which unlike the closed form does not divide by 1 - x: with S_m the sums up to n,
 * the terms from n to 2n - 1 add x^n (S_0, S_1 + n S_0, S_2 + 2n S_1 + n^2 S_0). */
void tp_ref_power_sums(acb_ptr sums, size_t count, const acb_t x, size_t points, slong prec) {
    TP_ACB(power);
    TP_ACB(term);
    _acb_vec_zero(sums, count);
    acb_one(power);
    ulong n = 0;
    for (int bit = (int)FLINT_BIT_COUNT(points) - 1; bit >= 0; bit--) {
        for (size_t m = count; m-- > 0;) {
            acb_set(term, sums + m);
            if (m > 0)
                acb_addmul_ui(term, sums + m - 1, m * n, prec);
            if (m > 1)
                acb_addmul_ui(term, sums, n * n, prec);
            acb_addmul(sums + m, power, term, prec);
        }
        acb_sqr(power, power, prec);
        n *= 2;
        if (points >> bit & 1) {
            for (size_t m = 0, weight = 1; m < count; m++, weight *= n)
                acb_addmul_ui(sums + m, power, weight, prec);
            acb_mul(power, power, x, prec);
            n++;
        }
    }
}

void tp_ref_subtract_line(acb_ptr c, size_t points, const acb_t g, const acb_t z, slong prec) {
    enum { RUN = 32 }; /* steps from a fresh power; each widens the ball by half a bit */
    TP_ACB(term);
    for (size_t n = 0; n < points; n++) {
        if (n % RUN == 0) {
            acb_pow_ui(term, z, n, prec);
            acb_mul(term, term, g, prec);
        }
        acb_sub(c + n, c + n, term, prec);
        acb_mul(term, term, z, prec);
    }
}

void tp_ref_to_ppm(arb_t x, const tp_acquisition *acquisition, slong prec) {
    TP_ARB(setting);
    tp_ref_setting(setting, acquisition, TP_FREQUENCY_MHZ, prec);
    arb_div(x, x, setting, prec);
    tp_ref_setting(setting, acquisition, TP_CENTRE_PPM, prec);
    arb_sub(x, setting, x, prec);
}

tp_status tp_ref_side(tp_context *ctx, const arb_t growth, tp_side *side) {
    TP_ARB(distance);
    TP_ARB(width);
    bool off;
    arb_abs(distance, growth);
    arb_one(width);
    arb_mul_2exp_si(width, width, TP_CIRCLE_EXPONENT);
    TP_TRY(tp_ref_less(ctx, width, distance, "a pole's side of the unit circle", &off));
    *side = !off ? TP_ON_CIRCLE : arb_is_negative(growth) ? TP_INSIDE : TP_OUTSIDE;
    return TP_OK;
}

tp_status tp_ref_put_table(tp_context *ctx, const char *table, arb_srcptr lines, mag_srcptr scales,
                           const bool *applies, size_t count, tp_result *result) {
    char key[TP_KEY_SIZE];
    for (tp_parameter p = 0; p < TP_PARAMETERS; p++)
        TP_TRY(TP_REF_PUT(ctx, result, tp_parameter_column(table, p, key), TP_VECTOR(count),
                          .reals = lines + p, .scales = scales ? scales + p : NULL,
                          .applies = applies, .stride = TP_PARAMETERS));
    return TP_OK;
}

tp_status tp_ref_put_parameters(tp_context *ctx, const tp_acquisition *acquisition,
                                arb_srcptr lines, mag_srcptr scales, size_t count, slong prec,
                                tp_result *result) {
    TP_SCOPE(ctx);
    TP_ARBS(ctx, derived, count);
    TP_ARB(divisor);
    TP_MAG(scale);
    TP_TRY(tp_ref_put_table(ctx, "lines", lines, scales, NULL, count, result));
    arb_const_pi(divisor, prec);
    for (size_t k = 0; k < count; k++)
        arb_div(derived + k, lines + TP_PARAMETERS * k + TP_DAMPING, divisor, prec);
    if (scales)
        mag_div_ui(scale, scales + TP_DAMPING, 3);
    TP_TRY(TP_REF_PUT(ctx, result, "lines.linewidth_hz", TP_VECTOR(count), .reals = derived,
                      .scale = scale));
    if (!tp_acquisition_is_set(acquisition, TP_FREQUENCY_MHZ))
        return TP_OK;
    for (size_t k = 0; k < count; k++) {
        arb_set(derived + k, lines + TP_PARAMETERS * k + TP_FREQUENCY);
        tp_ref_to_ppm(derived + k, acquisition, prec);
    }
    mag_one(scale);
    return TP_REF_PUT(ctx, result, "lines.ppm", TP_VECTOR(count), .reals = derived, .scale = scale);
}
