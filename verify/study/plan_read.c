#include "verify/study/plan_read.h"

#include "io/input.h"
#include "verify/study/plan_keys.h"
#include "verify/study/rehearse.h"

#include <stdlib.h>

#define SHARED_KEYS "signal methods prior sweep trials seed digits match measure focus watch"
enum { DEFAULT_TRIALS = 100 };

static void free_experiment(void *untyped) {
    tp_experiment *experiment = untyped;
    tp_lines_free(experiment->truth);
    tp_signal_free(experiment->recorded);
}

/* An experiment takes from the top of the plan each key that it lacks. */
static tp_node inherit(const tp_node *own, const tp_node *top, const char *key) {
    const bool inherited = !json_object_get(own->json, key) && json_object_get(top->json, key);
    return tp_node_member(inherited ? top : own, key);
}
#define KEY(key) ((const tp_node[]){inherit(own, top, key)})

static tp_status read_match(tp_context *ctx, const tp_node *match, tp_experiment *experiment) {
    const tp_node within = tp_node_member(match, "within_hz"),
                  poles = tp_node_member(match, "poles"),
                  exact = tp_node_member(match, "exact_count"),
                  errors = tp_node_member(match, "errors_over");
    int all = 0, successes = 0;
    TP_TRY(tp_node_object(ctx, match, "within_hz poles exact_count errors_over"));
    TP_TRY(tp_node_real(ctx, &within, 1e-300, &experiment->within_hz));
    TP_TRY(tp_node_choice(ctx, &poles, "genuine all", &all));
    TP_TRY(tp_node_choice(ctx, &errors, "found successes", &successes));
    experiment->all_poles = all;
    experiment->successes_only = successes;
    return tp_node_flag(ctx, &exact, &experiment->exact_count);
}

static tp_status read_experiment(tp_context *ctx, const tp_node *own, const tp_node *top,
                                 const char *path, tp_experiment *experiment) {
    experiment->trials = DEFAULT_TRIALS;
    TP_TRY(tp_node_count(ctx, KEY("trials"), 1, TP_PLAN_MOST_COUNT, &experiment->trials));
    TP_TRY(tp_node_count(ctx, KEY("seed"), 0, TP_PLAN_MOST_COUNT, &experiment->seed));
    TP_TRY(tp_node_count(ctx, KEY("digits"), 0, TP_PLAN_MOST_DIGITS, &experiment->digits));
    TP_TRY(read_match(ctx, KEY("match"), experiment));
    TP_TRY(tp_plan_read_signal(ctx, KEY("signal"), path, experiment));
    TP_TRY(tp_plan_read_methods(ctx, KEY("methods"), KEY("prior"), path, experiment));
    TP_TRY(tp_plan_read_sweep(ctx, KEY("sweep"), experiment));
    TP_TRY(tp_plan_read_coils(ctx, KEY("signal"), KEY("sweep"), experiment));
    if (!experiment->truth)
        TP_TRY(tp_rehearse_recording(ctx, &(tp_group){experiment, experiment->contenders},
                                     &experiment->truth));
    return tp_plan_read_measures(ctx, KEY("measure"), KEY("focus"), KEY("watch"), experiment);
}

static tp_status name_experiment(tp_context *ctx, const tp_node *own, tp_experiment *experiments,
                                 size_t e) {
    enum { NUMBER_SIZE = 24 };
    const tp_node name = tp_node_member(own, "name");
    TP_NEW(ctx, char, number, NUMBER_SIZE);
    snprintf(number, NUMBER_SIZE, "%zu", e + 1);
    experiments[e].name = number;
    TP_TRY(tp_node_text(ctx, &name, &experiments[e].name));
    for (size_t other = 0; other < e; other++)
        if (strcmp(experiments[other].name, experiments[e].name) == 0)
            return TP_NODE_FAIL(ctx, &name, "another experiment has this name");
    return TP_OK;
}

static tp_status add_columns(tp_context *ctx, const tp_experiment *experiment, tp_plan *plan) {
    for (size_t a = 0; a < experiment->axis_count; a++) {
        size_t c = 0;
        while (c < plan->column_count && strcmp(plan->columns[c], experiment->axes[a].name) != 0)
            c++;
        if (c == TP_PLAN_MOST_AXES)
            return TP_FAIL(ctx, TP_LIMIT, "a plan has at most %d axes", TP_PLAN_MOST_AXES);
        plan->columns[c] = experiment->axes[a].name;
        plan->column_count = TP_MAX(plan->column_count, c + 1);
    }
    return TP_OK;
}

static tp_status add_groups(tp_context *ctx, const tp_experiment *experiment, tp_plan *plan) {
    for (size_t cell = 0; cell < experiment->cell_count; cell++)
        for (size_t m = 0; m < experiment->contender_count; m++) {
            tp_group *group = &plan->groups[plan->group_count++];
            *group = (tp_group){experiment, &experiment->contenders[m], cell, plan->total};
            /* Without noise, every trial would be the same. */
            group->trials = tp_group_number(group, "sigma", 0) > 0 ? experiment->trials : 1;
            plan->total += group->trials;
            if (plan->total > TP_PLAN_MOST_COUNT)
                return TP_FAIL(ctx, TP_LIMIT, "a plan has at most 2^52 trials");
            TP_TRY(tp_rehearse_group(ctx, group));
        }
    return TP_OK;
}

/* FNV-1a. Checkpoints hold it, so what goes in is part of their format. */
static void mix(uint64_t *hash, const void *bytes, size_t size) {
    for (size_t i = 0; i < size; i++)
        *hash = (*hash ^ ((const unsigned char *)bytes)[i]) * 0x100000001b3;
}

static void mix_number(uint64_t *hash, double value, const char *decimal) {
    mix(hash, decimal ? (const void *)decimal : &value,
        decimal ? strlen(decimal) + 1 : sizeof value);
}

static void mix_signal(uint64_t *hash, const tp_signal *signal) {
    for (size_t i = 0; signal && i < 2 * tp_signal_points(signal); i++)
        mix_number(hash, tp_signal_samples(signal)[i], tp_signal_decimal(signal, i));
}

static void mix_files(uint64_t *hash, const tp_experiment *experiment) {
    const tp_lines *truth = experiment->truth;
    mix_number(hash, tp_acquisition_get(tp_lines_acquisition(truth), TP_DWELL_S), NULL);
    mix_number(hash, tp_acquisition_get(tp_lines_acquisition(truth), TP_BEGIN_TIME_S), NULL);
    mix_signal(hash, experiment->recorded);
    /* Lines that were fitted have no decimals, and last bits that vary by processor. */
    for (size_t i = 0; i < TP_PARAMETERS * tp_lines_count(truth); i++)
        mix_number(hash, 0, tp_lines_decimal(truth, i / TP_PARAMETERS, i % TP_PARAMETERS));
    for (size_t m = 0; m < experiment->contender_count; m++) {
        const tp_contender *contender = &experiment->contenders[m];
        if (contender->prior)
            mix_number(hash, 0, tp_prior_text(contender->prior));
        for (size_t i = 0; i < contender->basis_count; i++)
            mix_signal(hash, contender->basis[i]);
    }
}

/* Not by Jansson's writer, whose digits depend on its release. */
static tp_status mix_json(tp_context *ctx, uint64_t *hash, const json_t *json) {
    char *text = NULL;
    size_t size;
    FILE *stream = open_memstream(&text, &size);
    if (stream)
        tp_json_write(stream, json, 0);
    const bool written = stream && fclose(stream) == 0;
    if (written)
        mix(hash, text, size);
    free(text);
    return written ? TP_OK : TP_OUT_OF_MEMORY(ctx);
}

static tp_status read_heading(tp_context *ctx, const tp_node *top, tp_plan *plan) {
    const tp_node format = tp_node_member(top, "format"), title = tp_node_member(top, "title"),
                  keep = tp_node_member(top, "keep_trials");
    size_t version = 1;
    TP_TRY(tp_node_count(ctx, &format, 1, 1000000, &version));
    if (version > TP_PLAN_FORMAT)
        return TP_NODE_FAIL(ctx, &format, "truepole %s reads plans up to format %d", tp_version(),
                            TP_PLAN_FORMAT);
    TP_TRY(tp_node_object(ctx, top, "format title notes keep_trials experiments " SHARED_KEYS));
    TP_TRY(tp_node_text(ctx, &title, &plan->title));
    return tp_node_flag(ctx, &keep, &plan->keep_trials);
}

static tp_status read_plan(tp_context *ctx, const tp_node *top, const char *path, tp_plan *plan) {
    TP_TRY(read_heading(ctx, top, plan));
    const tp_node list = tp_node_member(top, "experiments");
    const size_t count = list.json ? tp_node_length(&list) : 1;
    if (count == 0)
        return TP_NODE_FAIL(ctx, &list, "the list is empty");
    tp_experiment *experiments =
        tp_scratch_objects(ctx, count, sizeof *experiments, free_experiment);
    if (!experiments)
        return TP_NO_MEMORY;
    size_t groups = 0;
    for (size_t e = 0; e < count; e++) {
        const tp_node own = list.json ? tp_node_item(&list, e) : *top;
        if (list.json)
            TP_TRY(tp_node_object(ctx, &own, "name notes " SHARED_KEYS));
        TP_TRY(name_experiment(ctx, &own, experiments, e));
        TP_TRY(read_experiment(ctx, &own, top, path, &experiments[e]));
        TP_TRY(add_columns(ctx, &experiments[e], plan));
        groups += experiments[e].cell_count * experiments[e].contender_count;
        if (groups > TP_PLAN_MOST_GROUPS)
            return TP_NODE_FAIL(ctx, &own, "cells times methods are over the limit of %d",
                                TP_PLAN_MOST_GROUPS);
    }
    TP_SCRATCH(ctx, plan->groups, groups);
    TP_TRY(mix_json(ctx, &plan->fingerprint, top->json));
    for (size_t e = 0; e < count; e++) {
        TP_TRY(add_groups(ctx, &experiments[e], plan));
        mix_files(&plan->fingerprint, &experiments[e]);
    }
    plan->fingerprint = plan->fingerprint >> 12 | 1; /* fits a double */
    return TP_OK;
}

tp_status tp_plan_read(tp_context *ctx, json_t *json, const char *path, tp_plan *plan) {
    *plan = (tp_plan){.json = json,
                      .title = "",
                      .columns = {"sigma", "points"},
                      .column_count = 2,
                      .fingerprint = 0xcbf29ce484222325};
    return tp_in_file(ctx, path, read_plan(ctx, &(tp_node){json}, path, plan));
}
