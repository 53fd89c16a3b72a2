/* HTLSPK and KNOB: known poles, then those that follow from the table, then the rest. */
#include "ref/branch.h"
#include "ref/input.h"
#include "ref/multiplets.h"

/* About what the balls lose from one subspace to the next. Starting with it saves an attempt. */
enum { STAGE_BITS = 48 };

static arb_srcptr initial(const tp_ref_pass *pass, size_t line, tp_parameter parameter) {
    return pass->table.initial + tp_prior_index(line, parameter);
}

/* z = exp((-d + 2 pi i f) dt) */
static void place_known_pole(tp_ref_pass *pass, size_t line) {
    TP_ARB(decay);
    acb_ptr z = tp_ref_place(pass, line);
    tp_ref_turn(z, initial(pass, line, TP_FREQUENCY), pass->dt, pass->prec);
    arb_mul(decay, initial(pass, line, TP_DAMPING), pass->dt, pass->prec);
    arb_exp(decay, decay, pass->prec);
    acb_div_arb(z, z, decay, pass->prec);
}

/* h(t) = c(t) exp(-i (2 pi f t + phi)), split into its two parts. */
static void turn_back(const tp_ref_pass *pass, size_t line, acb_ptr re, acb_ptr im) {
    const tp_ref_hankel *H = &pass->matrix.H;
    TP_ARB(t);
    TP_ACB(phase);
    TP_ACB(h);
    arb_sin_cos(acb_imagref(phase), acb_realref(phase), initial(pass, line, TP_PHASE), pass->prec);
    for (size_t n = 0; n + 1 < H->rows + H->columns; n++) {
        arb_set(t, pass->t0);
        arb_addmul_ui(t, pass->dt, n, pass->prec);
        tp_ref_turn(h, initial(pass, line, TP_FREQUENCY), t, pass->prec);
        acb_mul(h, h, phase, pass->prec);
        acb_conj(h, h);
        acb_mul(h, h, H->c + n, pass->prec);
        acb_set_arb(re + n, acb_realref(h));
        acb_set_arb(im + n, acb_imagref(h));
    }
}

/* Im h holds only the other lines, as 2K - 2 real components. With those projected from the
 * columns of Re h's matrix, its right singular vector is the decay of this line. */
static tp_status place_known_frequency(tp_context *ctx, tp_ref_pass *pass, size_t line,
                                       bool *cancelling) {
    TP_SCOPE(ctx);
    const size_t L = pass->matrix.H.rows, M = pass->matrix.H.columns;
    const size_t others = 2 * (pass->known + acb_mat_ncols(pass->U)) - 2;
    if (acb_mat_ncols(pass->U) == 0)
        return tp_refuse_negative_pole(ctx, &pass->plan, line);
    TP_ACBS(ctx, re, L + M - 1);
    TP_ACBS(ctx, im, L + M - 1);
    turn_back(pass, line, re, im);
    tp_ref_deflation Hi = pass->matrix, Hr_transposed = pass->matrix;
    Hi.H = (tp_ref_hankel){.rows = L, .columns = M, .c = im};
    Hr_transposed.H = (tp_ref_hankel){.rows = M, .columns = L, .c = re};
    acb_mat_struct *rest, *own;
    tp_ref_model found;
    bool positive = false;
    TP_ARB(zero);
    TP_TRY(tp_ref_deflated_subspace(ctx, &Hi, NULL, 0, others, pass->prec, &rest));
    TP_TRY(tp_ref_projected_subspace(ctx, &Hr_transposed, rest, 1, pass->prec, &own));
    TP_TRY(tp_ref_pass_shift(ctx, pass, own, &found));
    if (found.count > 0)
        TP_TRY(tp_ref_less(ctx, zero, acb_realref(found.z), "the sign of a real pole", &positive));
    if (!positive)
        return tp_refuse_negative_pole(ctx, &pass->plan, line);
    *cancelling |= (size_t)acb_mat_ncols(rest) < others;
    acb_ptr z = tp_ref_place(pass, line);
    tp_ref_turn(z, initial(pass, line, TP_FREQUENCY), pass->dt, pass->prec);
    acb_mul_arb(z, z, acb_realref(found.z), pass->prec);
    return TP_OK;
}

static tp_status place_free_poles(tp_context *ctx, tp_ref_pass *pass) {
    const tp_line_plan *plan = &pass->plan;
    const size_t first = pass->count, K = pass->known + acb_mat_ncols(pass->U);
    acb_mat_struct *U = pass->U;
    tp_ref_model found;
    if (first > pass->known)
        TP_TRY(tp_ref_deflated_subspace(ctx, &pass->matrix, pass->z, first,
                                        K > first ? K - first : 0, pass->prec, &U));
    TP_TRY(tp_ref_pass_shift(ctx, pass, U, &found));
    for (size_t k = 0; k < found.count; k++)
        acb_set(tp_ref_place(pass, TP_NO_LINE), found.z + k);

    TP_NEW(ctx, size_t, lines, plan->count);
    size_t count = 0, *pole_of_line;
    bool matters = false;
    for (size_t k = 0; k < plan->count; k++)
        if (plan->lines[k].role == TP_FREE_POLE) {
            lines[count++] = k;
            matters |= plan->lines[k].phased || plan->lines[k].in_ratio;
        }
    TP_TRY(tp_ref_match(ctx, plan, lines, count, &found, matters, &pole_of_line));
    while (count-- > 0)
        if (pole_of_line[count] != TP_NO_LINE)
            pass->labels[first + pole_of_line[count]] = lines[count];
    return TP_OK;
}

/* ratio exp(i phase) z^(t0/dt): the amplitude at the first sample, for a coefficient of 1. */
static void weight_of(acb_t weight, const tp_ref_pass *pass, size_t line, const acb_t z) {
    const slong prec = pass->prec;
    const bool phased = pass->plan.lines[line].phased;
    TP_ARB(delay);
    arb_div(delay, pass->t0, pass->dt, prec);
    acb_abs(acb_realref(weight), z, prec);
    arb_log(acb_realref(weight), acb_realref(weight), prec);
    tp_ref_argument(acb_imagref(weight), z, prec);
    acb_mul_arb(weight, weight, delay, prec);
    arb_add(acb_imagref(weight), acb_imagref(weight),
            (phased ? pass->table.initial : pass->table.offset) + tp_prior_index(line, TP_PHASE),
            prec);
    acb_exp(weight, weight, prec);
    acb_mul_arb(weight, weight, pass->table.scale + tp_prior_index(line, TP_AMPLITUDE), prec);
}

/* g = T x, with a real unknown for each group of known phase and two for each other. */
static tp_status fit_amplitudes(tp_context *ctx, const tp_ref_pass *pass, const size_t *labels,
                                tp_ref_model *model) {
    const size_t K = model->count;
    TP_NEW(ctx, tp_planned_line, lines, K);
    TP_NEW(ctx, size_t, column, K);
    size_t unknowns = 0;
    for (size_t k = 0; k < K; k++) {
        lines[k] = labels[k] == TP_NO_LINE ? (tp_planned_line){.leader = pass->plan.count + k}
                                           : pass->plan.lines[labels[k]];
        column[k] = unknowns;
        for (size_t j = 0; j < k; j++)
            column[k] = lines[j].leader == lines[k].leader ? column[j] : column[k];
        if (column[k] == unknowns)
            unknowns += lines[k].phased ? 1 : 2;
    }
    TP_ACB_MAT(T, K, unknowns);
    for (size_t k = 0; k < K; k++) {
        acb_ptr weight = acb_mat_entry(T, k, column[k]);
        acb_one(weight);
        if (lines[k].phased || lines[k].in_ratio)
            weight_of(weight, pass, labels[k], model->z + k);
        if (!lines[k].phased)
            acb_mul_onei(weight + 1, weight);
    }
    return tp_ref_fit_tied_amplitudes(ctx, pass->matrix.H.signal, T, pass->prec, model);
}

/* Subspaces that are found one from another, after the first. */
static slong later_stages(const tp_line_plan *plan) {
    if (plan->multiplet_count > 0)
        return plan->options->method == TP_HTLSPK ? 2 : 3;
    for (size_t k = 0; k < plan->count; k++)
        if (plan->lines[k].role == TP_KNOWN_FREQUENCY)
            return 2;
    return plan->placed > 0;
}

static tp_status start(tp_context *ctx, const tp_input *input, const tp_plan_options *options,
                       tp_ref_pass *pass) {
    const tp_signal *signal = input->signal;
    const size_t L = options->given.rows, K = options->given.order;
    TP_ARBS(ctx, numbers, 3);
    *pass = (tp_ref_pass){.dt = numbers, .t0 = numbers + 1};
    TP_HAVE(pass->z = tp_ref_acbs(ctx, K));
    TP_SCRATCH(ctx, pass->labels, K);
    TP_TRY(tp_plan_lines(ctx, input, options, &pass->plan));
    const slong prec = pass->prec = tp_ref_precision(ctx) + STAGE_BITS * later_stages(&pass->plan);
    TP_TRY(tp_ref_prior_resolve(ctx, input->prior, signal->acquisition, prec, &pass->table));
    TP_TRY(tp_ref_hankel_init(ctx, signal, 0, L, signal->points - L + 1, prec, &pass->matrix.H));
    tp_ref_setting(pass->dt, signal->acquisition, TP_DWELL_S, prec);
    tp_ref_setting(pass->t0, signal->acquisition, TP_BEGIN_TIME_S, prec);
    TP_ARB(rcond2);
    tp_ref_option(rcond2, pass->matrix.rcond = options->given.rcond, prec);
    arb_sqr(rcond2, rcond2, prec);
    tp_ref_hankel_norm2(numbers + 2, &pass->matrix.H, prec);
    arb_mul(numbers + 2, numbers + 2, rcond2, prec);
    pass->matrix.floor2 = numbers + 2;
    return TP_OK;
}

static tp_status finish(tp_context *ctx, const tp_ref_pass *pass, tp_result *result) {
    const tp_htls_options *options = &pass->plan.options->given;
    const tp_signal *signal = pass->matrix.H.signal;
    const size_t K = pass->count;
    if (K == 0)
        return TP_FAIL(ctx, TP_SINGULAR, "no singular value is above --rcond");
    tp_ref_model model;
    TP_NEW(ctx, size_t, order, K);
    TP_NEW(ctx, size_t, labels, K);
    TP_TRY(tp_ref_model_init(ctx, K, &model));
    TP_TRY(tp_ref_order_by_argument(ctx, pass->z, K, pass->prec, order));
    for (size_t k = 0; k < K; k++) {
        acb_set(model.z + k, pass->z + order[k]);
        labels[k] = pass->labels[order[k]];
    }
    model.plan = &pass->plan;
    model.labels = labels;
    TP_TRY(fit_amplitudes(ctx, pass, labels, &model));
    TP_TRY(tp_ref_put_lines(ctx, signal, &model, options->sigma, options->bounds == TP_ON,
                            pass->prec, result));
    TP_TRY(tp_put_plan(ctx, &pass->plan, labels, K, result));
    return tp_ref_put_residual(ctx, signal, &model, pass->prec, result);
}

tp_status tp_ref_htlspk(tp_context *ctx, const tp_input *input, const void *untyped,
                        tp_result *result) {
    const tp_plan_options *options = untyped;
    tp_ref_pass pass;
    bool cancelling = false;
    TP_TRY(start(ctx, input, options, &pass));
    for (size_t k = 0; k < pass.plan.count; k++)
        if (pass.plan.lines[k].role == TP_KNOWN_POLE)
            place_known_pole(&pass, k);
    pass.known = pass.count;
    TP_TRY(tp_ref_deflated_subspace(ctx, &pass.matrix, pass.z, pass.known,
                                    options->given.order - pass.known, pass.prec, &pass.U));
    for (size_t k = 0; k < pass.plan.count; k++)
        if (pass.plan.lines[k].role == TP_KNOWN_FREQUENCY)
            TP_TRY(place_known_frequency(ctx, &pass, k, &cancelling));
    TP_TRY(tp_ref_place_multiplets(ctx, &pass));
    TP_TRY(place_free_poles(ctx, &pass));
    TP_TRY(finish(ctx, &pass, result));
    return cancelling ? tp_warn_of_cancelling(ctx, result) : TP_OK;
}
