#include "core/prior.h"

#include <stdlib.h>
#include <string.h>

struct tp_prior_string {
    tp_prior_string *next;
    char text[];
};

tp_status tp_prior_new(tp_context *ctx, size_t count, tp_prior **prior) {
    *prior = NULL;
    if (count == 0)
        return TP_FAIL(ctx, TP_INVALID, "the table names no lines");
    if (count > TP_MAX_ORDER)
        return TP_FAIL(ctx, TP_LIMIT, "%zu lines are over the limit of %d", count, TP_MAX_ORDER);
    tp_prior *made = calloc(1, sizeof *made);
    if (!made)
        return TP_OUT_OF_MEMORY(ctx);
    made->count = count;
    made->names = calloc(count, sizeof *made->names);
    made->multiplets = calloc(count, sizeof *made->multiplets);
    made->entries = calloc(TP_PRIOR_PARAMETERS * count, sizeof *made->entries);
    made->order = calloc(TP_PRIOR_PARAMETERS * count, sizeof *made->order);
    if (!made->names || !made->multiplets || !made->entries || !made->order) {
        tp_prior_free(made);
        return TP_OUT_OF_MEMORY(ctx);
    }
    for (size_t i = 0; i < TP_PRIOR_PARAMETERS * count; i++)
        made->entries[i].parent = i;
    *prior = made;
    return TP_OK;
}

void tp_prior_free(tp_prior *prior) {
    if (!prior)
        return;
    for (tp_prior_string *string = prior->strings, *next; string; string = next) {
        next = string->next;
        free(string);
    }
    free(prior->names);
    free(prior->multiplets);
    free(prior->entries);
    free(prior->order);
    free(prior);
}

tp_status tp_prior_keep(tp_context *ctx, tp_prior *prior, const char *text, size_t length,
                        const char **copy) {
    tp_prior_string *string = calloc(1, sizeof *string + length + 1);
    if (!string)
        return TP_OUT_OF_MEMORY(ctx);
    string->next = prior->strings;
    prior->strings = string;
    *copy = memcpy(string->text, text, length);
    return TP_OK;
}

tp_status tp_prior_sort(tp_context *ctx, tp_prior *prior) {
    enum { UNSEEN, ON_PATH, PLACED };
    TP_SCOPE(ctx);
    const size_t total = TP_PRIOR_PARAMETERS * prior->count;
    TP_NEW(ctx, unsigned char, state, total);
    TP_NEW(ctx, size_t, path, total);
    size_t placed = 0;
    for (size_t i = 0; i < total; i++) {
        size_t length = 0, at = i;
        for (; state[at] == UNSEEN; at = prior->entries[at].parent) {
            state[at] = ON_PATH;
            path[length++] = at;
        }
        if (state[at] == ON_PATH && prior->entries[at].parent != at)
            return TP_FAIL(ctx, TP_INVALID,
                           "the ties of the %s of %.40s form a cycle: give one of them a number",
                           TP_PRIOR_NAMED(prior, at));
        while (length > 0)
            state[prior->order[placed++] = path[--length]] = PLACED;
    }
    return TP_OK;
}

const char *tp_prior_word(size_t index) {
    static const char *const words[] = {"frequency", "linewidth", "amplitude", "phase", "g"};
    return words[index % TP_PRIOR_PARAMETERS];
}

const char *tp_prior_text(const tp_prior *prior) { return prior->text; }

size_t tp_prior_count(const tp_prior *prior) { return prior->count; }

const char *tp_prior_name(const tp_prior *prior, size_t line) {
    return line < prior->count ? prior->names[line] : NULL;
}

const char *tp_prior_multiplet(const tp_prior *prior, size_t line) {
    return line < prior->count ? prior->multiplets[line] : NULL;
}
