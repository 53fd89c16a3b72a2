/* A pole z of the highest order, the anchor, is stable if it does not grow and every lower order
 * has a pole within (1 - |z|)/2 of it. Its line is the mean over the nearest of each order. */
#include "core/methods/stability.h"

#include "ref/branch.h"
#include "ref/input.h"
#include "ref/lines.h"
#include "ref/output.h"
#include "ref/pade.h"
#include "ref/spectrum.h"

typedef struct {
    tp_stability_plan plan;
    acb_ptr z, A; /* of all orders; A is the complex amplitude at t = 0 */
    arb_ptr dt;
    mag_ptr scales; /* against which each of a line's parameters may be negligible */
    slong prec;
} survey;

/* A = g z^(-t0/dt) */
static tp_status add_order(tp_context *ctx, const survey *s, size_t i) {
    TP_SCOPE(ctx);
    const tp_pade_options system = tp_stability_system(&s->plan, i);
    tp_ref_pade_fit fit;
    TP_TRY(tp_ref_pade_model(ctx, s->plan.signal, &system, s->prec, &fit));
    s->plan.start[i + 1] = s->plan.start[i] + fit.model.count;
    TP_ARB(power);
    TP_ACB(factor);
    TP_MAG(size);
    tp_ref_setting(power, s->plan.signal->acquisition, TP_BEGIN_TIME_S, s->prec);
    arb_div(power, power, s->dt, s->prec);
    arb_neg(power, power);
    for (size_t k = 0, j = s->plan.start[i]; k < fit.model.count; k++, j++) {
        acb_set(s->z + j, fit.model.z + k);
        acb_abs(acb_realref(factor), s->z + j, s->prec);
        arb_log(acb_realref(factor), acb_realref(factor), s->prec);
        tp_ref_argument(acb_imagref(factor), s->z + j, s->prec);
        acb_mul_arb(factor, factor, power, s->prec);
        acb_exp(factor, factor, s->prec);
        acb_mul(s->A + j, fit.model.g + k, factor, s->prec);
        acb_get_mag_lower(size, s->A + j);
        mag_max(s->scales + TP_AMPLITUDE, s->scales + TP_AMPLITUDE, size);
    }
    return TP_OK;
}

/* Of poles whose distances differ by less than `tie`, the first counts as the nearest. */
static tp_status follow(tp_context *ctx, const survey *s, size_t anchor, size_t *members,
                        bool *stable) {
    const size_t count = s->plan.orders.count;
    TP_ARB(tie);
    TP_ARB(half_width);
    TP_ARB(reach);
    TP_ARB(x);
    TP_ACB(difference);
    arb_one(tie);
    arb_mul_2exp_si(tie, tie, TP_CIRCLE_EXPONENT);
    acb_abs(half_width, s->z + anchor, s->prec);
    arb_log(x, half_width, s->prec);
    TP_TRY(tp_ref_less(ctx, x, tie, "a pole's side of the unit circle", stable));
    arb_sub_ui(half_width, half_width, 1, s->prec);
    arb_div_si(half_width, half_width, -2, s->prec);
    members[count - 1] = anchor;
    for (size_t i = 0; *stable && i + 1 < count; i++) {
        arb_max(reach, half_width, tie, s->prec);
        *stable = false;
        for (size_t j = s->plan.start[i]; j < s->plan.start[i + 1]; j++) {
            bool nearer;
            acb_sub(difference, s->z + j, s->z + anchor, s->prec);
            acb_abs(x, difference, s->prec);
            TP_TRY(tp_ref_less(ctx, x, reach, "whether a pole is stable", &nearer));
            if (nearer) {
                *stable = true;
                members[i] = j;
                arb_sub(reach, x, tie, s->prec);
            }
        }
    }
    return TP_OK;
}

/* d = -ln|z|/dt */
static void damping_of(arb_t d, const survey *s, size_t j) {
    acb_abs(d, s->z + j, s->prec);
    arb_log(d, d, s->prec);
    arb_div(d, d, s->dt, s->prec);
    arb_neg(d, d);
}

/* The sample's mean and standard deviation. Destroys x. */
static void moments(arb_t mean, arb_t sd, arb_ptr x, slong count, slong prec) {
    for (slong i = 0; i < count; i++)
        arb_add(mean, mean, x + i, prec);
    arb_div_si(mean, mean, count, prec);
    for (slong i = 0; i < count; i++)
        arb_sub(x + i, x + i, mean, prec);
    arb_dot(sd, NULL, 0, x, 1, x, 1, count, prec);
    arb_div_si(sd, sd, count - 1, prec);
    arb_sqrtpos(sd, sd, prec);
}

/* Frequencies and phases are averaged as offsets from the anchor's, so that none wraps. `pole`
 * gets that of the mean line. */
static tp_status average(tp_context *ctx, const survey *s, const size_t *members, arb_ptr mean,
                         arb_ptr spread, acb_t pole) {
    TP_SCOPE(ctx);
    const size_t count = s->plan.orders.count, anchor = members[count - 1];
    const slong prec = s->prec;
    TP_ARBS(ctx, x, (TP_PARAMETERS * count));
    TP_ACB(w);
    for (size_t i = 0; i < count; i++) {
        acb_div(w, s->z + members[i], s->z + anchor, prec);
        tp_ref_cycles(x + TP_FREQUENCY * count + i, w, prec);
        damping_of(x + TP_DAMPING * count + i, s, members[i]);
        acb_abs(x + TP_AMPLITUDE * count + i, s->A + members[i], prec);
        acb_div(w, s->A + members[i], s->A + anchor, prec);
        tp_ref_argument(x + TP_PHASE * count + i, w, prec);
    }
    for (tp_parameter p = 0; p < TP_PARAMETERS; p++)
        moments(mean + p, spread + p, x + p * count, (slong)count, prec);
    arb_div(spread + TP_FREQUENCY, spread + TP_FREQUENCY, s->dt, prec);

    acb_set_arb(w, mean + TP_FREQUENCY);
    acb_mul_2exp_si(w, w, 1);
    acb_exp_pi_i(w, w, prec);
    acb_mul(w, w, s->z + anchor, prec);
    tp_ref_cycles(mean + TP_FREQUENCY, w, prec);
    arb_div(mean + TP_FREQUENCY, mean + TP_FREQUENCY, s->dt, prec);
    arb_sin_cos(acb_imagref(w), acb_realref(w), mean + TP_PHASE, prec);
    acb_mul(w, w, s->A + anchor, prec);
    tp_ref_argument(mean + TP_PHASE, w, prec);
    tp_ref_evolution(pole, mean, s->dt, false, prec);
    return TP_OK;
}

/* `rows` gets the place of each line in the table. */
static tp_status put_lines(tp_context *ctx, const survey *s, size_t *rows, tp_result *result) {
    const size_t L = s->plan.line_count, size = TP_PARAMETERS * L;
    TP_ARBS(ctx, found, 2 * size);
    TP_ARBS(ctx, sorted, 2 * size);
    TP_MAGS(ctx, scales, size);
    TP_ACBS(ctx, poles, L);
    TP_NEW(ctx, size_t, order, L);
    for (size_t l = 0; l < L; l++)
        TP_TRY(average(ctx, s, s->plan.members + l * s->plan.orders.count,
                       found + TP_PARAMETERS * l, found + size + TP_PARAMETERS * l, poles + l));
    TP_TRY(tp_ref_order_by_argument(ctx, poles, L, s->prec, order));
    for (size_t to = 0; to < size; to++) {
        const size_t row = to / TP_PARAMETERS, p = to % TP_PARAMETERS;
        rows[order[row]] = row;
        arb_set(sorted + to, found + TP_PARAMETERS * order[row] + p);
        arb_set(sorted + size + to, found + size + TP_PARAMETERS * order[row] + p);
        mag_set(scales + to, s->scales + p);
    }
    TP_TRY(tp_ref_put_parameters(ctx, s->plan.signal->acquisition, sorted, L ? scales : NULL, L,
                                 s->prec, result));
    return tp_ref_put_table(ctx, "lines.spread", sorted + size, scales, NULL, L, result);
}

static tp_status put_poles(tp_context *ctx, const survey *s, tp_result *result) {
    const size_t total = s->plan.start[s->plan.orders.count];
    TP_ARBS(ctx, cycles, total);
    TP_ARBS(ctx, damping, total);
    TP_ARBS(ctx, amplitude, total);
    for (size_t j = 0; j < total; j++) {
        tp_ref_cycles(cycles + j, s->z + j, s->prec);
        damping_of(damping + j, s, j);
        acb_abs(amplitude + j, s->A + j, s->prec);
    }
    TP_TRY(tp_ref_put_frequencies(ctx, "poles", cycles, total, s->prec, result));
    TP_TRY(TP_REF_PUT(ctx, result, "poles.damping_per_s", TP_VECTOR(total), .reals = damping,
                      .scale = s->scales + TP_DAMPING));
    return TP_REF_PUT(ctx, result, "poles.amplitude", TP_VECTOR(total), .reals = amplitude,
                      .scale = s->scales + TP_AMPLITUDE);
}

static tp_status survey_init(tp_context *ctx, const tp_signal *signal,
                             const tp_stability_options *options, survey *s) {
    TP_TRY(tp_stability_plan_init(ctx, signal, options, &s->plan));
    const size_t most = s->plan.orders.count * s->plan.orders.last;
    s->prec = tp_ref_pade_precision(ctx, s->plan.orders.last);
    TP_HAVE(s->z = tp_ref_acbs(ctx, most));
    TP_HAVE(s->A = tp_ref_acbs(ctx, most));
    TP_HAVE(s->dt = tp_ref_arbs(ctx, 1));
    TP_HAVE(s->scales = tp_ref_mags(ctx, TP_PARAMETERS));
    tp_ref_setting(s->dt, signal->acquisition, TP_DWELL_S, s->prec);
    TP_ARB(rate);
    arb_inv(rate, s->dt, s->prec);
    arb_get_mag(s->scales + TP_FREQUENCY, rate);
    arb_get_mag(s->scales + TP_DAMPING, rate);
    mag_one(s->scales + TP_PHASE);
    return TP_OK;
}

tp_status tp_ref_stability(tp_context *ctx, const tp_input *input, const void *options,
                           tp_result *result) {
    survey s;
    tp_stability_plan *plan = &s.plan;
    TP_TRY(survey_init(ctx, input->signal, options, &s));
    const size_t count = plan->orders.count;
    for (size_t i = 0; i < count; i++) {
        TP_TRY(tp_progress(ctx, "stability", (double)i / (double)count));
        TP_TRY(add_order(ctx, &s, i));
    }
    for (size_t anchor = plan->start[count - 1]; anchor < plan->start[count]; anchor++) {
        bool stable;
        TP_TRY(follow(ctx, &s, anchor, plan->members + plan->line_count * count, &stable));
        plan->line_count += stable;
    }
    TP_NEW(ctx, size_t, rows, plan->line_count);
    TP_TRY(put_lines(ctx, &s, rows, result));
    TP_TRY(tp_stability_put_members(ctx, plan, rows, result));
    TP_TRY(put_poles(ctx, &s, result));
    return tp_ref_put_grid(ctx, plan->signal, plan->signal->points, s.prec, result);
}
