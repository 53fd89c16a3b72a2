/* The key "sweep" of a plan. */
#include "verify/study/plan_keys.h"

#include <ctype.h>
#include <math.h>
#include <stdlib.h>

#define SIGNAL_AXES "sigma points zero_fill bits separation_hz separation_ppm"

/* Such as "line2.amplitude". */
static bool names_line(tp_axis *axis) {
    if (strncmp(axis->name, "line", 4) != 0 || !isdigit((unsigned char)axis->name[4]))
        return false;
    char *end;
    axis->line = strtoul(axis->name + 4, &end, 10) - 1;
    for (axis->parameter = 0; *end == '.' && axis->parameter < TP_PARAMETERS; axis->parameter++)
        if (strcmp(end + 1, tp_parameter_key(axis->parameter)) == 0)
            return true;
    return false;
}

static tp_status check_option_axis(tp_context *ctx, const tp_node *node,
                                   const tp_experiment *experiment, const char *name) {
    bool used = false;
    for (size_t m = 0; m < experiment->contender_count; m++) {
        const tp_contender *contender = &experiment->contenders[m];
        used |= tp_method_option(contender->method, name) != NULL;
        if (json_object_get(contender->options.json, name))
            return TP_NODE_FAIL(ctx, node, "%s sets this option too", contender->options.place);
    }
    return used ? TP_OK
                : TP_NODE_FAIL(ctx, node,
                               "this is no option of the methods, nor a line's parameter such as "
                               "line2.amplitude, nor one of: " SIGNAL_AXES);
}

static tp_status classify(tp_context *ctx, const tp_node *node, const tp_experiment *experiment,
                          tp_axis *axis) {
    const int known = tp_word_index(SIGNAL_AXES, axis->name);
    axis->kind = known >= 0         ? (tp_axis_kind)known
                 : names_line(axis) ? TP_AXIS_LINE
                                    : TP_AXIS_OPTION;
    if (axis->kind == TP_AXIS_OPTION)
        return check_option_axis(ctx, node, experiment, axis->name);
    if (axis->kind < TP_AXIS_SEPARATION_HZ)
        return TP_OK;
    if (experiment->recorded)
        return TP_NODE_FAIL(ctx, node, "the lines of a signal from a file cannot be changed");
    const size_t count = tp_lines_count(experiment->truth);
    if (axis->kind == TP_AXIS_LINE ? axis->line >= count : count < 2)
        return TP_NODE_FAIL(ctx, node, "the signal has %zu line%s, numbered from 1", count,
                            count == 1 ? "" : "s");
    if (axis->kind == TP_AXIS_SEPARATION_PPM &&
        isnan(tp_acquisition_get(tp_lines_acquisition(experiment->truth), TP_FREQUENCY_MHZ)))
        return TP_NODE_FAIL(ctx, node, "ppm need the signal's \"frequency_mhz\"");
    return TP_OK;
}

static tp_status check_value(tp_context *ctx, const tp_node *item, tp_axis_kind kind,
                             const char *text) {
    size_t count;
    double real;
    switch (kind) {
    case TP_AXIS_POINTS:
    case TP_AXIS_ZERO_FILL:
        return tp_node_count(ctx, item, 1, TP_MAX_POINTS, &count);
    case TP_AXIS_BITS:
        if (strcmp(text, "double") == 0 ||
            tp_node_count(ctx, item, 2, TP_PLAN_MOST_BITS, &count) == TP_OK)
            return TP_OK;
        return TP_FAIL(ctx, TP_INVALID, "%s, or \"double\"", tp_context_error(ctx));
    case TP_AXIS_OPTION:
        return TP_OK; /* the method judges it */
    default:
        return tp_node_real(ctx, item, kind == TP_AXIS_SIGMA ? 0 : -INFINITY, &real);
    }
}

static tp_status read_values(tp_context *ctx, const tp_node *node, tp_axis *axis) {
    axis->count = tp_node_length(node);
    if (axis->count == 0)
        return TP_NODE_FAIL(ctx, node, "the list is empty");
    TP_SCRATCH(ctx, axis->values, axis->count);
    for (size_t i = 0; i < axis->count; i++) {
        const tp_node item = tp_node_item(node, i);
        TP_TRY(tp_node_text(ctx, &item, &axis->values[i]));
        TP_TRY(check_value(ctx, &item, axis->kind, axis->values[i]));
    }
    return TP_OK;
}

tp_status tp_plan_read_sweep(tp_context *ctx, const tp_node *sweep, tp_experiment *experiment) {
    TP_TRY(tp_node_object(ctx, sweep, NULL));
    if (json_object_size(sweep->json) > TP_PLAN_MOST_AXES)
        return TP_NODE_FAIL(ctx, sweep, "a plan has at most %d axes", TP_PLAN_MOST_AXES);
    if (!experiment->points && !json_object_get(sweep->json, "points"))
        return TP_NODE_FAIL(ctx, sweep, "the signal's length is unknown: give \"points\" here");
    if (json_object_get(sweep->json, "separation_hz") &&
        json_object_get(sweep->json, "separation_ppm"))
        return TP_NODE_FAIL(ctx, sweep, "give the separation in Hz or in ppm, not both");
    const char *key;
    json_t *value;
    json_object_foreach(sweep->json, key, value) {
        const tp_node node = tp_node_member(sweep, key);
        tp_axis *axis = &experiment->axes[experiment->axis_count++];
        axis->name = key;
        axis->json = value;
        TP_TRY(classify(ctx, &node, experiment, axis));
        TP_TRY(read_values(ctx, &node, axis));
    }
    experiment->cell_count = 1;
    for (size_t a = experiment->axis_count; a-- > 0;) {
        experiment->axes[a].stride = experiment->cell_count;
        experiment->cell_count *= experiment->axes[a].count;
        if (experiment->cell_count > TP_PLAN_MOST_GROUPS)
            return TP_NODE_FAIL(ctx, sweep, "there are more than %d cells", TP_PLAN_MOST_GROUPS);
    }
    return TP_OK;
}
