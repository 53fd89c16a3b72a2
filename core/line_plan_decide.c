/* Which poles belong to which lines of the table. */
#include "core/line_plan.h"

#include <math.h>

static const double DEFAULT_WINDOW = 1.5; /* splittings */

static double turns_of(const tp_line_plan *plan, size_t line) {
    return tp_planned(plan, line, TP_FREQUENCY)->initial * plan->dwell_s;
}

/* Around the circle. */
static double distance(double a, double b) { return fabs(remainder(a - b, 1)); }

bool tp_in_window(const tp_line_plan *plan, size_t class, double turns, double *margin) {
    double depth = -INFINITY;
    for (const tp_multiplet *m = plan->multiplets; m < plan->multiplets + plan->multiplet_count;
         m++) {
        if (m->class != class)
            continue;
        const double given = plan->options->given.window_hz;
        const double reach = given > 0 ? given : DEFAULT_WINDOW * tp_splitting_hz(plan, m);
        const double low = turns_of(plan, m->lines[0]),
                     high = turns_of(plan, m->lines[m->size - 1]);
        depth = fmax(depth,
                     (high - low) / 2 + reach * plan->dwell_s - distance(turns, (low + high) / 2));
    }
    *margin = fmin(*margin, fabs(depth));
    return depth >= 0;
}

typedef struct {
    size_t line_count, pole_count;
    double *wanted; /* by line */
    const double *turns;
    const size_t *pole_of_line;
    bool *taken;
} matching;

static double cost(const matching *m, size_t line, size_t pole) {
    const bool open = m->pole_of_line[line] == TP_NO_LINE && !m->taken[pole];
    return open ? distance(m->wanted[line], m->turns[pole]) : INFINITY;
}

/* Only a pair that shares the line or the pole could have changed the outcome. Of lines at one
 * frequency, the first in the table always wins. */
static double lead_of(const matching *m, size_t line, size_t pole) {
    double rival = INFINITY;
    for (size_t j = 0; j < m->pole_count; j++)
        rival = j == pole ? rival : fmin(rival, cost(m, line, j));
    for (size_t i = 0; i < m->line_count; i++)
        rival = m->wanted[i] == m->wanted[line] ? rival : fmin(rival, cost(m, i, pole));
    return rival - cost(m, line, pole);
}

tp_status tp_match_poles(tp_context *ctx, const tp_line_plan *plan, const size_t *lines,
                         size_t line_count, const double *turns, size_t pole_count,
                         size_t *pole_of_line, double *margin) {
    TP_SCOPE(ctx);
    matching m = {line_count, pole_count, .turns = turns, .pole_of_line = pole_of_line};
    TP_SCRATCH(ctx, m.wanted, line_count);
    TP_SCRATCH(ctx, m.taken, pole_count);
    for (size_t i = 0; i < line_count; i++) {
        m.wanted[i] = turns_of(plan, lines[i]);
        pole_of_line[i] = TP_NO_LINE;
    }
    for (size_t paired = 0; paired < TP_MIN(line_count, pole_count); paired++) {
        size_t line = 0, pole = 0;
        double least = INFINITY;
        for (size_t i = 0; i < line_count; i++)
            for (size_t j = 0; j < pole_count; j++)
                if (cost(&m, i, j) < least) {
                    least = cost(&m, i, j);
                    line = i;
                    pole = j;
                }
        if (isinf(least))
            return TP_FAIL(ctx, TP_SINGULAR, "the shift equation gave a pole that is not finite");
        *margin = fmin(*margin, lead_of(&m, line, pole));
        pole_of_line[line] = pole;
        m.taken[pole] = true;
    }
    return TP_OK;
}
