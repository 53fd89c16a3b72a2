#include "cli/maps.h"
#include "cli/segment.h"
#include "cli/steps.h"
#include "io/crop.h"
#include "io/input.h"

#include <math.h>
#include <stdint.h>

enum { DEFAULT_MODELS = 256, MOST_MODELS = 100000, COUNT_SIZE = 24 };

static void clear_signal(void *signal) { tp_signal_free(*(tp_signal **)signal); }
static void clear_dataset(void *dataset) { tp_dataset_free(*(tp_dataset **)dataset); }
static void clear_array(void *array) { tp_array_free(*(tp_array **)array); }

static tp_status new_signals(tp_context *ctx, size_t count, tp_signal ***signals) {
    *signals = tp_scratch_objects(ctx, count, sizeof(tp_signal *), clear_signal);
    return *signals ? TP_OK : TP_NO_MEMORY;
}

static tp_status set_groups(const cli_segmentation *s, const size_t *counts) {
    TP_NEW(s->call->ctx, char, text, (COUNT_SIZE * s->tissues.count));
    for (size_t t = 0, used = 0; t < s->tissues.count; t++)
        used += snprintf(text + used, COUNT_SIZE, "%s%zu", t ? "," : "", counts[t]);
    return tp_request_set(s->call->ctx, s->request, "groups", text);
}

/* A grid that is one voxel thick along x or y is a slice of the other two axes. */
static tp_status set_plane(cli_segmentation *s) {
    const size_t *sizes = tp_dataset_shape(s->grid)->sizes;
    const size_t normal = sizes[2] == 1 ? 2 : sizes[0] == 1 ? 0 : sizes[1] == 1 ? 1 : 2;
    char width[COUNT_SIZE], height[COUNT_SIZE];
    s->axes[0] = normal == 0 ? 1 : 0;
    s->axes[1] = normal == 2 ? 1 : 2;
    s->axes[2] = normal;
    s->voxels = tp_dataset_count(s->grid);
    snprintf(width, sizeof width, "%zu", sizes[s->axes[0]]);
    snprintf(height, sizeof height, "%zu", sizes[s->axes[1]]);
    TP_TRY(tp_request_set(s->call->ctx, s->request, "width", width));
    return tp_request_set(s->call->ctx, s->request, "height", height);
}

/* Cuts a map of the file's grid down to the voxels that were selected. */
static void crop(const cli_segmentation *s, double *map) {
    for (size_t v = 0; s->stage && v < s->voxels; v++) {
        size_t at[TP_AXES];
        cli_stage_locate(s->stage, v, at);
        const size_t *sizes = tp_dataset_shape(s->stage->dataset)->sizes;
        map[v] = map[at[0] + sizes[0] * (at[1] + sizes[1] * at[2])];
    }
}

/* `mask` stays NULL if there is none. */
static tp_status load_maps(cli_segmentation *s, char **mask) {
    const cli_call *call = s->call;
    const tp_dataset *whole = s->stage ? s->stage->dataset : s->grid;
    double *values;
    TP_TRY(set_plane(s));
    if (cli_value(call, "true-labels")) {
        TP_TRY(cli_read_labels(call, whole, cli_value(call, "true-labels"), s->tissues.count,
                               &s->truth));
        crop(s, s->truth);
    }
    if (!cli_value(call, "mask"))
        return TP_OK;
    TP_TRY(cli_read_map(call, whole, cli_value(call, "mask"), &values));
    crop(s, values);
    TP_SCRATCH(call->ctx, *mask, s->voxels + 1);
    for (size_t v = 0; v < s->voxels; v++)
        (*mask)[v] = fabs(values[v]) > 0 ? '1' : '0';
    if (!strchr(*mask, '1'))
        return TP_FAIL(call->ctx, TP_INVALID, "the mask %s leaves no voxel",
                       cli_value(call, "mask"));
    return tp_request_set(call->ctx, s->request, "mask", *mask);
}

static tp_status open_grid(cli_segmentation *s) {
    const cli_call *call = s->call;
    const char *path = call->operands[0];
    TP_TRY(cli_stage_open(call, path, &s->stage));
    TP_TRY(cli_step_choose(call, &s->stage));
    const cli_stage *stage = s->stage;
    char name[TP_TAG_SIZE];
    cli_print_notes(stage->dataset, path);
    for (size_t axis = 0; axis < TP_AXES; axis++) {
        cli_axis_name(tp_dataset_shape(stage->dataset), axis, name);
        if (axis < TP_SPATIAL_AXES && stage->merged >> axis & 1)
            return TP_FAIL(call->ctx, TP_INVALID, "a map cannot be merged along %s", name);
        if (axis >= TP_SPATIAL_AXES && stage->count[axis] > 1)
            return TP_FAIL(call->ctx, TP_INVALID,
                           "%s has %zu signals a voxel along %s: use --select %s=0 or --average %s",
                           path, stage->count[axis], name, name, name);
    }
    memcpy(s->first, stage->first, sizeof s->first);
    return tp_dataset_derive_block(call->ctx, stage->dataset, stage->first, stage->count, 1, 0,
                                   &s->grid);
}

/* A voxel that nothing will use is not read, so a mask can hide NaN. */
static tp_status load_voxels(cli_segmentation *s, const char *mask) {
    tp_context *ctx = s->call->ctx;
    const bool all = !mask || cli_value(s->call, "masked-neighbours");
    json_auto_t *json = json_object(), *warnings = json_array();
    cli_task task = {s->call, s->call->operands[0], .json = json, .warnings = warnings};
    tp_signal **voxels;
    TP_TRY(new_signals(ctx, s->voxels, &voxels));
    for (size_t v = 0; v < s->voxels; v++) {
        size_t at[TP_AXES];
        cli_stage_locate(s->stage, v, at);
        const tp_status status = all || mask[v] == '1'
                                     ? cli_stage_signal(&task, s->stage, at, &voxels[v])
                                     : tp_signal_new(ctx, s->stage->points, NULL, 0, &voxels[v]);
        if (status != TP_OK)
            return TP_FAIL(ctx, status, "voxel x=%zu,y=%zu,z=%zu: %s", at[0], at[1], at[2],
                           tp_context_error(ctx));
    }
    s->input.signal = voxels[0];
    s->input.signals = (const tp_signal *const *)voxels + 1;
    s->input.signal_count = s->voxels - 1;
    return tp_acquisition_merge(ctx, tp_signal_acquisition(voxels[0]),
                                tp_dataset_acquisition(s->grid));
}

static tp_status draw_model(const cli_segmentation *s, cli_draw draw, tp_signal **model) {
    tp_context *ctx = s->call->ctx;
    tp_synth_options options = tp_synth_defaults();
    options.points = s->stage->points;
    tp_lines *lines;
    tp_status status = cli_draw_lines(ctx, &s->tissues.list[draw.model_of - 1], draw,
                                      tp_dataset_acquisition(s->grid), &lines);
    if (status == TP_OK)
        status = tp_synth(ctx, lines, &options, model);
    tp_lines_free(lines);
    return status;
}

/* Examples keep their own dwell time, for the method to check, and are cut to the grid's length. */
static tp_status take_example(const cli_segmentation *s, const tp_dataset *examples, size_t index,
                              tp_signal **model) {
    tp_context *ctx = s->call->ctx;
    tp_signal *whole;
    TP_TRY(tp_dataset_signal(ctx, examples, index, &whole));
    tp_status status = tp_signal_slice(ctx, whole, 0, s->stage->points, model);
    tp_signal_free(whole);
    if (status == TP_OK && cli_value(s->call, "conjugate"))
        status = tp_signal_conjugate(ctx, *model);
    return status;
}

static tp_status load_models(cli_segmentation *s) {
    tp_context *ctx = s->call->ctx;
    const size_t tissues = s->tissues.count;
    size_t drawn = DEFAULT_MODELS, seed = 0, total = 0;
    TP_TRY(cli_count(s->call, "models", 1, MOST_MODELS, &drawn));
    TP_TRY(cli_count(s->call, "seed", 0, UINT32_MAX, &seed));
    TP_NEW(ctx, size_t, counts, tissues);
    tp_dataset **examples = tp_scratch_objects(ctx, tissues, sizeof(tp_dataset *), clear_dataset);
    if (!examples)
        return TP_NO_MEMORY;
    for (size_t t = 0; t < tissues; t++) {
        if (!s->tissues.list[t].lines)
            TP_TRY(tp_dataset_open(ctx, s->tissues.list[t].path, &examples[t]));
        total += counts[t] = examples[t] ? tp_dataset_count(examples[t]) : drawn;
    }
    tp_signal **models;
    TP_TRY(new_signals(ctx, total, &models));
    s->input.basis = (const tp_signal *const *)models;
    s->input.basis_count = total;
    for (size_t t = 0; t < tissues; t++)
        for (size_t i = 0; i < counts[t]; i++, models++)
            TP_TRY(examples[t] ? tp_in_file(ctx, s->tissues.list[t].path,
                                            take_example(s, examples[t], i, models))
                               : draw_model(s, (cli_draw){seed, i, t + 1}, models));
    return set_groups(s, counts);
}

/* One table below another, with their decimals. */
static tp_status stack(cli_segmentation *s, tp_array *const *tables, size_t rows) {
    tp_context *ctx = s->call->ctx;
    const size_t bins = tp_array_columns(s->x);
    TP_NEW(ctx, double, values, (rows * bins));
    TP_NEW(ctx, const char *, decimals, (rows * bins));
    for (size_t t = 0, at = 0; t < s->tissues.count; t++)
        for (size_t i = 0; i < tp_array_rows(tables[t]) * bins; i++, at++) {
            values[at] = tp_array_values(tables[t])[i];
            decimals[at] = tp_array_decimal(tables[t], i);
        }
    TP_TRY(tp_array_new(ctx, rows, bins, false, values, &s->y));
    for (size_t i = 0; i < rows * bins; i++)
        if (decimals[i])
            TP_TRY(tp_array_set_decimal(ctx, s->y, i, decimals[i]));
    return TP_OK;
}

static tp_status load_model_spectra(cli_segmentation *s) {
    tp_context *ctx = s->call->ctx;
    size_t total = 0;
    TP_NEW(ctx, size_t, counts, s->tissues.count);
    tp_array **tables = tp_scratch_objects(ctx, s->tissues.count, sizeof(tp_array *), clear_array);
    if (!tables)
        return TP_NO_MEMORY;
    for (size_t t = 0; t < s->tissues.count; t++) {
        const cli_tissue *tissue = &s->tissues.list[t];
        if (tissue->lines)
            return TP_FAIL(ctx, TP_INVALID, "--spectra takes its tissues from --tissue-examples");
        TP_TRY(tp_array_read(ctx, tissue->path, &tables[t]));
        if (tp_array_is_complex(tables[t]) || tp_array_columns(tables[t]) != tp_array_columns(s->x))
            return TP_FAIL(ctx, TP_INVALID, "%s: each row must be a real spectrum of %zu bins",
                           tissue->path, tp_array_columns(s->x));
        total += counts[t] = tp_array_rows(tables[t]);
    }
    TP_TRY(stack(s, tables, total));
    s->input.x = s->x;
    s->input.y = s->y;
    return set_groups(s, counts);
}

static tp_status open_spectra(cli_segmentation *s) {
    tp_context *ctx = s->call->ctx;
    tp_shape shape = {0};
    TP_TRY(cli_grid_shape(s->call, "spectra", &shape));
    TP_TRY(tp_dataset_new(ctx, &shape, 1, &s->grid));
    TP_TRY(tp_array_read(ctx, s->call->operands[0], &s->x));
    if (tp_array_rows(s->x) != tp_dataset_count(s->grid))
        return TP_FAIL(ctx, TP_INVALID,
                       "%s has %zu rows, and the grid needs a spectrum for each of %zu voxels",
                       s->call->operands[0], tp_array_rows(s->x), tp_dataset_count(s->grid));
    return TP_OK;
}

tp_status cli_load_segmentation(cli_segmentation *s) {
    const bool spectra = cli_value(s->call, "spectra");
    char *mask = NULL;
    s->input.size = sizeof s->input;
    TP_TRY(spectra ? open_spectra(s) : open_grid(s));
    TP_TRY(load_maps(s, &mask));
    if (spectra)
        return load_model_spectra(s);
    TP_TRY(load_voxels(s, mask));
    return load_models(s);
}
