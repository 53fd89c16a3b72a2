#include "verify/study/plan.h"

#include "core/decimal.h"

#include <stdlib.h>

static int holds_trial(const void *key, const void *member) {
    const size_t trial = *(const size_t *)key;
    const tp_group *group = member;
    return trial < group->first ? -1 : trial >= group->first + group->trials;
}

const tp_group *tp_plan_group_of(const tp_plan *plan, size_t trial) {
    return bsearch(&trial, plan->groups, plan->group_count, sizeof *plan->groups, holds_trial);
}

static size_t place_on(const tp_axis *axis, size_t cell) {
    return cell / axis->stride % axis->count;
}

const char *tp_axis_value(const tp_axis *axis, size_t cell) {
    return axis->values[place_on(axis, cell)];
}

static const tp_axis *find_axis(const tp_experiment *experiment, const char *name) {
    for (size_t a = 0; a < experiment->axis_count; a++)
        if (strcmp(experiment->axes[a].name, name) == 0)
            return &experiment->axes[a];
    return NULL;
}

const char *tp_group_value(const tp_group *group, const char *axis) {
    const tp_axis *found = find_axis(group->experiment, axis);
    return found ? tp_axis_value(found, group->cell) : NULL;
}

const json_t *tp_group_option(const tp_group *group, const char *name) {
    const tp_axis *axis = find_axis(group->experiment, name);
    if (!axis)
        return json_object_get(group->contender->options.json, name);
    return json_is_array(axis->json) ? json_array_get(axis->json, place_on(axis, group->cell))
                                     : axis->json;
}

double tp_group_number(const tp_group *group, const char *axis, double fallback) {
    const char *text = tp_group_value(group, axis);
    double value;
    return text && tp_decimal_parse(text, &value) ? value : fallback;
}

static tp_status set_options(tp_context *ctx, const tp_node *options, tp_request *request) {
    TP_SCOPE(ctx);
    char names[TP_MESSAGE_SIZE / 2] = "";
    for (const tp_option *option = tp_request_method(request)->options; option->name; option++)
        tp_word_append(names, sizeof names, option->name);
    TP_TRY(tp_node_object(ctx, options, names));
    const char *key, *text = NULL;
    json_t *value;
    json_object_foreach(options->json, key, value) {
        const tp_node option = tp_node_member(options, key);
        TP_TRY(tp_node_text(ctx, &option, &text));
        TP_TRY(tp_node_blame(ctx, &option, tp_request_set(ctx, request, key, text)));
    }
    return TP_OK;
}

tp_status tp_plan_request(tp_context *ctx, const char *method, const tp_node *options,
                          tp_request **request) {
    TP_TRY(tp_request_new(ctx, method, request));
    const tp_status status = set_options(ctx, options, *request);
    if (status != TP_OK) {
        tp_request_free(*request);
        *request = NULL;
    }
    return status;
}
