/* HTLSPK and KNOB. Each stage feeds the next, so errors are estimated by running all of them again
 * on input that is disturbed by rounding. */
#include "fast/accuracy.h"
#include "fast/branch.h"
#include "fast/multiplets.h"

#include <math.h>

enum { REPEATS = 2 };

/* Two repeats may both fall short of the typical error, but seldom by this factor. */
static const double SAFETY = 8;

static double table_value(const tp_fast_pass *pass, size_t line, tp_parameter parameter) {
    return tp_planned(pass->plan, line, parameter)->initial * pass->stretch;
}

/* Turned back by its frequency and phase, the line is real. The imaginary part then holds only the
 * other lines, and projecting them from the real part leaves this one. */
static tp_status place_known_frequency(tp_context *ctx, tp_fast_pass *pass, size_t line) {
    TP_SCOPE(ctx);
    const size_t N = pass->samples.points, others = 2 * (pass->known + pass->subspace.rank) - 2;
    const double dt = pass->plan->dwell_s, omega = 2 * M_PI * table_value(pass, line, TP_FREQUENCY);
    const double t0 = tp_acquisition_get(pass->samples.signal->acquisition, TP_BEGIN_TIME_S);
    if (pass->subspace.rank == 0)
        return tp_refuse_negative_pole(ctx, pass->plan, line);
    TP_NEW(ctx, double complex, re, N);
    TP_NEW(ctx, double complex, im, N);
    for (size_t n = 0; n < N; n++) {
        const double phase = omega * (t0 + (double)n * dt) + table_value(pass, line, TP_PHASE);
        const double complex h = pass->samples.c[n] * cexp(-I * phase);
        re[n] = creal(h);
        im[n] = cimag(h);
    }
    tp_fast_deflation Hi = pass->H, Hr = pass->H;
    Hi.c = im;
    Hr.c = re;
    Hr.rows = Hi.columns; /* transposed, for its right singular vector */
    Hr.columns = Hi.rows;
    tp_fast_subspace rest, own;
    tp_fast_model found;
    TP_TRY(tp_fast_projected_subspace(ctx, &Hi, NULL, 0, others, &rest));
    TP_TRY(tp_fast_projected_subspace(ctx, &Hr, rest.u, rest.rank, 1, &own));
    TP_TRY(tp_fast_pass_shift(ctx, pass, &own, &found));
    if (found.count == 0 || !(creal(found.poles[0].z) > 0))
        return tp_refuse_negative_pole(ctx, pass->plan, line);
    pass->cancelling |= rest.rank < others;
    tp_fast_place(pass, line, creal(found.poles[0].z) * cexp(I * omega * dt));
    return TP_OK;
}

static tp_status place_free_poles(tp_context *ctx, tp_fast_pass *pass) {
    const tp_line_plan *plan = pass->plan;
    const size_t placed = pass->model.count, order = pass->known + pass->subspace.rank;
    tp_fast_subspace U = pass->subspace;
    tp_fast_model found;
    if (placed > pass->known)
        TP_TRY(tp_fast_deflated_subspace(ctx, &pass->H, pass->model.poles, placed,
                                         TP_MAX(order, placed) - placed, &U));
    TP_TRY(tp_fast_pass_shift(ctx, pass, &U, &found));
    TP_NEW(ctx, size_t, lines, plan->count);
    size_t count = 0, *pole_of_line;
    for (size_t k = 0; k < plan->count; k++)
        if (plan->lines[k].role == TP_FREE_POLE)
            lines[count++] = k;
    TP_TRY(tp_fast_match(ctx, plan, lines, count, &found, &pole_of_line));
    for (size_t k = 0; k < found.count; k++)
        tp_fast_place(pass, TP_NO_LINE, found.poles[k].z);
    for (size_t i = 0; i < count; i++)
        if (pole_of_line[i] != TP_NO_LINE)
            pass->model.poles[placed + pole_of_line[i]].label = lines[i];
    return TP_OK;
}

static tp_status fit_amplitudes(tp_context *ctx, tp_fast_pass *pass) {
    const tp_line_plan *plan = pass->plan;
    TP_NEW(ctx, tp_fast_tie, ties, pass->model.count);
    for (size_t k = 0; k < pass->model.count; k++) {
        const size_t label = pass->model.poles[k].label;
        ties[k] = (tp_fast_tie){.group = plan->count + k, .weight = 1};
        if (label == TP_NO_LINE)
            continue;
        const tp_planned_line *line = &plan->lines[label];
        const tp_prior_value *phase = tp_planned(plan, label, TP_PHASE);
        ties[k] = (tp_fast_tie){line->leader, line->phased,
                                tp_planned(plan, label, TP_AMPLITUDE)->scale *
                                    cexp(I * (line->phased ? phase->initial : phase->offset))};
    }
    return tp_fast_fit_tied_amplitudes(ctx, &pass->samples, ties, &pass->model);
}

/* `result`, unless NULL, gets the engine's report on the first subspace. */
static tp_status run_pass(tp_context *ctx, tp_fast_pass *pass, tp_result *result) {
    const tp_line_plan *plan = pass->plan;
    const tp_htls_options *options = &plan->options->given;
    const size_t L = options->rows, M = pass->samples.points - L + 1;
    TP_SCRATCH(ctx, pass->model.poles, options->order);
    TP_SCOPE(ctx);
    pass->H =
        (tp_fast_deflation){pass->samples.c,
                            L,
                            M,
                            options->rcond,
                            options->rcond * sqrt(tp_fast_hankel_norm2(pass->samples.c, L, M)),
                            options->engine};
    for (size_t k = 0; k < plan->count; k++)
        if (plan->lines[k].role == TP_KNOWN_POLE)
            tp_fast_place(pass, k,
                          cexp(plan->dwell_s * (2 * M_PI * I * table_value(pass, k, TP_FREQUENCY) -
                                                table_value(pass, k, TP_DAMPING))));
    pass->known = pass->model.count;
    TP_TRY(tp_fast_deflated_subspace(ctx, &pass->H, pass->model.poles, pass->known,
                                     options->order - pass->known, &pass->subspace));
    if (result && options->order > pass->known)
        TP_TRY(tp_fast_put_engine(ctx, &pass->subspace, pass->samples.scale, result));
    for (size_t k = 0; k < plan->count; k++)
        if (plan->lines[k].role == TP_KNOWN_FREQUENCY)
            TP_TRY(place_known_frequency(ctx, pass, k));
    TP_TRY(tp_fast_place_multiplets(ctx, pass));
    TP_TRY(place_free_poles(ctx, pass));
    if (pass->model.count == 0)
        return TP_FAIL(ctx, TP_SINGULAR, "no singular value is above --rcond");
    return fit_amplitudes(ctx, pass);
}

/* Each pole is at least as uncertain as its distance from the nearest of the other pass. */
static void widen_errors(tp_fast_model *model, const tp_fast_model *other) {
    for (tp_fast_pole *pole = model->poles; pole < model->poles + model->count; pole++) {
        double z_error = INFINITY, g_error = INFINITY;
        for (size_t k = 0; other->count == model->count && k < other->count; k++)
            if (cabs(other->poles[k].z - pole->z) < z_error) {
                z_error = cabs(other->poles[k].z - pole->z);
                g_error = cabs(other->poles[k].g - pole->g) + TP_FAST_ROUNDING * cabs(pole->g);
            }
        pole->z_error = tp_fast_worse(pole->z_error, SAFETY * z_error);
        pole->g_error = tp_fast_worse(pole->g_error, SAFETY * g_error);
    }
}

static tp_status repeat_pass(tp_context *ctx, size_t probe, tp_fast_pass *pass) {
    TP_SCOPE(ctx);
    const size_t N = pass->samples.points;
    tp_line_plan plan = *pass->plan;
    TP_SCRATCH(ctx, plan.multiplets, plan.multiplet_count);
    memcpy(plan.multiplets, pass->plan->multiplets, plan.multiplet_count * sizeof *plan.multiplets);
    tp_fast_pass again = {&plan, pass->samples, 1 + (probe % 2 ? -2 : 2) * DBL_EPSILON};
    TP_SCRATCH(ctx, again.samples.c, N);
    memcpy(again.samples.c, pass->samples.c, N * sizeof *again.samples.c);
    tp_fast_add_probe(probe, TP_FAST_ROUNDING * pass->samples.largest, N, again.samples.c);
    const tp_status status = run_pass(ctx, &again, NULL);
    if (status != TP_OK && status != TP_SINGULAR)
        return status;
    widen_errors(&pass->model, status == TP_OK ? &again.model : &(tp_fast_model){0});
    return TP_OK;
}

tp_status tp_fast_htlspk(tp_context *ctx, const tp_input *input, const void *untyped,
                         tp_result *result) {
    const tp_htls_options *options = untyped;
    tp_line_plan plan;
    tp_fast_pass pass = {.plan = &plan, .stretch = 1};
    TP_TRY(tp_plan_lines(ctx, input, untyped, &plan));
    TP_TRY(tp_fast_load(ctx, input->signal, &pass.samples));
    TP_TRY(run_pass(ctx, &pass, result));
    for (size_t probe = 0; probe < REPEATS; probe++)
        TP_TRY(repeat_pass(ctx, probe, &pass));

    pass.model.plan = &plan;
    TP_TRY(tp_fast_put_lines(ctx, &pass.samples, &pass.model, options->sigma,
                             options->bounds == TP_ON, result));
    TP_NEW(ctx, size_t, labels, pass.model.count);
    for (size_t k = 0; k < pass.model.count; k++)
        labels[k] = pass.model.poles[k].label;
    TP_TRY(tp_put_plan(ctx, &plan, labels, pass.model.count, result));
    if (pass.cancelling)
        TP_TRY(tp_warn_of_cancelling(ctx, result));
    return tp_result_put_number(ctx, result, "residual_norm", TP_REAL,
                                pass.model.residual_norm * pass.samples.scale);
}
