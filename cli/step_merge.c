/* Making one signal of those along an axis: their mean, or the difference of two. */
#include "cli/steps.h"

#include <strings.h>
#include <truepole/process.h>

tp_status cli_add_merging_step(const cli_call *call, cli_stage **last, size_t axis, cli_maker *make,
                               const char *record) {
    TP_TRY(cli_stage_add(call, last, make, record));
    (*last)->parameter = axis;
    (*last)->count[axis] = 1;
    (*last)->merged |= 1u << axis;
    return TP_OK;
}

static void free_signal(void *element) { tp_signal_free(*(tp_signal **)element); }

tp_status cli_gather(cli_task *task, const cli_stage *stage, const size_t at[TP_AXES], size_t axis,
                     const tp_signal *const **signals, size_t *count) {
    tp_context *ctx = task->call->ctx;
    *count = axis < TP_AXES ? stage->count[axis] : 1;
    tp_signal **made = tp_scratch_objects(ctx, *count, sizeof(tp_signal *), free_signal);
    if (!made)
        return TP_NO_MEMORY;
    *signals = (const tp_signal *const *)made;
    if (axis == TP_AXES)
        return cli_stage_signal(task, stage, at, made);
    size_t here[TP_AXES];
    char name[TP_TAG_SIZE];
    memcpy(here, at, sizeof here);
    for (size_t i = 0; i < *count; i++) {
        here[axis] = stage->first[axis] + i;
        const tp_status status = cli_stage_signal(task, stage, here, &made[i]);
        if (status != TP_OK)
            return TP_FAIL(ctx, status, "%s, at %s %zu", tp_context_error(ctx),
                           cli_axis_name(tp_dataset_shape(stage->dataset), axis, name), here[axis]);
    }
    return TP_OK;
}

tp_status cli_merge(cli_task *task, const cli_stage *stage, const size_t at[TP_AXES],
                    cli_combiner *combine, tp_signal **signal) {
    TP_SCOPE(task->call->ctx);
    const tp_signal *const *signals;
    size_t count;
    TP_TRY(cli_gather(task, stage->from, at, stage->parameter, &signals, &count));
    return combine(task->call->ctx, signals, count, signal);
}

static tp_status make_mean(cli_task *task, const cli_stage *stage, const size_t at[TP_AXES],
                           tp_signal **signal) {
    if (stage->from->count[stage->parameter] == 1)
        return cli_stage_signal(task, stage->from, at, signal);
    return cli_merge(task, stage, at, tp_average, signal);
}

/* Signals along these axes are not repeats of one another. */
static tp_status check_repeats(const cli_call *call, const char *tag) {
    static const struct {
        const char *tag, *harm;
    } unlike[] = {
        {"DIM_COIL",
         "coils differ in phase, so their signals cancel. Use --combine-coils or --select"},
        {"DIM_EDIT", "that loses the edited signal. Use --difference or --select"},
        {"DIM_METCYCLE", "that cancels the metabolites. Use --difference or --select"},
        {"DIM_ISIS", "that undoes the localisation. Use --difference or --select"},
        {"DIM_INDIRECT", "its signals are different experiments. Choose one with --select"},
    };
    for (size_t i = 0; i < TP_LENGTH(unlike); i++)
        if (strncasecmp(tag, unlike[i].tag, strlen(unlike[i].tag)) == 0)
            return TP_FAIL(call->ctx, TP_INVALID,
                           "%s is not averaged: %s, or insist with --force-average", tag,
                           unlike[i].harm);
    return TP_OK;
}

static tp_status average_over(const cli_call *call, cli_stage **last, const char *name,
                              size_t length) {
    const tp_shape *shape = tp_dataset_shape((*last)->dataset);
    size_t axis;
    TP_TRY(cli_find_axis(call, *last, "average", name, length, &axis));
    const size_t count = (*last)->count[axis];
    if ((*last)->merged >> axis & 1)
        return TP_OK;
    if (count > 1 && !cli_value(call, "force-average"))
        TP_TRY(check_repeats(call, shape->tags[axis]));
    TP_TRY(cli_add_merging_step(call, last, axis, make_mean, "Signal averaging"));
    cli_stage_describe(*last, "mean of %zu along %s", count,
                       cli_axis_name(shape, axis, (char[TP_TAG_SIZE]){0}));
    return TP_OK;
}

tp_status cli_step_average(const cli_call *call, cli_stage **last) {
    const char *names;
    for (size_t i = 0; (names = cli_next_value(call, "average", &i));)
        do {
            const size_t length = strcspn(names, ",");
            TP_TRY(average_over(call, last, names, length));
            names += length;
        } while (*names++);
    return TP_OK;
}

static tp_status first_less_second(tp_context *ctx, const tp_signal *const *signals, size_t count,
                                   tp_signal **signal) {
    return tp_subtract(ctx, signals[0], signals[count - 1], signal);
}

static tp_status make_difference(cli_task *task, const cli_stage *stage, const size_t at[TP_AXES],
                                 tp_signal **signal) {
    return cli_merge(task, stage, at, first_less_second, signal);
}

tp_status cli_step_difference(const cli_call *call, cli_stage **last) {
    const char *name;
    for (size_t i = 0, axis; (name = cli_next_value(call, "difference", &i));) {
        TP_TRY(cli_find_axis(call, *last, "difference", name, strlen(name), &axis));
        if ((*last)->count[axis] != 2)
            return TP_FAIL(call->ctx, TP_INVALID,
                           "--difference needs two signals along %s, but there are %zu", name,
                           (*last)->count[axis]);
        TP_TRY(cli_add_merging_step(call, last, axis, make_difference,
                                    "Subtraction / Addition of sub-spectra"));
        cli_stage_describe(*last, "the first less the second along %s", name);
    }
    return TP_OK;
}
