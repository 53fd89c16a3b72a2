/* From poles to the table of lines. */
#include "ref/poles.h"

#include "core/checks.h"
#include "ref/input.h"
#include "ref/lines.h"
#include "ref/output.h"

tp_status tp_ref_model_init(tp_context *ctx, size_t count, tp_ref_model *model) {
    *model = (tp_ref_model){.count = count,
                            .z = tp_ref_acbs(ctx, count),
                            .g = tp_ref_acbs(ctx, count),
                            .g_scale = tp_ref_mags(ctx, count),
                            .residual2 = tp_ref_arbs(ctx, 1)};
    TP_HAVE(model->z && model->g && model->g_scale && model->residual2);
    TP_SCRATCH(ctx, model->unstable, count);
    return TP_OK;
}

static bool vanishes(const tp_context *ctx, const tp_ref_model *model, size_t k) {
    TP_ARB(modulus);
    acb_abs(modulus, model->g + k, MAG_BITS);
    return tp_ref_negligible(ctx, modulus, model->g_scale + k);
}

/* f = arg z/(2 pi dt), d = -ln|z|/dt, and a exp(i phi) = g exp((d - 2 pi i f) t0). */
static tp_status set_line(tp_context *ctx, const tp_acquisition *acquisition,
                          const tp_ref_model *model, size_t k, slong prec, arb_ptr line,
                          mag_ptr scale) {
    if (acb_contains_zero(model->z + k))
        return TP_RETRY(ctx,
                        "keep a pole from z = 0, which is no line: the signal may hold an impulse");
    TP_ARB(dt);
    TP_ARB(x);
    TP_ACB(amplitude);
    tp_ref_setting(dt, acquisition, TP_DWELL_S, prec);
    tp_ref_argument(line + TP_FREQUENCY, model->z + k, prec);
    arb_const_pi(x, prec);
    arb_mul(x, x, dt, prec);
    arb_mul_2exp_si(x, x, 1);
    arb_div(line + TP_FREQUENCY, line + TP_FREQUENCY, x, prec);
    acb_abs(x, model->z + k, prec);
    arb_log(x, x, prec);
    arb_div(x, x, dt, prec);
    arb_neg(line + TP_DAMPING, x);
    arb_inv(x, dt, prec);
    arb_get_mag(scale + TP_FREQUENCY, x);
    arb_get_mag(scale + TP_DAMPING, x);

    tp_ref_setting(x, acquisition, TP_BEGIN_TIME_S, prec);
    arb_neg(x, x);
    tp_ref_evolution(amplitude, line, x, false, prec);
    acb_get_mag(scale + TP_AMPLITUDE, amplitude);
    mag_mul(scale + TP_AMPLITUDE, scale + TP_AMPLITUDE, model->g_scale + k);
    acb_mul(amplitude, amplitude, model->g + k, prec);
    acb_abs(line + TP_AMPLITUDE, amplitude, prec);
    mag_one(scale + TP_PHASE);
    /* An amplitude that is given as 0 has any phase. */
    if (vanishes(ctx, model, k)) {
        acb_zero(amplitude);
        mag_inf(scale + TP_PHASE);
    }
    tp_ref_argument(line + TP_PHASE, amplitude, prec);
    return TP_OK;
}

tp_status tp_ref_pole_side(tp_context *ctx, const acb_t z, slong prec, tp_side *side) {
    TP_ARB(growth);
    acb_abs(growth, z, prec);
    arb_log(growth, growth, prec);
    return tp_ref_side(ctx, growth, side);
}

/* |g|^2 (1 + |z|^2 + .. + |z|^(2N - 2))/(2 sigma^2) */
static void energy_over_noise(arb_t energy, const acb_t z, const acb_t g, size_t points,
                              const arb_t sigma, slong prec) {
    TP_ACB(square);
    TP_ACB(sum);
    tp_ref_abs2(acb_realref(square), z, prec);
    tp_ref_power_sums(sum, 1, square, points, prec);
    tp_ref_abs2(energy, g, prec);
    arb_mul(energy, energy, acb_realref(sum), prec);
    arb_div(energy, energy, sigma, prec);
    arb_div(energy, energy, sigma, prec);
    arb_mul_2exp_si(energy, energy, -1);
}

/* Bounds that do not exist leave the fit standing, with a warning. */
static tp_status put_bounds(tp_context *ctx, const tp_signal *signal, arb_srcptr lines,
                            const tp_evidence *evidence, const tp_ref_model *model,
                            const arb_t sigma, slong prec, tp_result *result) {
    const size_t count = model->count;
    TP_ARBS(ctx, chosen, (TP_PARAMETERS * count));
    TP_ARBS(ctx, sd, (TP_PARAMETERS * count));
    TP_NEW(ctx, bool, genuine, count);
    tp_ref_fisher problem = {chosen, 0,   signal->acquisition, tp_acquired_points(signal),
                             sigma,  NULL};
    for (size_t k = 0; k < count; k++)
        if ((genuine[k] = tp_is_genuine(evidence[k])))
            _arb_vec_set(chosen + TP_PARAMETERS * problem.count++, lines + TP_PARAMETERS * k,
                         TP_PARAMETERS);
    tp_constraints imposed;
    if (model->plan) {
        TP_NEW(ctx, size_t, labels, count);
        for (size_t k = 0, next = 0; k < count; next += genuine[k++])
            labels[next] = model->labels[k];
        TP_TRY(tp_plan_constraints(ctx, model->plan, labels, problem.count, &imposed));
        problem.constraints = &imposed;
    }
    const tp_status status =
        problem.count ? tp_ref_cramer_rao(ctx, &problem, prec, sd, NULL) : TP_OK;
    if (status == TP_SINGULAR)
        return tp_result_warn(ctx, result, "there are no bounds: %s", tp_context_error(ctx));
    TP_TRY(status);
    for (size_t k = count; k-- > 0;)
        if (genuine[k])
            _arb_vec_set(sd + TP_PARAMETERS * k, sd + TP_PARAMETERS * --problem.count,
                         TP_PARAMETERS);
    return tp_ref_put_table(ctx, "lines.sd", sd, NULL, genuine, count, result);
}

tp_status tp_ref_put_lines(tp_context *ctx, const tp_signal *signal, const tp_ref_model *model,
                           double given_sigma, bool bounds, slong prec, tp_result *result) {
    TP_SCOPE(ctx);
    const size_t K = model->count;
    TP_ARB(sigma);
    TP_ARB(threshold);
    TP_MAG(one);
    mag_one(one);
    arb_set_ui(threshold, TP_ENERGY_THRESHOLD);
    tp_noise_source source = TP_NOISE_GIVEN;
    tp_ref_option(sigma, given_sigma, prec);
    if (given_sigma == 0)
        TP_TRY(tp_ref_estimate_noise(ctx, signal, model, prec, sigma, &source));

    TP_ARBS(ctx, lines, (TP_PARAMETERS * K));
    TP_MAGS(ctx, scales, (TP_PARAMETERS * K));
    TP_ARBS(ctx, energy, K);
    TP_NEW(ctx, bool, has_energy, K);
    TP_NEW(ctx, tp_evidence, evidence, K);
    for (size_t k = 0; k < K; k++) {
        TP_TRY(set_line(ctx, signal->acquisition, model, k, prec, lines + TP_PARAMETERS * k,
                        scales + TP_PARAMETERS * k));
        TP_TRY(tp_ref_pole_side(ctx, model->z + k, prec, &evidence[k].side));
        evidence[k].unstable = model->unstable[k];
        /* A vanishing amplitude times a huge growth has no digits, and the side alone decides. */
        has_energy[k] = evidence[k].side != TP_OUTSIDE || !vanishes(ctx, model, k);
        energy_over_noise(energy + k, model->z + k, model->g + k, tp_acquired_points(signal), sigma,
                          prec);
        if (has_energy[k])
            TP_TRY(tp_ref_less(ctx, threshold, energy + k, "whether a line is above the noise",
                               &evidence[k].strong));
    }
    TP_TRY(tp_ref_put_parameters(ctx, signal->acquisition, lines, scales, K, prec, result));
    TP_TRY(tp_put_verdicts(ctx, signal, evidence, K, source, result));
    TP_TRY(
        TP_REF_PUT(ctx, result, "lines.pole", TP_VECTOR(K), .complexes = model->z, .scale = one));
    TP_TRY(TP_REF_PUT(ctx, result, "lines.energy_over_noise", TP_VECTOR(K), .reals = energy,
                      .scale = one, .applies = has_energy));
    if (model->zero_distance)
        TP_TRY(TP_REF_PUT(ctx, result, "lines.nearest_zero_distance", TP_VECTOR(K),
                          .reals = model->zero_distance, .scale = one));
    TP_TRY(TP_REF_PUT(ctx, result, "sigma", TP_SCALAR, .reals = sigma));
    return bounds ? put_bounds(ctx, signal, lines, evidence, model, sigma, prec, result) : TP_OK;
}
