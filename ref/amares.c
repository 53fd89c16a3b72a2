/* The kernel of AMARES, Lothgren's fit and basis fitting. Its options are a tp_tied, whose guess
 * says which local minimum to enclose. */
#include "ref/branch.h"
#include "ref/input.h"
#include "ref/prior.h"
#include "ref/tied.h"

static tp_status load(tp_context *ctx, const tp_signal *const *signals, slong count, slong N,
                      slong prec, acb_ptr *c) {
    TP_HAVE(*c = tp_ref_acbs(ctx, count * N));
    for (slong s = 0; s < count; s++)
        tp_ref_load((arb_ptr)(*c + s * N), &signals[s]->samples, 0, 2 * N, prec);
    return TP_OK;
}

static void set_ties(tp_ref_tied *m, const tp_ref_prior *table, slong prec) {
    const tp_tied *tied = m->tied;
    TP_ARB(shift);
    arb_set_d(shift, tied->guess->table_shift_hz);
    for (slong i = 0; i < TP_PRIOR_PARAMETERS * m->K; i++) {
        if (tied->slot_of[i] != TP_NO_SLOT && !tied->slots[tied->slot_of[i]].carries) {
            arb_set(m->slope + i, table->scale + i);
            arb_set(m->offset + i, table->offset + i);
        } else {
            arb_one(m->slope + i);
            if (arb_is_finite(table->initial + i))
                arb_set(m->offset + i, table->initial + i);
        }
        if (i % TP_PRIOR_PARAMETERS == TP_FREQUENCY)
            arb_add(m->offset + i, m->offset + i, shift, prec);
    }
}

static void set_bounds(tp_ref_tied *m, const tp_ref_prior *table) {
    const tp_tied *tied = m->tied;
    for (size_t i = 0; i < tied->signal_count * tied->slot_count; i++) {
        const tp_tied_slot *slot = &tied->slots[i % tied->slot_count];
        arb_ptr lower = m->lower + tied->variable_of[i], upper = m->upper + tied->variable_of[i];
        arb_set(lower, table->lower + slot->entry);
        arb_set(upper, table->upper + slot->entry);
        if (slot->unbounded) {
            arb_neg_inf(lower);
            arb_pos_inf(upper);
        }
        if (slot->entry % TP_PRIOR_PARAMETERS != TP_PRIOR_G)
            continue;
        if (slot->unbounded || table->about[slot->entry].lower <= 0)
            arb_zero(lower);
        if (slot->unbounded || table->about[slot->entry].upper >= 1)
            arb_one(upper);
    }
}

static tp_status init(tp_context *ctx, const tp_tied *tied, slong prec, tp_ref_tied *m) {
    const slong N = tied->points, K = tied->lines, S = tied->signal_count, P = tied->variable_count;
    *m = (tp_ref_tied){.tied = tied, .N = N, .M = tied->rows, .K = K, .S = S, .P = P};
    TP_HAVE(m->dt = tp_ref_arbs(ctx, 1));
    TP_HAVE(m->t = tp_ref_arbs(ctx, N));
    TP_HAVE(m->slope = tp_ref_arbs(ctx, TP_PRIOR_PARAMETERS * K));
    TP_HAVE(m->offset = tp_ref_arbs(ctx, TP_PRIOR_PARAMETERS * K));
    TP_HAVE(m->lower = tp_ref_arbs(ctx, P));
    TP_HAVE(m->upper = tp_ref_arbs(ctx, P));
    TP_HAVE(m->parameters = tp_ref_arbs(ctx, TP_PRIOR_PARAMETERS * K * S));
    TP_HAVE(m->shapes = tp_ref_acbs(ctx, N * K * S));
    tp_ref_setting(m->dt, tied->acquisition, TP_DWELL_S, prec);
    for (slong n = 0; n < N; n++) {
        tp_ref_setting(m->t + n, tied->acquisition, TP_BEGIN_TIME_S, prec);
        arb_addmul_si(m->t + n, m->dt, n, prec);
    }
    TP_TRY(load(ctx, tied->signals, S, N, prec, &m->data));
    if (tied->basis)
        TP_TRY(load(ctx, tied->basis, K, N, prec, &m->basis));
    tp_ref_prior table;
    TP_TRY(tp_ref_prior_resolve(ctx, tied->prior, tied->acquisition, prec, &table));
    set_ties(m, &table, prec);
    set_bounds(m, &table);
    return tp_ref_tied_set_weights(ctx, m, prec);
}

tp_status tp_ref_amares(tp_context *ctx, const tp_input *input, const void *untyped,
                        tp_result *result) {
    (void)input;
    const tp_tied *tied = untyped;
    const slong prec = tp_ref_precision(ctx);
    tp_ref_tied m;
    TP_TRY(init(ctx, tied, prec, &m));
    const tp_ref_least_squares problem = tp_ref_tied_problem(&m);
    tp_ref_minimum minimum = {.x = tp_ref_arbs(ctx, m.P),
                              .residual = tp_ref_arbs(ctx, problem.residuals)};
    TP_HAVE(minimum.x && minimum.residual);
    TP_SCRATCH(ctx, minimum.side, m.P);
    for (slong j = 0; j < m.P; j++)
        arb_set_d(minimum.x + j, tied->guess->x[j]);
    TP_TRY(tp_ref_minimise(ctx, &problem, prec, &minimum, result));
    return tp_ref_tied_report(ctx, &m, &minimum, prec, result);
}
