/* With w = exp(2 pi i splitting dt), D = diag(w^-n) moves each line down by the splitting. A
 * multiplet's lower lines therefore lie in the signal's subspace U and in D U alike. */
#include "fast/multiplets.h"

#include "fast/dense.h"

#include <math.h>

static double angle_of(const tp_fast_pass *pass, size_t class) {
    const tp_line_plan *plan = pass->plan;
    return 2 * M_PI * tp_splitting_hz(plan, &plan->multiplets[class]) * plan->dwell_s *
           pass->stretch;
}

/* out = D^power U */
static void move_down(const tp_fast_subspace *U, double angle, size_t power, double complex *out) {
    for (size_t n = 0; n < U->rows; n++) {
        const double complex turn = cexp(-I * (angle * (double)(power * n)));
        for (size_t k = 0; k < U->rank; k++)
            out[k * U->rows + n] = turn * U->u[k * U->rows + n];
    }
}

/* HTLSPK: the principal vectors of U that are closest to D U. */
static tp_status intersect(tp_context *ctx, tp_fast_pass *pass, size_t class, size_t lower_lines,
                           tp_fast_subspace *W) {
    const tp_fast_subspace *U = &pass->subspace;
    const size_t L = U->rows, K = pass->plan->multiplets[class].rank = U->rank;
    const size_t spare = pass->plan->options->given.intersection == TP_INTERSECTION_PRINTED ? 0 : 2;
    TP_TRY(tp_check_class_rank(ctx, pass->plan, class, K, lower_lines + 1));
    TP_NEW(ctx, double complex, moved, (L * K));
    TP_NEW(ctx, double complex, cosines, (K * (K + 1)));
    move_down(U, angle_of(pass, class), 1, moved);
    tp_fast_multiply(CblasConjTrans, CblasNoTrans, K, K, L, U->u, L, moved, L, cosines);
    TP_TRY(tp_fast_dominant_span(ctx, K, K, cosines, TP_MIN(lower_lines + spare, K), W));
    tp_fast_multiply(CblasNoTrans, CblasNoTrans, L, W->rank, K, U->u, L, W->u, K, moved);
    W->rows = L;
    W->u = moved;
    return TP_OK;
}

/* KNOB: with the poles outside the windows removed, the q vectors closest to all of U, D U, .. */
static tp_status isolate(tp_context *ctx, tp_fast_pass *pass, const tp_fast_model *rough,
                         size_t class, size_t q, tp_fast_subspace *W) {
    const size_t L = pass->H.rows, m = pass->plan->multiplets[class].size;
    TP_NEW(ctx, tp_fast_pole, outside, pass->known + rough->count);
    memcpy(outside, pass->model.poles, pass->known * sizeof *outside);
    size_t count = pass->known, inside = 0;
    double margin = 0;
    for (size_t k = 0; k < rough->count; k++)
        if (tp_in_window(pass->plan, class, carg(rough->poles[k].z) / (2 * M_PI), &margin))
            inside++;
        else
            outside[count++] = rough->poles[k];
    tp_fast_subspace U;
    TP_TRY(tp_fast_deflated_subspace(ctx, &pass->H, outside, count, TP_MAX(inside, m * q), &U));
    TP_TRY(tp_check_class_rank(ctx, pass->plan, class, U.rank, m * q));
    pass->plan->multiplets[class].rank = U.rank;
    TP_NEW(ctx, double complex, stack, (L * (m * U.rank + 1)));
    for (size_t j = 0; j < m; j++)
        move_down(&U, angle_of(pass, class), j, stack + j * U.rank * L);
    return tp_fast_dominant_span(ctx, L, m * U.rank, stack, q, W);
}

/* Averages frequency and damping over the multiplet's first `count` lines, moved to the lowest. */
static void place(tp_fast_pass *pass, const tp_multiplet *m, const tp_fast_model *found,
                  const size_t *pole_of_line, size_t count) {
    const double angle = angle_of(pass, m->class);
    const double complex first = found->poles[pole_of_line[0]].z;
    double complex mean = 0;
    for (size_t i = 1; i < count; i++)
        mean += clog(found->poles[pole_of_line[i]].z * cexp(-I * angle * (double)i) / first) /
                (double)count;
    for (size_t i = 0; i < m->size; i++)
        tp_fast_place(pass, m->lines[i], first * cexp(mean + I * angle * (double)i));
}

static tp_status place_class(tp_context *ctx, tp_fast_pass *pass, const tp_fast_model *rough,
                             size_t class) {
    TP_SCOPE(ctx);
    const tp_line_plan *plan = pass->plan;
    const bool htlspk = plan->options->method == TP_HTLSPK;
    TP_NEW(ctx, size_t, lines, plan->count);
    const size_t count = tp_class_lines(plan, class, htlspk, lines);
    tp_fast_subspace W;
    tp_fast_model found;
    size_t *pole_of_line;
    TP_TRY(htlspk ? intersect(ctx, pass, class, count, &W)
                  : isolate(ctx, pass, rough, class, count, &W));
    TP_TRY(tp_fast_pass_shift(ctx, pass, &W, &found));
    TP_TRY(tp_fast_match(ctx, plan, lines, count, &found, &pole_of_line));
    for (const tp_multiplet *m = plan->multiplets; m < plan->multiplets + plan->multiplet_count;
         m++)
        if (m->class == class) {
            const size_t own = htlspk ? m->size - 1 : 1;
            place(pass, m, &found, pole_of_line, own);
            pole_of_line += own;
        }
    return TP_OK;
}

tp_status tp_fast_place_multiplets(tp_context *ctx, tp_fast_pass *pass) {
    const tp_line_plan *plan = pass->plan;
    tp_fast_model rough = {0};
    if (plan->multiplet_count > 0 && plan->options->method != TP_HTLSPK)
        TP_TRY(tp_fast_pass_shift(ctx, pass, &pass->subspace, &rough));
    for (size_t class = 0; class < plan->multiplet_count; class ++)
        if (plan->multiplets[class].class == class)
            TP_TRY(place_class(ctx, pass, &rough, class));
    return TP_OK;
}
