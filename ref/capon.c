/* The search runs on the centres of balls. Each minimum that it reaches is then enclosed: if the
 * cost's least curvature is at least mu on a disc, and its slope at the centre is g, then the disc
 * holds one minimum, within g/mu of the centre, provided that is inside. */
#include "core/methods/capon.h"

#include "core/checks.h"
#include "ref/branch.h"
#include "ref/capon_cost.h"
#include "ref/input.h"
#include "ref/poles.h"

static double centre_of(const arb_t x) { return arf_get_d(arb_midref(x), ARF_RND_NEAR); }

/* M |z|, for the decisions of the search. */
static double in_taps(const tp_ref_filter *filter, const acb_t z) {
    TP_ARB(size);
    acb_abs(size, z, 64);
    return (double)filter->snapshots.M * centre_of(size);
}

static void least_curvature(arb_t mu, acb_srcptr f, slong prec) {
    acb_abs(mu, f + TP_JET_TWIST, prec);
    arb_sub(mu, acb_realref(f + TP_JET_BEND), mu, prec);
}

/* Solves slope + twist step + bend conj(step) = 0. Where the cost is not convex, which is
 * returned, its bend is raised to 2 |twist| + |bend|. */
static bool newton_step(acb_t step, acb_srcptr f, slong prec) {
    TP_ARB(bend);
    TP_ARB(twist);
    TP_ACB(slope);
    least_curvature(bend, f, prec);
    const bool convex = arf_sgn(arb_midref(bend)) > 0;
    acb_abs(twist, f + TP_JET_TWIST, prec);
    arb_abs(bend, acb_realref(f + TP_JET_BEND));
    arb_addmul_ui(bend, twist, convex ? 0 : 2, prec);
    acb_conj(step, f + TP_JET_TWIST);
    acb_mul(step, step, f + TP_JET_SLOPE, prec);
    acb_conj(slope, f + TP_JET_SLOPE);
    acb_submul_arb(step, slope, bend, prec);
    arb_sqr(bend, bend, prec);
    arb_submul(bend, twist, twist, prec);
    acb_div_arb(step, step, bend, prec);
    acb_get_mid(step, step);
    return convex;
}

static void advance(acb_t result, const acb_t u, const acb_t step, slong prec) {
    acb_add(result, u, step, prec);
    acb_get_mid(result, result);
}

/* Moves u and its cost f along the step, halved as often as needed. */
static tp_status go_down(tp_context *ctx, const tp_ref_filter *filter, bool apes, acb_t step,
                         acb_t u, acb_ptr f, bool *moved) {
    TP_ACBS(ctx, next, TP_JET);
    TP_ACB(there);
    *moved = false;
    for (int halvings = 0; !*moved && halvings <= TP_CAPON_HALVINGS; halvings++) {
        advance(there, u, step, filter->prec);
        TP_TRY(tp_ref_filter_cost(ctx, filter, there, apes, next, NULL));
        if (acb_rel_accuracy_bits(next + TP_JET_VALUE) < 64)
            return TP_RETRY(ctx, "compare the costs in the search for a peak");
        *moved = arf_cmp(arb_midref(acb_realref(next)), arb_midref(acb_realref(f))) < 0;
        acb_mul_2exp_si(step, step, -1);
    }
    acb_swap(u, there);
    _acb_vec_set(f, next, TP_JET);
    return TP_OK;
}

static tp_status descend(tp_context *ctx, const tp_ref_filter *filter, bool apes, acb_t u,
                         bool *arrived) {
    TP_SCOPE(ctx);
    TP_ACBS(ctx, f, TP_JET);
    TP_ACB(step);
    TP_ARB(excess);
    TP_TRY(tp_ref_filter_cost(ctx, filter, u, apes, f, NULL));
    bool going = true;
    *arrived = false;
    for (int i = 0; going && i < TP_CAPON_STEPS; i++) {
        const bool convex = newton_step(step, f, filter->prec);
        const double length = in_taps(filter, step);
        if ((*arrived = convex && length < TP_CAPON_ARRIVED)) {
            advance(u, u, step, filter->prec);
            break;
        }
        arb_set_d(excess, TP_MAX(length, 1));
        acb_div_arb(step, step, excess, filter->prec);
        TP_TRY(go_down(ctx, filter, apes, step, u, f, &going));
        const double place = (double)filter->snapshots.M * centre_of(acb_realref(u));
        going &= place >= TP_CAPON_LEFT && place <= TP_CAPON_RIGHT;
    }
    return TP_OK;
}

/* 2 |slope| over the least curvature in `around`; infinite unless that is positive. */
static void reach(mag_t radius, acb_srcptr f, acb_srcptr around, slong prec) {
    TP_ARB(mu);
    TP_MAG(least);
    least_curvature(mu, around, prec);
    arb_get_mag_lower_nonnegative(least, mu);
    acb_get_mag(radius, f + TP_JET_SLOPE);
    mag_div(radius, radius, least);
    mag_mul_2exp_si(radius, radius, 1);
}

/* Widens u, which has arrived, to hold the minimum. */
static tp_status enclose(tp_context *ctx, const tp_ref_filter *filter, bool apes, acb_t u,
                         acb_t amplitude) {
    const slong prec = filter->prec;
    TP_SCOPE(ctx);
    TP_ACBS(ctx, f, TP_JET);
    TP_ACBS(ctx, around, TP_JET);
    TP_ACB(step);
    TP_MAG(radius);
    TP_MAG(needed);
    for (slong bits = 8;; bits *= 2) {
        TP_TRY(tp_ref_filter_cost(ctx, filter, u, apes, f, NULL));
        if (bits > prec || acb_contains_zero(f + TP_JET_SLOPE))
            break;
        newton_step(step, f, prec);
        advance(u, u, step, prec);
    }
    reach(radius, f, f, prec);
    mag_mul_2exp_si(radius, radius, 1);
    acb_add_error_mag(u, radius);
    TP_TRY(tp_ref_filter_cost(ctx, filter, u, apes, around, amplitude));
    reach(needed, f, around, prec);
    if (!mag_is_finite(needed) || mag_cmp(needed, radius) > 0)
        return TP_RETRY(ctx, "enclose a peak");
    return apes ? TP_OK : tp_ref_filter_cost(ctx, filter, u, true, around, amplitude);
}

/* One row of Capon's cost on the grid, from the sums along the diagonals of P = R^-1. */
static tp_status cost_row(tp_context *ctx, const acb_mat_t P, size_t row, slong prec,
                          double *cost) {
    const slong M = acb_mat_nrows(P), columns = TP_CAPON_COLUMNS_PER_TAP * M;
    TP_SCOPE(ctx);
    TP_ACBS(ctx, decay, 2 * M);
    TP_ACBS(ctx, terms, columns);
    TP_ACBS(ctx, values, columns);
    TP_ACB(x);
    TP_ARB(divisor);
    acb_set_d(x, -tp_capon_row(row));
    acb_div_si(x, x, M, prec);
    tp_ref_exponentials(decay, x, 2 * M, prec);
    for (slong m = 0; m < M; m++)
        for (slong l = 0; l < M; l++)
            acb_addmul(terms + (m - l + columns) % columns, acb_mat_entry(P, m, l), decay + m + l,
                       prec);
    acb_dft(values, terms, columns, prec);
    acb_mat_trace(x, P, prec);
    tp_ref_norm2(divisor, decay, M, prec);
    arb_mul(divisor, divisor, acb_realref(x), prec);
    arb_div_si(divisor, divisor, M, prec);
    for (slong k = 0; k < columns; k++) {
        acb_div_arb(x, values + k, divisor, prec);
        cost[k] = centre_of(acb_realref(x));
    }
    return TP_OK;
}

static tp_status find_starts(tp_context *ctx, const tp_ref_filter *filter, tp_capon_start **starts,
                             size_t *count) {
    const size_t M = filter->snapshots.M, columns = TP_CAPON_COLUMNS_PER_TAP * M;
    TP_NEW(ctx, double, cost, (TP_CAPON_ROWS * columns));
    TP_ACB_MAT(P, M, M);
    tp_ref_adjoint_mul(P, filter->W, filter->W, filter->prec);
    for (size_t i = 0; i < TP_CAPON_ROWS; i++)
        TP_TRY(cost_row(ctx, P, i, filter->prec, cost + i * columns));
    return tp_capon_starts(ctx, cost, columns, starts, count);
}

static tp_status follow(tp_context *ctx, const tp_ref_filter *filter, tp_capon_start start,
                        bool apes, tp_ref_model *found) {
    const slong M = (slong)filter->snapshots.M, prec = filter->prec;
    TP_ACB(u);
    TP_ACB(gap);
    arb_set_d(acb_realref(u), -tp_capon_row(start.row));
    arb_const_pi(acb_imagref(u), prec);
    arb_mul_ui(acb_imagref(u), acb_imagref(u), 2 * start.column, prec);
    arb_div_ui(acb_imagref(u), acb_imagref(u), TP_CAPON_COLUMNS_PER_TAP, prec);
    acb_div_si(u, u, M, prec);
    acb_get_mid(u, u);
    bool arrived;
    TP_TRY(descend(ctx, filter, false, u, &arrived));
    if (arrived && apes)
        TP_TRY(descend(ctx, filter, true, u, &arrived));
    acb_ptr z = found->z + found->count;
    acb_exp(z, u, prec);
    for (size_t k = 0; arrived && k < found->count; k++) {
        acb_div(gap, found->z + k, z, prec);
        acb_sub_ui(gap, gap, 1, prec);
        arrived = in_taps(filter, gap) >= TP_CAPON_SAME;
    }
    if (!arrived)
        return TP_OK;
    TP_TRY(enclose(ctx, filter, apes, u, found->g + found->count++));
    acb_exp(z, u, prec);
    return TP_OK;
}

static tp_status sort_poles(tp_context *ctx, const tp_ref_model *found, slong prec,
                            tp_ref_model *model) {
    TP_NEW(ctx, size_t, order, found->count);
    TP_TRY(tp_ref_order_by_argument(ctx, found->z, found->count, prec, order));
    TP_TRY(tp_ref_model_init(ctx, found->count, model));
    for (size_t k = 0; k < found->count; k++) {
        acb_set(model->z + k, found->z + order[k]);
        acb_set(model->g + k, found->g + order[k]);
        tp_ref_largest(model->g_scale + k, found->g, found->count);
    }
    return TP_OK;
}

tp_status tp_ref_capon(tp_context *ctx, const tp_input *input, const void *untyped,
                       tp_result *result) {
    const tp_capon_options *options = untyped;
    const size_t M = options->filter_length, N = tp_acquired_points(input->signal) - M + 1;
    /* The width of the pole's ball is magnified once more in the amplitude. */
    const slong prec = tp_ref_expect_loss(ctx, 64);
    const tp_ref_filter filter = {
        {tp_ref_samples(ctx, input->signal, 0, tp_ref_whitening_precision(M, prec)), 1, 0, M, N,
         options->loading, tp_default_rcond(ctx, input->signal, M, N)},
        tp_ref_matrix(ctx, M, M),
        prec};
    TP_HAVE(filter.snapshots.x && filter.W);
    TP_ARB(beta);
    TP_TRY(tp_ref_whiten(ctx, &filter.snapshots, beta, prec, filter.W));

    tp_capon_start *starts;
    size_t count;
    tp_ref_model found, model;
    TP_TRY(find_starts(ctx, &filter, &starts, &count));
    TP_TRY(tp_ref_model_init(ctx, count, &found));
    found.count = 0;
    for (size_t i = 0; i < count && (!options->order || found.count < options->order); i++) {
        TP_TRY(tp_progress(ctx, "peaks", (double)i / (double)count));
        TP_TRY(follow(ctx, &filter, starts[i], options->apes, &found));
    }
    TP_TRY(sort_poles(ctx, &found, prec, &model));
    return tp_ref_put_lines(ctx, input->signal, &model, options->sigma, options->bounds == TP_ON,
                            prec, result);
}
