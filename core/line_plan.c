#include "core/line_plan.h"

#include "core/input.h"

#include <math.h>

/* Splittings this close, relatively, were written as the same. */
static const double SAME_SPLITTING = 1e-12;

static double offset_hz(const tp_line_plan *plan, size_t line) {
    return tp_planned(plan, line, TP_FREQUENCY)->offset;
}

double tp_splitting_hz(const tp_line_plan *plan, const tp_multiplet *multiplet) {
    return offset_hz(plan, multiplet->lines[1]) - offset_hz(plan, multiplet->lines[0]);
}

static bool are_same(double a, double b) { return fabs(a - b) <= SAME_SPLITTING * a; }

static bool are_equal(const tp_prior_value *a, const tp_prior_value *b) {
    if (a->fixed && b->fixed)
        return a->initial == b->initial;
    return a->root == b->root && a->scale == b->scale && a->offset == b->offset;
}

/* The lines at known distances from `first` that have its damping, by ascending frequency. */
static size_t gather(const tp_line_plan *plan, size_t first, size_t *members) {
    const tp_prior_value *f = tp_planned(plan, first, TP_FREQUENCY);
    size_t size = 0;
    for (size_t k = 0; k < plan->count; k++) {
        const tp_prior_value *other = tp_planned(plan, k, TP_FREQUENCY);
        if (plan->lines[k].role != TP_FREE_POLE || other->root != f->root || other->scale != 1 ||
            !are_equal(tp_planned(plan, k, TP_DAMPING), tp_planned(plan, first, TP_DAMPING)))
            continue;
        size_t at = size++;
        for (; at > 0 && offset_hz(plan, members[at - 1]) > other->offset; at--)
            members[at] = members[at - 1];
        members[at] = k;
    }
    return size;
}

static bool is_multiplet(const tp_line_plan *plan, const tp_multiplet *m) {
    bool even = m->size >= 2 && tp_splitting_hz(plan, m) > 0;
    for (size_t i = 2; even && i < m->size; i++)
        even = are_same(tp_splitting_hz(plan, m),
                        offset_hz(plan, m->lines[i]) - offset_hz(plan, m->lines[i - 1]));
    return even;
}

static bool share_a_class(const tp_line_plan *plan, const tp_multiplet *a, const tp_multiplet *b) {
    return are_same(tp_splitting_hz(plan, a), tp_splitting_hz(plan, b)) &&
           (plan->options->method == TP_HTLSPK || a->size == b->size);
}

static void find_multiplets(tp_line_plan *plan, size_t *room) {
    for (size_t k = 0; k < plan->count; k++) {
        if (plan->lines[k].role != TP_FREE_POLE)
            continue;
        tp_multiplet *m = &plan->multiplets[plan->multiplet_count];
        *m = (tp_multiplet){gather(plan, k, room), room};
        if (!is_multiplet(plan, m))
            continue;
        while (!share_a_class(plan, &plan->multiplets[m->class], m))
            m->class ++;
        for (size_t i = 0; i < m->size; i++) {
            plan->lines[m->lines[i]].role = TP_IN_MULTIPLET;
            plan->lines[m->lines[i]].multiplet = plan->multiplet_count;
        }
        room += m->size;
        plan->multiplet_count++;
    }
}

/* Whether the ratio of two complex amplitudes is known. */
static bool are_in_ratio(const tp_line_plan *plan, size_t j, size_t k) {
    const tp_prior_value *a = tp_planned(plan, j, TP_AMPLITUDE), *p = tp_planned(plan, j, TP_PHASE);
    const tp_prior_value *b = tp_planned(plan, k, TP_AMPLITUDE), *q = tp_planned(plan, k, TP_PHASE);
    return a->root == b->root && a->offset == 0 && b->offset == 0 &&
           ((p->fixed && q->fixed) || (p->root == q->root && p->scale == q->scale));
}

static void tie_amplitudes(tp_line_plan *plan) {
    for (size_t k = 0; k < plan->count; k++) {
        plan->lines[k].leader = k;
        for (size_t j = 0; plan->options->method != TP_HTLSPK && j < k; j++)
            if (are_in_ratio(plan, j, k)) {
                plan->lines[k].leader = plan->lines[j].leader;
                plan->lines[k].in_ratio = plan->lines[j].in_ratio = true;
            }
    }
}

static tp_status assign_role(tp_context *ctx, tp_line_plan *plan, size_t k) {
    const double largest_decay = 100; /* in one sample */
    const tp_prior_value *f = tp_planned(plan, k, TP_FREQUENCY),
                         *d = tp_planned(plan, k, TP_DAMPING);
    const char *name = plan->prior->names[k];
    tp_planned_line *line = &plan->lines[k];
    if (fabs(f->initial) * plan->dwell_s > 0.5)
        return TP_FAIL(
            ctx, TP_INVALID,
            "the prior table has %.40s at %.6g Hz, outside the sampled band of +-%.6g Hz", name,
            f->initial, 0.5 / plan->dwell_s);
    line->phased = tp_planned(plan, k, TP_PHASE)->fixed;
    if (f->fixed && (d->fixed || line->phased))
        line->role = d->fixed ? TP_KNOWN_POLE : TP_KNOWN_FREQUENCY;
    if (line->role != TP_KNOWN_POLE)
        return TP_OK;
    if (fabs(d->initial) * plan->dwell_s > largest_decay)
        return TP_FAIL(ctx, TP_INVALID, "the linewidth of %.40s is far beyond the sampled band",
                       name);
    for (size_t j = 0; j < k; j++)
        if (are_equal(f, tp_planned(plan, j, TP_FREQUENCY)) &&
            are_equal(d, tp_planned(plan, j, TP_DAMPING)))
            return TP_FAIL(ctx, TP_INVALID, "%.40s and %.40s are fixed at the same pole",
                           plan->prior->names[j], name);
    return TP_OK;
}

tp_status tp_plan_lines(tp_context *ctx, const tp_input *input, const tp_plan_options *options,
                        tp_line_plan *plan) {
    const tp_acquisition *acquisition = input->signal->acquisition;
    *plan = (tp_line_plan){.options = options,
                           .prior = input->prior,
                           .dwell_s = tp_acquisition_get(acquisition, TP_DWELL_S),
                           .count = input->prior->count};
    TP_TRY(tp_prior_values(ctx, plan->prior, acquisition, &plan->values));
    TP_SCRATCH(ctx, plan->lines, plan->count);
    TP_SCRATCH(ctx, plan->multiplets, plan->count);
    TP_NEW(ctx, size_t, members, plan->count);
    for (size_t k = 0; k < plan->count; k++)
        TP_TRY(assign_role(ctx, plan, k));
    find_multiplets(plan, members);
    tie_amplitudes(plan);
    bool shapes_amplitudes = false;
    for (const tp_planned_line *line = plan->lines; line < plan->lines + plan->count; line++) {
        plan->placed += line->role != TP_FREE_POLE;
        shapes_amplitudes |= line->phased || line->in_ratio;
    }
    if (plan->placed == 0 && !shapes_amplitudes)
        return TP_FAIL(ctx, TP_INVALID,
                       "the prior table holds nothing that this method can use: a fixed frequency "
                       "and linewidth, a fixed phase, or equally spaced lines of one linewidth");
    return TP_OK;
}

size_t tp_class_lines(const tp_line_plan *plan, size_t class, bool all_but_top, size_t *lines) {
    size_t count = 0;
    for (const tp_multiplet *m = plan->multiplets; m < plan->multiplets + plan->multiplet_count;
         m++)
        for (size_t i = 0; m->class == class && i < (all_but_top ? m->size - 1 : 1); i++)
            lines[count++] = m->lines[i];
    return count;
}
