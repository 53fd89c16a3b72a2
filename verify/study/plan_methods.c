/* The key "methods" of a plan. Names and options come from the library's table of methods. */
#include "verify/study/plan_keys.h"

#include "verify/owned.h"

static tp_status find_method(tp_context *ctx, const tp_node *name, const tp_method **method) {
    char names[TP_MESSAGE_SIZE / 2] = "";
    for (size_t i = 0; tp_method_at(i); i++)
        if (tp_word_index("fit surface", tp_method_at(i)->command) >= 0)
            tp_word_append(names, sizeof names, tp_method_at(i)->name);
    int index;
    if (!name->json)
        return TP_NODE_FAIL(ctx, name, "this key is required");
    TP_TRY(tp_node_choice(ctx, name, names, &index));
    *method = tp_method_find(json_string_value(name->json));
    return TP_OK;
}

/* The name of a file, or the table's rows. */
static tp_status read_prior(tp_context *ctx, const tp_node *node, const char *plan_path,
                            tp_prior **prior) {
    const char *path;
    if (!json_is_array(node->json)) {
        TP_TRY(tp_node_path(ctx, node, plan_path, &path));
        return tp_node_blame(ctx, node, tp_prior_read(ctx, path, prior));
    }
    size_t size = 1, used = 0;
    for (size_t i = 0; i < tp_node_length(node); i++) {
        const tp_node row = tp_node_item(node, i);
        if (!json_is_string(row.json))
            return TP_NODE_FAIL(ctx, &row, "expected a row of the table, as a string");
        size += json_string_length(row.json) + 1;
    }
    TP_NEW(ctx, char, text, size);
    for (size_t i = 0; i < tp_node_length(node); i++)
        used += snprintf(text + used, size - used, "%s\n",
                         json_string_value(json_array_get(node->json, i)));
    return tp_node_blame(ctx, node, tp_prior_parse(ctx, text, prior));
}

/* Each item is a file's name, or {"file": ..., "index": ...}. */
static tp_status read_basis(tp_context *ctx, const tp_node *list, const char *path,
                            tp_contender *contender) {
    contender->basis_count = tp_node_length(list);
    contender->basis = tp_scratch_signals(ctx, contender->basis_count);
    if (!contender->basis)
        return TP_NO_MEMORY;
    for (size_t i = 0; i < contender->basis_count; i++) {
        const tp_node item = tp_node_item(list, i), index = tp_node_member(&item, "index");
        const tp_node file = json_is_object(item.json) ? tp_node_member(&item, "file") : item;
        if (json_is_object(item.json))
            TP_TRY(tp_node_object(ctx, &item, "file index"));
        TP_TRY(tp_plan_read_file(ctx, &file, &index, path, &contender->basis[i]));
    }
    return TP_OK;
}

static tp_status read_details(tp_context *ctx, const tp_node *node, const char *path,
                              tp_contender *contender) {
    const tp_node prior = tp_node_member(node, "prior"), refine = tp_node_member(node, "refine"),
                  basis = tp_node_member(node, "basis"),
                  knows = tp_node_member(node, "knows_sigma"),
                  start = tp_node_member(node, "start_at_truth"),
                  constraint = tp_node_member(node, "bound_constraint");
    if (prior.json)
        TP_TRY(read_prior(ctx, &prior, path, &contender->prior));
    TP_TRY(read_basis(ctx, &basis, path, contender));
    if (json_is_boolean(refine.json))
        contender->refiner = json_is_true(refine.json) ? tp_method_find("refine") : NULL;
    else if (refine.json)
        TP_TRY(find_method(ctx, &refine, &contender->refiner));
    TP_TRY(tp_node_flag(ctx, &knows, &contender->knows_sigma));
    if (contender->knows_sigma && !tp_method_option(contender->method, "sigma"))
        return TP_NODE_FAIL(ctx, &knows, "%s has no option sigma", contender->method->name);
    TP_TRY(tp_node_flag(ctx, &start, &contender->starts_at_truth));
    return tp_node_text(ctx, &constraint, &contender->constraint);
}

static tp_status read_contender(tp_context *ctx, const tp_node *node, const char *path,
                                tp_contender *contender) {
    const bool bare = !json_is_object(node->json);
    const tp_node name = bare ? *node : tp_node_member(node, "method"),
                  label = tp_node_member(node, "label");
    *contender = (tp_contender){*node, tp_node_member(node, "options")};
    if (!bare)
        TP_TRY(tp_node_object(ctx, node,
                              "method label options prior basis refine knows_sigma start_at_truth "
                              "bound_constraint coil combine_coils knows_coils"));
    TP_TRY(find_method(ctx, &name, &contender->method));
    TP_TRY(read_details(ctx, node, path, contender));

    TP_NEW(ctx, char, usual, TP_PLACE_SIZE);
    snprintf(usual, TP_PLACE_SIZE, "%s%s%s", contender->method->name, contender->refiner ? "+" : "",
             contender->refiner ? contender->refiner->name : "");
    contender->label = usual;
    TP_TRY(tp_node_text(ctx, &label, &contender->label));

    tp_request *request;
    TP_TRY(tp_plan_request(ctx, contender->method->name, &contender->options, &request));
    tp_request_free(request);
    return TP_OK;
}

static void free_contender(void *contender) { tp_prior_free(((tp_contender *)contender)->prior); }

tp_status tp_plan_read_methods(tp_context *ctx, const tp_node *methods, const tp_node *prior,
                               const char *path, tp_experiment *experiment) {
    const size_t count = experiment->contender_count = tp_node_length(methods);
    if (count == 0)
        return TP_NODE_FAIL(ctx, methods, "name a method, as in \"methods\": [\"pade-plus\"]");
    tp_contender *contenders = experiment->contenders =
        tp_scratch_objects(ctx, count, sizeof *contenders, free_contender);
    if (!contenders)
        return TP_NO_MEMORY;
    for (size_t m = 0; m < count; m++) {
        const tp_node node = tp_node_item(methods, m);
        TP_TRY(read_contender(ctx, &node, path, &contenders[m]));
        if (prior->json && !contenders[m].prior && contenders[m].method->uses & TP_USES_PRIOR)
            TP_TRY(read_prior(ctx, prior, path, &contenders[m].prior));
        for (size_t other = 0; other < m; other++)
            if (strcmp(contenders[other].label, contenders[m].label) == 0)
                return TP_NODE_FAIL(ctx, &node, "'%.40s' is there twice: give each a \"label\"",
                                    contenders[m].label);
    }
    return TP_OK;
}
