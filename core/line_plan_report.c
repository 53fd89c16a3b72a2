/* What became of the prior table. */
#include "core/line_plan.h"
#include "core/methods/hsvd.h"

#include <math.h>
#include <stdio.h>

enum { LIST_SIZE = 400, ITEM_SIZE = 64 };

/* Adds to a list for a message, which ends in dots once it is full. */
static void append(char list[LIST_SIZE], const char *item) {
    const size_t used = strlen(list);
    if (used + 2 * (size_t)ITEM_SIZE < LIST_SIZE)
        snprintf(list + used, LIST_SIZE - used, "%s%.63s", used ? ", " : "", item);
    else if (strcmp(list + used - 3, "...") != 0)
        snprintf(list + used, LIST_SIZE - used, ", ...");
}

static const char *describe(const tp_line_plan *plan, size_t index, char item[ITEM_SIZE]) {
    snprintf(item, ITEM_SIZE, "%s of %.40s", TP_PRIOR_NAMED(plan->prior, index));
    return item;
}

static bool is_imposed(const tp_line_plan *plan, size_t index) {
    const size_t parameter = index % TP_PRIOR_PARAMETERS,
                 parent = plan->prior->entries[index].parent;
    const tp_planned_line *line = &plan->lines[index / TP_PRIOR_PARAMETERS];
    const tp_planned_line *other = &plan->lines[parent / TP_PRIOR_PARAMETERS];
    if (parameter == TP_PRIOR_G)
        return plan->values[index].initial == 0;
    if (plan->values[index].fixed)
        return parameter == TP_PHASE ||
               (parameter != TP_AMPLITUDE && line->role == TP_KNOWN_POLE) ||
               (parameter == TP_FREQUENCY && line->role == TP_KNOWN_FREQUENCY);
    if (parent == index)
        return true;
    if (parameter == TP_AMPLITUDE || parameter == TP_PHASE)
        return line->leader == other->leader;
    return line->role == TP_IN_MULTIPLET && other->role == TP_IN_MULTIPLET &&
           line->multiplet == other->multiplet;
}

static tp_status put_not_imposed(tp_context *ctx, const tp_line_plan *plan, tp_result *result) {
    const size_t total = TP_PRIOR_PARAMETERS * plan->count;
    TP_NEW(ctx, const char *, items, total);
    TP_NEW(ctx, char, room, (total * ITEM_SIZE));
    size_t count = 0;
    for (size_t p = 0; p < TP_PRIOR_PARAMETERS; p++) {
        char list[LIST_SIZE] = "";
        for (size_t i = p; i < total; i += TP_PRIOR_PARAMETERS)
            if (!is_imposed(plan, i)) {
                items[count++] = describe(plan, i, room + i * ITEM_SIZE);
                append(list, plan->prior->names[i / TP_PRIOR_PARAMETERS]);
            }
        if (*list)
            TP_TRY(tp_result_warn(ctx, result, "%s cannot impose the %s that the table gives to %s",
                                  tp_result_text(result, "method", 0), tp_prior_word(p), list));
    }
    return tp_result_put_texts(ctx, result, "not_imposed", TP_VECTOR(count), items);
}

/* A known phase is missed only by pi, when the amplitude comes out negative. */
static bool is_outside(const tp_line_plan *plan, size_t line, tp_parameter p, double x) {
    const tp_prior_value *value = tp_planned(plan, line, p);
    if (value->fixed)
        return p == TP_PHASE && cos(x - value->initial) < 0;
    if (p != TP_PHASE)
        return x < value->lower || x > value->upper;
    const double width = value->upper - value->lower;
    return width < 2 * M_PI && fabs(remainder(x - value->lower - width / 2, 2 * M_PI)) > width / 2;
}

static tp_status warn_of_misses(tp_context *ctx, const tp_line_plan *plan, const size_t *line,
                                size_t count, tp_result *result) {
    char outside[LIST_SIZE] = "", absent[LIST_SIZE] = "", item[ITEM_SIZE], key[TP_KEY_SIZE];
    TP_NEW(ctx, bool, found, plan->count);
    for (size_t k = 0; k < count; k++)
        for (tp_parameter p = 0; line[k] != TP_NO_LINE && p < TP_PARAMETERS; p++) {
            found[line[k]] = true;
            if (is_outside(plan, line[k], p,
                           tp_result_value(result, tp_parameter_column("lines", p, key), k)))
                append(outside, describe(plan, tp_prior_index(line[k], p), item));
        }
    for (size_t k = 0; k < plan->count; k++)
        if (!found[k])
            append(absent, plan->prior->names[k]);
    if (*absent)
        TP_TRY(tp_result_warn(ctx, result, "no pole is left for %s", absent));
    if (!*outside)
        return TP_OK;
    return tp_result_warn(ctx, result, "%s cannot impose bounds, and these lie outside theirs: %s",
                          tp_result_text(result, "method", 0), outside);
}

static tp_status put_multiplets(tp_context *ctx, const tp_line_plan *plan, tp_result *result) {
    const size_t count = plan->multiplet_count;
    TP_NEW(ctx, const char *, names, count);
    TP_NEW(ctx, double, sizes, count);
    TP_NEW(ctx, double, ranks, count);
    for (size_t i = 0; i < count; i++) {
        const tp_multiplet *m = &plan->multiplets[i];
        names[i] = plan->prior->multiplets[m->lines[0]];
        sizes[i] = (double)m->size;
        ranks[i] = (double)plan->multiplets[m->class].rank;
    }
    TP_TRY(tp_result_put_texts(ctx, result, "multiplets.name", TP_VECTOR(count), names));
    TP_TRY(tp_result_put(ctx, result, "multiplets.size", TP_INTEGER, TP_VECTOR(count), sizes));
    return tp_result_put(ctx, result, "multiplets.rank", TP_INTEGER, TP_VECTOR(count), ranks);
}

tp_status tp_put_plan(tp_context *ctx, const tp_line_plan *plan, const size_t *line, size_t count,
                      tp_result *result) {
    TP_SCOPE(ctx);
    TP_NEW(ctx, const char *, names, count);
    for (size_t k = 0; k < count; k++)
        names[k] = line[k] == TP_NO_LINE ? "" : plan->prior->names[line[k]];
    TP_TRY(tp_result_put_texts(ctx, result, "lines.name", TP_VECTOR(count), names));
    TP_TRY(tp_put_subspace_rank(ctx, plan->options->given.order, count, result));
    if (plan->multiplet_count > 0)
        TP_TRY(put_multiplets(ctx, plan, result));
    TP_TRY(put_not_imposed(ctx, plan, result));
    return warn_of_misses(ctx, plan, line, count, result);
}

tp_status tp_check_class_rank(tp_context *ctx, const tp_line_plan *plan, size_t class, size_t rank,
                              size_t needed) {
    if (rank >= needed)
        return TP_OK;
    return TP_FAIL(ctx, TP_SINGULAR,
                   "the multiplet of %.40s and those like it need %zu components, but the signal "
                   "has %zu for them",
                   plan->prior->names[plan->multiplets[class].lines[0]], needed, rank);
}

tp_status tp_refuse_negative_pole(tp_context *ctx, const tp_line_plan *plan, size_t line) {
    return TP_FAIL(ctx, TP_SINGULAR,
                   "the frequency and phase of %.40s give no damping: nothing that decays is found "
                   "there. Fix its linewidth too, or free its frequency",
                   plan->prior->names[line]);
}

tp_status tp_warn_of_cancelling(tp_context *ctx, tp_result *result) {
    return tp_result_warn(ctx, result,
                          "lines placed symmetrically about one of known frequency and phase hide "
                          "each other, so its damping may be wrong");
}
