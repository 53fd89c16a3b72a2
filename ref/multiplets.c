/* With w = exp(2 pi i splitting dt), D = diag(w^-n) moves each line down by the splitting. A
 * multiplet's lower lines therefore lie in the signal's subspace U and in D U alike. */
#include "ref/multiplets.h"

#include <math.h>

static void power_of_w(acb_t result, const tp_ref_pass *pass, size_t class, slong power) {
    const size_t *lines = pass->plan.multiplets[class].lines;
    TP_ARB(f);
    arb_sub(f, pass->table.offset + tp_prior_index(lines[1], TP_FREQUENCY),
            pass->table.offset + tp_prior_index(lines[0], TP_FREQUENCY), pass->prec);
    arb_mul_si(f, f, power, pass->prec);
    tp_ref_turn(result, f, pass->dt, pass->prec);
}

/* Writes D^power U into the columns of `out` from `first` on. */
static void move_down(const tp_ref_pass *pass, size_t class, const acb_mat_t U, slong power,
                      acb_mat_t out, slong first) {
    TP_ACB(turn);
    for (slong n = 0; n < acb_mat_nrows(U); n++) {
        power_of_w(turn, pass, class, -power * n);
        _acb_vec_scalar_mul(acb_mat_entry(out, n, first), acb_mat_entry(U, n, 0), acb_mat_ncols(U),
                            turn, pass->prec);
    }
}

/* HTLSPK: W = U P, with P the dominant left singular vectors of U^H D U. */
static tp_status intersect(tp_context *ctx, tp_ref_pass *pass, size_t class, size_t s,
                           acb_mat_struct **W) {
    const size_t L = acb_mat_nrows(pass->U), K = acb_mat_ncols(pass->U);
    const bool printed = pass->plan.options->given.intersection == TP_INTERSECTION_PRINTED;
    const size_t kept = TP_MIN(printed ? s : s + 2, K);
    TP_TRY(tp_check_class_rank(ctx, &pass->plan, class, K, s + 1));
    pass->plan.multiplets[class].rank = K;
    if (kept == K) {
        *W = pass->U;
        return TP_OK;
    }
    TP_HAVE(*W = tp_ref_matrix(ctx, L, kept));
    TP_ACB_MAT(DU, L, K);
    TP_ACB_MAT(cosines, K, K);
    TP_ACB_MAT(P, K, kept);
    move_down(pass, class, pass->U, 1, DU, 0);
    tp_ref_adjoint_mul(cosines, pass->U, DU, pass->prec);
    TP_TRY(tp_ref_dominant_span(ctx, cosines, pass->prec, P));
    acb_mat_mul(*W, pass->U, P, pass->prec);
    return TP_OK;
}

/* KNOB: W spans the q dominant left singular vectors of [U, D U, .., D^(m - 1) U], where U is the
 * subspace that the poles outside the windows leave. */
static tp_status isolate(tp_context *ctx, tp_ref_pass *pass, const tp_ref_model *rough,
                         size_t class, size_t q, acb_mat_struct **W) {
    const size_t L = pass->matrix.H.rows, m = pass->plan.multiplets[class].size;
    TP_ACBS(ctx, outside, pass->known + rough->count);
    _acb_vec_set(outside, pass->z, pass->known);
    size_t count = pass->known, inside = 0;
    double *turns, needed, margin = INFINITY;
    TP_TRY(tp_ref_angles(ctx, rough, &turns, &needed));
    for (size_t k = 0; k < rough->count; k++)
        if (tp_in_window(&pass->plan, class, turns[k], &margin))
            inside++;
        else
            acb_set(outside + count++, rough->z + k);
    if (!(margin > needed))
        return TP_RETRY(ctx, "decide whether a pole lies in a window: change --window-hz");
    acb_mat_struct *U;
    TP_TRY(tp_ref_deflated_subspace(ctx, &pass->matrix, outside, count, TP_MAX(inside, m * q),
                                    pass->prec, &U));
    const size_t r = pass->plan.multiplets[class].rank = acb_mat_ncols(U);
    TP_TRY(tp_check_class_rank(ctx, &pass->plan, class, r, m * q));
    TP_ACB_MAT(stack, L, m * r);
    for (size_t j = 0; j < m; j++)
        move_down(pass, class, U, j, stack, j * r);
    TP_HAVE(*W = tp_ref_matrix(ctx, L, q));
    return tp_ref_dominant_span(ctx, stack, pass->prec, *W);
}

/* The lowest pole is the geometric mean of z_i w^-i over the `count` that were found. */
static void place(tp_ref_pass *pass, const tp_multiplet *m, acb_srcptr z,
                  const size_t *pole_of_line, size_t count) {
    const slong prec = pass->prec;
    TP_ACB(lowest);
    TP_ACB(x);
    for (size_t i = 1; i < count; i++) {
        power_of_w(x, pass, m->class, -(slong)i);
        acb_mul(x, x, z + pole_of_line[i], prec);
        acb_div(x, x, z + pole_of_line[0], prec);
        acb_log(x, x, prec);
        acb_add(lowest, lowest, x, prec);
    }
    acb_div_ui(lowest, lowest, count, prec);
    acb_exp(lowest, lowest, prec);
    acb_mul(lowest, lowest, z + pole_of_line[0], prec);
    for (size_t i = 0; i < m->size; i++) {
        power_of_w(x, pass, m->class, i);
        acb_mul(tp_ref_place(pass, m->lines[i]), lowest, x, prec);
    }
}

static tp_status place_class(tp_context *ctx, tp_ref_pass *pass, const tp_ref_model *rough,
                             size_t class) {
    TP_SCOPE(ctx);
    const tp_line_plan *plan = &pass->plan;
    const bool knob = plan->options->method != TP_HTLSPK;
    TP_NEW(ctx, size_t, lines, plan->count);
    const size_t count = tp_class_lines(plan, class, !knob, lines);
    acb_mat_struct *W;
    tp_ref_model found;
    size_t *poles;
    if (knob)
        TP_TRY(isolate(ctx, pass, rough, class, count, &W));
    else
        TP_TRY(intersect(ctx, pass, class, count, &W));
    TP_TRY(tp_ref_pass_shift(ctx, pass, W, &found));
    TP_TRY(tp_ref_match(ctx, plan, lines, count, &found, true, &poles));
    for (size_t i = class; i < plan->multiplet_count; i++) {
        const tp_multiplet *m = &plan->multiplets[i];
        if (m->class != class)
            continue;
        place(pass, m, found.z, poles, knob ? 1 : m->size - 1);
        poles += knob ? 1 : m->size - 1;
    }
    return TP_OK;
}

tp_status tp_ref_place_multiplets(tp_context *ctx, tp_ref_pass *pass) {
    tp_ref_model rough = {0};
    if (pass->plan.multiplet_count > 0 && pass->plan.options->method != TP_HTLSPK)
        TP_TRY(tp_ref_pass_shift(ctx, pass, pass->U, &rough));
    for (size_t class = 0; class < pass->plan.multiplet_count; class ++)
        if (pass->plan.multiplets[class].class == class)
            TP_TRY(place_class(ctx, pass, &rough, class));
    return TP_OK;
}
