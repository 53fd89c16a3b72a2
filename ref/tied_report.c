/* The lines and sums of a tied fit, with their bounds. */
#include "ref/input.h"
#include "ref/lines.h"
#include "ref/output.h"
#include "ref/tied.h"

enum { EACH = TP_PRIOR_PARAMETERS };

typedef struct {
    const tp_ref_tied *m;
    slong prec;
    arb_mat_struct *covariance; /* 0 for a variable without effect */
    size_t *order;
    mag_ptr scales; /* against which each of a line's parameters may be negligible */
    mag_ptr signal_scale;
} report;

/* False if the parameter has no effect on the model, and so no bound. */
static bool sd_of(const report *r, slong line, slong parameter, arb_t sd) {
    const slong entry = line % r->m->K * EACH + parameter;
    const size_t j = tp_tied_variable(r->m->tied, line / r->m->K, entry);
    arb_zero(sd);
    if (j == TP_NO_SLOT)
        return true;
    arb_sqrt(sd, arb_mat_entry(r->covariance, j, j), r->prec);
    arb_mul(sd, sd, r->m->slope + entry, r->prec);
    arb_abs(sd, sd);
    return !arb_is_zero(sd);
}

static void wrap(arb_t result, const arb_t phase, slong prec) {
    TP_ACB(z);
    arb_sin_cos(acb_imagref(z), acb_realref(z), phase, prec);
    tp_ref_argument(result, z, prec);
}

static tp_status put_sd(tp_context *ctx, const report *r, slong parameter, tp_result *result) {
    const slong count = r->m->S * r->m->K;
    char key[TP_KEY_SIZE] = "lines.sd.g";
    TP_ARBS(ctx, sd, count);
    TP_NEW(ctx, bool, applies, count);
    for (slong row = 0; row < count; row++)
        applies[row] = sd_of(r, r->order[row], parameter, sd + row);
    if (parameter != TP_PRIOR_G)
        tp_parameter_column("lines.sd", parameter, key);
    return TP_REF_PUT(ctx, result, key, TP_VECTOR(count), .reals = sd, .applies = applies);
}

/* The widths at half height of the two factors: d (1 - g)/pi and 2 sqrt(d g ln 2)/pi. */
static tp_status put_shapes(tp_context *ctx, const report *r, tp_result *result) {
    const slong count = r->m->S * r->m->K, prec = r->prec;
    TP_ARBS(ctx, g, count);
    TP_ARBS(ctx, lorentz, count);
    TP_ARBS(ctx, gauss, count);
    TP_NEW(ctx, bool, decays, count);
    TP_ARB(pi);
    arb_const_pi(pi, prec);
    for (slong row = 0; row < count; row++) {
        arb_srcptr p = r->m->parameters + EACH * r->order[row];
        arb_set(g + row, p + TP_PRIOR_G);
        arb_one(lorentz + row);
        arb_sub(lorentz + row, lorentz + row, g + row, prec);
        arb_mul(lorentz + row, lorentz + row, p + TP_DAMPING, prec);
        arb_div(lorentz + row, lorentz + row, pi, prec);
        arb_const_log2(gauss + row, prec);
        arb_mul(gauss + row, gauss + row, p + TP_DAMPING, prec);
        arb_mul(gauss + row, gauss + row, g + row, prec);
        decays[row] = !arb_is_negative(gauss + row);
        arb_sqrtpos(gauss + row, gauss + row, prec);
        arb_mul_2exp_si(gauss + row, gauss + row, 1);
        arb_div(gauss + row, gauss + row, pi, prec);
    }
    mag_srcptr hz = r->scales + TP_FREQUENCY;
    TP_TRY(TP_REF_PUT(ctx, result, "lines.g", TP_VECTOR(count), .reals = g,
                      .scale = r->scales + TP_PHASE));
    TP_TRY(put_sd(ctx, r, TP_PRIOR_G, result));
    TP_TRY(TP_REF_PUT(ctx, result, "lines.lorentz_hz", TP_VECTOR(count), .reals = lorentz,
                      .scale = hz));
    return TP_REF_PUT(ctx, result, "lines.gauss_hz", TP_VECTOR(count), .reals = gauss, .scale = hz,
                      .applies = decays);
}

static tp_status put_lines(tp_context *ctx, const report *r, tp_result *result) {
    const tp_ref_tied *m = r->m;
    const slong count = m->S * m->K;
    TP_ARBS(ctx, lines, (TP_PARAMETERS * count));
    TP_MAGS(ctx, scales, (TP_PARAMETERS * count));
    for (slong i = 0; i < TP_PARAMETERS * count; i++) {
        const slong p = i % TP_PARAMETERS;
        arb_set(lines + i, m->parameters + EACH * r->order[i / TP_PARAMETERS] + p);
        mag_set(scales + i, r->scales + p);
        if (p == TP_PHASE)
            wrap(lines + i, lines + i, r->prec);
    }
    /* A correction to a basis signal has no chemical shift. */
    tp_acquisition *without_axis;
    TP_TRY(tp_acquisition_new(ctx, 0, &without_axis));
    const tp_status status = tp_ref_put_parameters(
        ctx, m->basis ? without_axis : m->tied->acquisition, lines, scales, count, r->prec, result);
    tp_acquisition_free(without_axis);
    TP_TRY(status);
    for (slong p = 0; p < TP_PARAMETERS; p++)
        TP_TRY(put_sd(ctx, r, p, result));
    return tp_tied_has_shapes(m->tied) ? put_shapes(ctx, r, result) : TP_OK;
}

/* A sum of amplitudes, and its gradient by the slots. */
static void sum_of(const report *r, slong signal, slong sum, arb_t total, arb_ptr gradient) {
    const tp_ref_tied *m = r->m;
    arb_zero(total);
    _arb_vec_zero(gradient, m->tied->slot_count);
    for (slong k = 0; k < m->K; k++) {
        const size_t entry = EACH * k + TP_AMPLITUDE, slot = m->tied->slot_of[entry];
        if (!m->tied->members[sum * m->K + k])
            continue;
        arb_add(total, total, m->parameters + EACH * signal * m->K + entry, r->prec);
        if (slot != TP_NO_SLOT)
            arb_add(gradient + slot, gradient + slot, m->slope + entry, r->prec);
    }
}

/* sqrt(gradient^T covariance gradient) */
static void spread(const report *r, slong signal, arb_srcptr gradient, arb_t sd) {
    const size_t L = r->m->tied->slot_count, *variable = r->m->tied->variable_of + signal * L;
    TP_ARB(product);
    arb_zero(sd);
    for (size_t i = 0; i < L; i++)
        for (size_t j = 0; j < L; j++) {
            arb_mul(product, gradient + i, gradient + j, r->prec);
            arb_addmul(sd, product, arb_mat_entry(r->covariance, variable[i], variable[j]),
                       r->prec);
        }
    arb_sqrtpos(sd, sd, r->prec);
}

/* q = A/B has the gradient (grad A - q grad B)/B. */
static tp_status put_ratios(tp_context *ctx, const report *r, tp_result *result) {
    const tp_tied *tied = r->m->tied;
    const slong sums = tied->sum_count, count = r->m->S * sums, L = tied->slot_count;
    TP_ARBS(ctx, ratio, count);
    TP_ARBS(ctx, sd, count);
    TP_ARBS(ctx, gradient, 2 * L);
    TP_NEW(ctx, bool, applies, count);
    TP_ARB(below);
    for (slong row = 0; row < count; row++) {
        sum_of(r, row / sums, row % sums, ratio + row, gradient);
        sum_of(r, row / sums, tied->divisor, below, gradient + L);
        applies[row] = !tp_ref_negligible(ctx, below, r->scales + TP_AMPLITUDE);
        arb_div(ratio + row, ratio + row, below, r->prec);
        for (slong j = 0; j < L; j++) {
            arb_submul(gradient + j, ratio + row, gradient + L + j, r->prec);
            arb_div(gradient + j, gradient + j, below, r->prec);
        }
        if (row % sums != (slong)tied->divisor)
            spread(r, row / sums, gradient, sd + row);
    }
    mag_srcptr one = r->scales + TP_PHASE;
    TP_TRY(TP_REF_PUT(ctx, result, "sums.ratio", TP_VECTOR(count), .reals = ratio, .scale = one,
                      .applies = applies));
    return TP_REF_PUT(ctx, result, "sums.sd.ratio", TP_VECTOR(count), .reals = sd, .scale = one,
                      .applies = applies);
}

static tp_status put_sums(tp_context *ctx, const report *r, tp_result *result) {
    const tp_tied *tied = r->m->tied;
    const slong sums = tied->sum_count, count = r->m->S * sums;
    mag_srcptr scale = r->scales + TP_AMPLITUDE;
    TP_ARBS(ctx, total, count);
    TP_ARBS(ctx, sd, count);
    TP_ARBS(ctx, gradient, tied->slot_count);
    for (slong row = 0; row < count; row++) {
        sum_of(r, row / sums, row % sums, total + row, gradient);
        spread(r, row / sums, gradient, sd + row);
    }
    TP_TRY(TP_REF_PUT(ctx, result, "sums.amplitude", TP_VECTOR(count), .reals = total,
                      .scale = scale));
    TP_TRY(TP_REF_PUT(ctx, result, "sums.sd.amplitude", TP_VECTOR(count), .reals = sd,
                      .scale = scale));
    return tied->divisor == TP_NO_SLOT ? TP_OK : put_ratios(ctx, r, result);
}

static tp_status put_common(tp_context *ctx, const report *r, arb_srcptr x, slong parameter,
                            const char *key, const char *sd_key, tp_result *result) {
    const slong S = r->m->S;
    TP_ARBS(ctx, values, S);
    TP_ARBS(ctx, sd, S);
    TP_NEW(ctx, bool, applies, S);
    for (slong s = 0; s < S; s++) {
        arb_set(values + s, x + tp_tied_variable(r->m->tied, s, parameter));
        if (parameter == TP_PHASE)
            wrap(values + s, values + s, r->prec);
        applies[s] = sd_of(r, s * r->m->K, parameter, sd + s);
    }
    TP_TRY(TP_REF_PUT(ctx, result, key, TP_VECTOR(S), .reals = values,
                      .scale = r->scales + parameter));
    return TP_REF_PUT(ctx, result, sd_key, TP_VECTOR(S), .reals = sd, .applies = applies);
}

/* baseline = (1 - weight^2) (data - lines) */
static tp_status put_model(tp_context *ctx, const report *r, tp_result *result) {
    const tp_ref_tied *m = r->m;
    TP_ACBS(ctx, model, m->N);
    tp_ref_tied_model(m, 0, r->prec, model);
    if (m->weights && !m->taps) {
        TP_ACBS(ctx, baseline, m->N);
        TP_ARB(share);
        for (slong n = 0; n < m->N; n++) {
            arb_one(share);
            arb_submul(share, m->weights + n, m->weights + n, r->prec);
            acb_sub(baseline + n, m->data + n, model + n, r->prec);
            acb_mul_arb(baseline + n, baseline + n, share, r->prec);
            acb_add(model + n, model + n, baseline + n, r->prec);
        }
        TP_TRY(TP_REF_PUT(ctx, result, "baseline", TP_VECTOR(m->N), .complexes = baseline,
                          .scale = r->signal_scale));
    }
    return TP_REF_PUT(ctx, result, "model", TP_VECTOR(m->N), .complexes = model,
                      .scale = r->signal_scale);
}

static tp_status start_report(tp_context *ctx, report *r) {
    const tp_ref_tied *m = r->m;
    TP_HAVE(r->scales = tp_ref_mags(ctx, TP_PARAMETERS));
    TP_HAVE(r->signal_scale = tp_ref_mags(ctx, 1));
    TP_SCRATCH(ctx, r->order, m->S * m->K);
    TP_NEW(ctx, double, frequency, (m->S * m->K));
    TP_MAG(size);
    tp_ref_largest(r->signal_scale, m->data, m->N * m->S);
    mag_set_d(r->scales + TP_FREQUENCY, 1 / tp_acquisition_get(m->tied->acquisition, TP_DWELL_S));
    mag_set(r->scales + TP_DAMPING, r->scales + TP_FREQUENCY);
    mag_one(r->scales + TP_PHASE);
    for (slong line = 0; line < m->S * m->K; line++) {
        arb_srcptr p = m->parameters + EACH * line;
        frequency[line] = arf_get_d(arb_midref(p + TP_FREQUENCY), ARF_RND_NEAR);
        arb_get_mag(size, p + TP_AMPLITUDE);
        mag_max(r->scales + TP_AMPLITUDE, r->scales + TP_AMPLITUDE, size);
    }
    tp_tied_order(m->tied, frequency, r->order);
    return TP_OK;
}

tp_status tp_ref_tied_report(tp_context *ctx, const tp_ref_tied *m, const tp_ref_minimum *minimum,
                             slong prec, tp_result *result) {
    TP_SCOPE(ctx);
    TP_ARB_MAT(covariance, m->P, m->P);
    TP_ARB(norm);
    TP_ARB(sigma);
    bool at_floor;
    report r = {m, prec, covariance};
    TP_TRY(start_report(ctx, &r));
    tp_ref_norm2(norm, (acb_srcptr)minimum->residual, m->M * m->S, prec);
    TP_TRY(tp_ref_tied_sigma(ctx, m, norm, prec, sigma, &at_floor));
    arb_sqrtpos(norm, norm, prec);
    TP_TRY(tp_ref_tied_covariance(ctx, m, sigma, prec, covariance));
    TP_TRY(tp_tied_put_labels(ctx, m->tied, r.order, minimum->side, at_floor, result));
    TP_TRY(put_lines(ctx, &r, result));
    TP_TRY(put_sums(ctx, &r, result));
    if (m->tied->rigid) {
        TP_TRY(put_common(ctx, &r, minimum->x, TP_FREQUENCY, "common.shift_hz",
                          "common.sd.shift_hz", result));
        TP_TRY(put_common(ctx, &r, minimum->x, TP_PHASE, "common.phase_rad", "common.sd.phase_rad",
                          result));
    }
    TP_TRY(TP_REF_PUT(ctx, result, "sigma", TP_SCALAR, .reals = sigma));
    TP_TRY(TP_REF_PUT(ctx, result, "residual_norm", TP_SCALAR, .reals = norm,
                      .scale = r.signal_scale));
    return tp_tied_gives_model(m->tied) ? put_model(ctx, &r, result) : TP_OK;
}
