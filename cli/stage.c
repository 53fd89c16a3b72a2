#include "cli/stage.h"

#include "cli/input.h"
#include "io/json.h"

#include <ctype.h>
#include <stdarg.h>
#include <stdlib.h>

void cli_task_take_warnings(cli_task *task, const tp_result *result) {
    for (size_t i = 0; tp_result_warning(result, i); i++)
        json_array_append_new(task->warnings, tp_json_text(tp_result_warning(result, i)));
}

static tp_status read_signal(cli_task *task, const cli_stage *stage, const size_t at[TP_AXES],
                             tp_signal **signal) {
    return cli_signal(task->call, task->call->ctx, stage->dataset,
                      tp_shape_index(tp_dataset_shape(stage->dataset), at), signal);
}

tp_status cli_stage_open(const cli_call *call, const char *path, cli_stage **stage) {
    cli_stage *file = *stage = calloc(1, sizeof *file);
    if (!file)
        return TP_OUT_OF_MEMORY(call->ctx);
    file->make = read_signal;
    TP_TRY(cli_open(call, path, &file->dataset));
    memcpy(file->count, tp_dataset_shape(file->dataset)->sizes, sizeof file->count);
    const size_t stored = file->points = tp_dataset_points(file->dataset);
    TP_TRY(cli_count(call, "points", 1, TP_MAX_POINTS, &file->points));
    if (file->points > stored)
        return TP_FAIL(call->ctx, TP_INVALID, "%zu points were asked for, but the signal has %zu",
                       file->points, stored);
    if (file->points < stored)
        cli_stage_describe(file, "the first %zu of %zu points", file->points, stored);
    if (cli_value(call, "conjugate"))
        cli_stage_describe(file, "%sconjugated", *file->details ? ", " : "");
    file->record = *file->details ? "Reading" : NULL;
    return TP_OK;
}

void cli_print_notes(const tp_dataset *dataset, const char *path) {
    for (size_t i = 0; tp_dataset_note(dataset, i); i++)
        cli_message("%s: %s", path, tp_dataset_note(dataset, i));
}

tp_status cli_pass_on(cli_task *task, const cli_stage *stage, const size_t at[TP_AXES],
                      tp_signal **signal) {
    return cli_stage_signal(task, stage->from, at, signal);
}

tp_status cli_stage_add(const cli_call *call, cli_stage **last, cli_maker *make,
                        const char *record) {
    cli_stage *from = *last, *stage = malloc(sizeof *stage);
    if (!stage)
        return TP_OUT_OF_MEMORY(call->ctx);
    *stage = (cli_stage){.from = from,
                         .dataset = from->dataset,
                         .merged = from->merged,
                         .points = from->points,
                         .make = make,
                         .record = record};
    memcpy(stage->first, from->first, sizeof stage->first);
    memcpy(stage->count, from->count, sizeof stage->count);
    *last = stage;
    return TP_OK;
}

void cli_stage_describe(cli_stage *stage, const char *format, ...) {
    const size_t used = strlen(stage->details);
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(stage->details + used, sizeof stage->details - used, format, arguments);
    va_end(arguments);
}

void cli_stage_free(cli_stage *stage) {
    for (cli_stage *from; stage; stage = from) {
        from = stage->from;
        if (stage->release)
            stage->release(stage->state);
        if (!from)
            tp_dataset_free(stage->dataset);
        free(stage);
    }
}

size_t cli_stage_signals(const cli_stage *stage) {
    size_t signals = 1;
    for (size_t axis = 0; axis < TP_AXES; axis++)
        signals *= stage->count[axis];
    return signals;
}

void cli_stage_locate(const cli_stage *stage, size_t index, size_t at[TP_AXES]) {
    for (size_t axis = 0; axis < TP_AXES; axis++) {
        at[axis] = stage->first[axis] + index % stage->count[axis];
        index /= stage->count[axis];
    }
}

/* A tag that could not be typed, or that would find another axis, gives way to the number. */
const char *cli_axis_name(const tp_shape *shape, size_t axis, char name[TP_TAG_SIZE]) {
    static const char *const places[TP_AXES] = {"x", "y", "z", "dim_5", "dim_6", "dim_7"};
    const char *tag = shape->tags[axis];
    snprintf(name, TP_TAG_SIZE, "%s", strncmp(tag, "DIM_", 4) == 0 ? tag + 4 : "");
    bool plain = *name && tp_shape_find(shape, name) == axis;
    for (char *c = name; *c; c++) {
        plain &= isalnum((unsigned char)*c) || *c == '_';
        *c = (char)tolower((unsigned char)*c);
    }
    if (!plain)
        snprintf(name, TP_TAG_SIZE, "%s", places[axis]);
    return name;
}

tp_status cli_find_axis(const cli_call *call, const cli_stage *stage, const char *flag,
                        const char *name, size_t length, size_t *axis) {
    const tp_shape *shape = tp_dataset_shape(stage->dataset);
    char wanted[2 * TP_TAG_SIZE], other[TP_TAG_SIZE], list[TP_AXES * 2 * TP_TAG_SIZE] = "";
    snprintf(wanted, sizeof wanted, "%.*s", (int)length, name);
    if ((*axis = tp_shape_find(shape, wanted)) < TP_AXES)
        return TP_OK;
    for (size_t i = 0; i < TP_AXES; i++) {
        const size_t used = strlen(list);
        if (i < TP_SPATIAL_AXES || *shape->tags[i])
            snprintf(list + used, sizeof list - used, "%s%s (%zu)", used ? ", " : "",
                     cli_axis_name(shape, i, other), shape->sizes[i]);
    }
    return TP_FAIL(call->ctx, TP_INVALID, "--%s: there is no dimension '%s'; the file has %s", flag,
                   wanted, list);
}

json_t *cli_coordinates(const cli_stage *stage, const size_t at[TP_AXES]) {
    const tp_shape *shape = tp_dataset_shape(stage->dataset);
    const bool grid = shape->sizes[0] * shape->sizes[1] * shape->sizes[2] > 1;
    json_t *coordinates = json_object();
    char name[TP_TAG_SIZE];
    for (size_t axis = 0; axis < TP_AXES; axis++)
        if (!(stage->merged >> axis & 1) &&
            (axis < TP_SPATIAL_AXES ? grid : shape->sizes[axis] > 1))
            json_object_set_new(coordinates, cli_axis_name(shape, axis, name),
                                json_integer((json_int_t)at[axis]));
    return coordinates;
}
