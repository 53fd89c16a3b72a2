/* The keys "measure", "watch" and "focus" of a plan. */
#include "verify/study/plan_keys.h"

#include <ctype.h>
#include <stdlib.h>

/* "key" or "key[index]" */
static tp_status read_watch(tp_context *ctx, const tp_node *node, tp_watch *watch) {
    TP_TRY(tp_node_text(ctx, node, &watch->name));
    const size_t length = strcspn(watch->name, "[");
    TP_NEW(ctx, char, key, length + 1);
    watch->key = memcpy(key, watch->name, length);
    char *end = NULL;
    if (watch->name[length] && isdigit((unsigned char)watch->name[length + 1]))
        watch->index = strtoul(watch->name + length + 1, &end, 10);
    if (!isalpha((unsigned char)*key) || (watch->name[length] && (!end || strcmp(end, "]") != 0)))
        return TP_NODE_FAIL(ctx, node, "expected a key of the result, such as rank or q[0]");
    return TP_OK;
}

static tp_status read_focus(tp_context *ctx, const tp_node *focus, tp_experiment *experiment) {
    const size_t lines = tp_lines_count(experiment->truth);
    TP_SCRATCH(ctx, experiment->in_focus, lines);
    for (size_t k = 0; k < lines; k++)
        experiment->in_focus[k] = tp_node_length(focus) == 0;
    for (size_t i = 0; i < tp_node_length(focus); i++) {
        const tp_node item = tp_node_item(focus, i);
        size_t number = 1;
        TP_TRY(tp_node_count(ctx, &item, 1, lines, &number));
        experiment->in_focus[number - 1] = true;
    }
    return TP_OK;
}

static bool has_surface(const tp_experiment *experiment) {
    for (size_t m = 0; m < experiment->contender_count; m++)
        if (tp_makes_surface(&experiment->contenders[m]))
            return true;
    return false;
}

tp_status tp_plan_read_measures(tp_context *ctx, const tp_node *measure, const tp_node *focus,
                                const tp_node *watch, tp_experiment *experiment) {
    if (!measure->json)
        experiment->measures = TP_MEASURE_ACCURACY | TP_MEASURE_VERDICT | TP_MEASURE_SPURIOUS;
    for (size_t a = 0; !measure->json && a < experiment->axis_count; a++)
        if (experiment->axes[a].kind == TP_AXIS_BITS)
            experiment->measures |= TP_MEASURE_DIGITS;
    for (size_t i = 0; i < tp_node_length(measure); i++) {
        const tp_node item = tp_node_item(measure, i);
        int bit = 0;
        TP_TRY(tp_node_choice(ctx, &item, "accuracy verdict spurious digits rounding surface time",
                              &bit));
        if (1U << bit == TP_MEASURE_SURFACE && !has_surface(experiment))
            return TP_NODE_FAIL(ctx, &item, "no method makes a surface, as surface-capon does");
        experiment->measures |= 1U << bit;
    }
    experiment->watch_count = tp_node_length(watch);
    TP_SCRATCH(ctx, experiment->watches, experiment->watch_count);
    for (size_t i = 0; i < experiment->watch_count; i++) {
        const tp_node item = tp_node_item(watch, i);
        TP_TRY(read_watch(ctx, &item, &experiment->watches[i]));
    }
    return read_focus(ctx, focus, experiment);
}
