/* What a plan imposes, as equations for the Cramer-Rao bound. */
#include "core/line_plan.h"

typedef struct {
    const tp_line_plan *plan;
    const size_t *labels;
    size_t count;
    tp_constraints *out;
} equations;

/* Parameter p of row k changes as `ratio` times that of row j, or not at all if j is k. */
static void add(const equations *e, size_t k, size_t j, tp_parameter p, tp_prior_term ratio) {
    tp_constraints *out = e->out;
    out->terms[out->count++] = (tp_term){out->equations, TP_PARAMETERS * k + p, 1, "1", "1"};
    if (j != k)
        out->terms[out->count++] = (tp_term){out->equations, TP_PARAMETERS * j + p, -1,
                                             ratio.multiplier ? ratio.multiplier : "1",
                                             ratio.divisor ? ratio.divisor : "1"};
    out->equations++;
}

static void constrain_row(const equations *e, size_t k) {
    const tp_prior_term one = {0};
    const tp_planned_line *line = &e->plan->lines[e->labels[k]];
    const tp_prior_entry *a = &e->plan->prior->entries[tp_prior_index(e->labels[k], TP_AMPLITUDE)];
    size_t sibling = k, leader = k, parent = k;
    for (size_t j = e->count; j-- > 0;) {
        if (e->labels[j] == TP_NO_LINE)
            continue;
        const tp_planned_line *other = &e->plan->lines[e->labels[j]];
        if (line->role == TP_IN_MULTIPLET && other->role == TP_IN_MULTIPLET &&
            other->multiplet == line->multiplet)
            sibling = j;
        if (other->leader == line->leader) {
            leader = j;
            parent = e->labels[j] == a->parent / TP_PRIOR_PARAMETERS ? j : parent;
        }
    }
    if (sibling != k || line->role == TP_KNOWN_POLE || line->role == TP_KNOWN_FREQUENCY)
        add(e, k, sibling, TP_FREQUENCY, one);
    if (sibling != k || line->role == TP_KNOWN_POLE)
        add(e, k, sibling, TP_DAMPING, one);
    if (parent != k)
        add(e, k, parent, TP_AMPLITUDE, a->ratio); /* unsigned, as the amplitudes are */
    if (line->phased || leader != k)
        add(e, k, line->phased ? k : leader, TP_PHASE, one);
}

tp_status tp_plan_constraints(tp_context *ctx, const tp_line_plan *plan, const size_t *labels,
                              size_t count, tp_constraints *constraints) {
    *constraints = (tp_constraints){0};
    TP_SCRATCH(ctx, constraints->terms, 2 * count * TP_PARAMETERS);
    for (size_t k = 0; k < count; k++)
        if (labels[k] != TP_NO_LINE)
            constrain_row(&(equations){plan, labels, count, constraints}, k);
    return TP_OK;
}
