/* Which parameters of a table are fitted, which of them a series shares, and which sums are made.
 */
#include "core/list.h"
#include "core/tied.h"

#include <math.h>

size_t tp_tied_parameter_named(const char *word) {
    size_t p = 0;
    while (p < TP_PRIOR_PARAMETERS && strcmp(word, tp_prior_word(p)) != 0)
        p++;
    return strcmp(word, "damping") == 0 ? TP_DAMPING : p;
}

/* A multiplet's name takes in all its lines, though the first of them may have that name too. */
static bool is_called(const tp_prior *prior, size_t line, const char *name) {
    return strcmp(prior->multiplets[line], name) == 0 || strcmp(prior->names[line], name) == 0;
}

/* Bounds a whole turn apart exclude no phase, and would only stop the descent at their seam. */
static bool turns_freely(const tp_tied *tied, size_t root) {
    for (size_t i = TP_PHASE; i < TP_PRIOR_PARAMETERS * tied->lines; i += TP_PRIOR_PARAMETERS)
        if (tied->values[i].root == root && tied->values[i].scale != rint(tied->values[i].scale))
            return false;
    return tied->values[root].upper - tied->values[root].lower > 2 * M_PI - 1e-9;
}

/* Whether a root is fitted, and how. */
static bool describe(const tp_tied *tied, size_t root, tp_tied_slot *slot) {
    const tp_prior_value *value = &tied->values[root];
    const size_t p = root % TP_PRIOR_PARAMETERS;
    const bool fixed = value->fixed || (value->lower == value->upper && !isnan(value->initial));
    *slot = (tp_tied_slot){.entry = root};
    if (tied->rigid && p != TP_AMPLITUDE) {
        slot->carries = slot->unbounded = true;
        return root == TP_FREQUENCY || root == TP_PHASE;
    }
    if (p == TP_PRIOR_G) {
        slot->unbounded = fixed;
        return tied->options.lineshape == TP_LINESHAPE_VOIGT ||
               (!fixed && value->initial > 0 && value->initial < 1);
    }
    slot->unbounded = p == TP_PHASE && turns_freely(tied, root);
    return !fixed;
}

/* In a rigid fit, every frequency and phase follows that of the first line. */
static size_t root_of(const tp_tied *tied, size_t entry) {
    const size_t p = entry % TP_PRIOR_PARAMETERS;
    return tied->rigid && (p == TP_FREQUENCY || p == TP_PHASE) ? p : tied->values[entry].root;
}

static tp_status check_value(tp_context *ctx, const tp_tied *tied, size_t entry) {
    const size_t p = entry % TP_PRIOR_PARAMETERS;
    const double initial = tied->values[entry].initial;
    if (p == TP_PRIOR_G && (initial < 0 || initial > 1))
        return TP_FAIL(ctx, TP_INVALID, "the %s of %.40s is %g, which is outside 0 to 1",
                       TP_PRIOR_NAMED(tied->prior, entry), initial);
    if (isnan(initial) && (p == TP_FREQUENCY || (p == TP_DAMPING && tied->rigid)))
        return TP_FAIL(ctx, TP_INVALID, "this method needs the %s of %.40s in the table",
                       TP_PRIOR_NAMED(tied->prior, entry));
    return TP_OK;
}

/* "phase", or "PCr.phase" for one line or multiplet and whatever is tied to it. */
static tp_status share(tp_context *ctx, tp_tied *tied, char *item) {
    char *dot = strrchr(item, '.');
    const size_t p = tp_tied_parameter_named(dot ? dot + 1 : item);
    if (p == TP_PRIOR_PARAMETERS)
        return TP_FAIL(ctx, TP_INVALID,
                       "--shared takes frequency, linewidth, amplitude, phase, g or none, not "
                       "'%.40s'",
                       item);
    if (dot)
        *dot = '\0';
    bool found = false;
    for (size_t k = 0; k < tied->lines; k++) {
        if (dot && !is_called(tied->prior, k, item))
            continue;
        found = true;
        const size_t slot = tied->slot_of[TP_PRIOR_PARAMETERS * k + p];
        if (slot != TP_NO_SLOT)
            tied->slots[slot].shared = true;
    }
    return found ? TP_OK : TP_FAIL(ctx, TP_INVALID, "--shared: there is no line '%.40s'", item);
}

static tp_status number_variables(tp_context *ctx, tp_tied *tied) {
    tp_list list;
    const char *shared = tied->options.shared;
    TP_TRY(tp_list_split(ctx, shared ? shared : "frequency;linewidth;phase;g", ";,", &list));
    for (size_t i = 0; i < list.count; i++)
        if (strcmp(list.items[i], "none") != 0)
            TP_TRY(share(ctx, tied, list.items[i]));
    TP_SCRATCH(ctx, tied->variable_of, tied->signal_count * tied->slot_count);
    for (size_t s = 0; s < tied->signal_count; s++)
        for (size_t j = 0; j < tied->slot_count; j++)
            tied->variable_of[s * tied->slot_count + j] =
                s > 0 && tied->slots[j].shared ? j : tied->variable_count++;
    return TP_OK;
}

tp_status tp_tied_choose_variables(tp_context *ctx, tp_tied *tied) {
    const size_t total = TP_PRIOR_PARAMETERS * tied->lines;
    TP_SCRATCH(ctx, tied->slots, total);
    TP_SCRATCH(ctx, tied->slot_of, total);
    for (size_t i = 0; i < total; i++) {
        TP_TRY(check_value(ctx, tied, i));
        const bool fitted =
            root_of(tied, i) == i && describe(tied, i, &tied->slots[tied->slot_count]);
        tied->slot_of[i] = fitted ? tied->slot_count++ : TP_NO_SLOT;
    }
    for (size_t i = 0; i < total; i++)
        tied->slot_of[i] = tied->slot_of[root_of(tied, i)];
    return number_variables(ctx, tied);
}

static size_t find_sum(const tp_tied *tied, const char *name) {
    for (size_t i = 0; i < tied->sum_count; i++)
        if (strcmp(tied->sum_names[i], name) == 0)
            return i;
    return TP_NO_SLOT;
}

static tp_status include(tp_context *ctx, tp_tied *tied, const char *flag, const char *name) {
    bool found = false;
    for (size_t k = 0; k < tied->lines; k++)
        if (is_called(tied->prior, k, name))
            found = tied->members[tied->sum_count * tied->lines + k] = true;
    return found ? TP_OK : TP_FAIL(ctx, TP_INVALID, "%s: there is no line '%.40s'", flag, name);
}

/* "tCr=Cr+PCr", or "Cr+PCr", which is then its own name. */
static tp_status add_sum(tp_context *ctx, tp_tied *tied, char *item) {
    char *equals = strchr(item, '=');
    tp_list parts;
    TP_TRY(tp_list_split(ctx, equals ? equals + 1 : item, "+", &parts));
    if (parts.count == 0 || equals == item)
        return TP_FAIL(ctx, TP_INVALID, "--sum takes NAME=A+B, not '%.40s'", item);
    if (equals)
        *equals = '\0';
    if (find_sum(tied, tp_list_trim(item)) != TP_NO_SLOT)
        return TP_FAIL(ctx, TP_INVALID, "--sum: the name '%.40s' is taken", item);
    for (size_t i = 0; i < parts.count; i++)
        TP_TRY(include(ctx, tied, "--sum", parts.items[i]));
    tied->sum_names[tied->sum_count++] = item;
    return TP_OK;
}

tp_status tp_tied_choose_sums(tp_context *ctx, tp_tied *tied) {
    const size_t K = tied->lines;
    tp_list asked;
    TP_TRY(tp_list_split(ctx, tied->options.sum, ";", &asked));
    TP_SCRATCH(ctx, tied->sum_names, K + asked.count);
    TP_SCRATCH(ctx, tied->members, (K + asked.count) * K);
    for (size_t k = 0; k < K; k++) {
        size_t sum = find_sum(tied, tied->prior->multiplets[k]);
        if (sum == TP_NO_SLOT) {
            sum = tied->sum_count++;
            tied->sum_names[sum] = tied->prior->multiplets[k];
        }
        tied->members[sum * K + k] = true;
    }
    for (size_t i = 0; i < asked.count; i++)
        TP_TRY(add_sum(ctx, tied, asked.items[i]));
    const char *divisor = tied->options.ratio_to;
    tied->divisor = divisor ? find_sum(tied, divisor) : TP_NO_SLOT;
    if (divisor && tied->divisor == TP_NO_SLOT)
        return TP_FAIL(ctx, TP_INVALID, "--ratio-to: there is no multiplet or sum '%.40s'",
                       divisor);
    return TP_OK;
}
