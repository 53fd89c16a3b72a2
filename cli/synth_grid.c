#include "cli/synth_grid.h"

#include "cli/input.h"
#include "cli/maps.h"
#include "io/dataset.h"
#include "io/map.h"

const cli_flag cli_grid_flags[] = {
    {"grid", "NXxNY[xNZ]", "a grid of voxels, each drawn from one --tissue, in place of LINES"},
    {"layout", "MAP", "the tissue of each voxel, from 1, or 0 for noise (default: rectangles)"},
    {"write-labels", "FILE", "write that as a NIfTI image"},
    {0},
};

enum { VOXEL_MM = 10 };

typedef struct {
    const cli_call *call;
    cli_tissues tissues;
    tp_request *request;
    tp_dataset *dataset;
    double *labels;
    size_t points, seed;
} phantom;

bool cli_wants_grid(const cli_call *call) {
    return cli_first_given(call, cli_grid_flags) || cli_first_given(call, cli_tissue_flags);
}

/* Of the method's options, which cli_request has checked, the grid needs two and sets the third. */
static tp_status take_options(phantom *p) {
    const cli_call *call = p->call;
    for (size_t t = 0; t < p->tissues.count; t++)
        p->points = TP_MAX(p->points, p->tissues.list[t].points);
    static const cli_flag *const refused[] = {cli_preset_flag, cli_format_flags};
    const char *flag = cli_option_value(call, "stream") ? "stream" : NULL;
    for (size_t i = 0; !flag && i < TP_LENGTH(refused); i++)
        flag = cli_first_given(call, refused[i]);
    if (flag)
        return TP_FAIL(call->ctx, TP_INVALID, "--%s does not apply to a grid", flag);
    p->points = cli_option_count(call, "points", p->points);
    p->seed = cli_option_count(call, "seed", 0);
    if (p->points == 0)
        return TP_FAIL(call->ctx, TP_INVALID, "the length is unknown: give it with --points N");
    return TP_OK;
}

/* The last tissue is the background. Up to three others are rectangles, given here for 14 x 14
 * voxels; more are stripes. */
static double default_label(size_t tissues, double x, double y) {
    static const struct {
        double left, right, bottom, top;
    } RECTANGLES[] = {{1, 6, 1, 6}, {6, 13, 7, 13}, {9, 12, 2, 5}};
    if (tissues > TP_LENGTH(RECTANGLES) + 1)
        return 1 + (double)(size_t)(x * (double)tissues);
    for (size_t t = 0; t + 1 < tissues; t++)
        if (14 * x >= RECTANGLES[t].left && 14 * x < RECTANGLES[t].right &&
            14 * y >= RECTANGLES[t].bottom && 14 * y < RECTANGLES[t].top)
            return (double)t + 1;
    return (double)tissues;
}

static tp_status lay_out(phantom *p) {
    const char *layout = cli_value(p->call, "layout");
    if (layout)
        return cli_read_labels(p->call, p->dataset, layout, p->tissues.count, &p->labels);
    const size_t *sizes = p->dataset->shape.sizes;
    TP_SCRATCH(p->call->ctx, p->labels, p->dataset->count);
    for (size_t v = 0; v < p->dataset->count; v++) {
        size_t at[TP_AXES];
        tp_shape_coordinates(&p->dataset->shape, v, at);
        p->labels[v] = default_label(p->tissues.count, ((double)at[0] + 0.5) / (double)sizes[0],
                                     ((double)at[1] + 0.5) / (double)sizes[1]);
    }
    return TP_OK;
}

static tp_status make_grid(phantom *p, const tp_shape *shape) {
    tp_context *ctx = p->call->ctx;
    TP_TRY(tp_dataset_new(ctx, shape, p->points, &p->dataset));
    double rows[3][4] = {{0}};
    for (size_t axis = 0; axis < TP_SPATIAL_AXES; axis++) {
        rows[axis][axis] = VOXEL_MM;
        rows[axis][3] = VOXEL_MM * (1 - (double)p->dataset->shape.sizes[axis]) / 2;
    }
    tp_geometry_set(&p->dataset->geometry, rows);
    for (size_t t = p->tissues.count; t-- > 0;)
        TP_TRY(tp_acquisition_merge(ctx, p->dataset->acquisition,
                                    tp_lines_acquisition(p->tissues.list[t].lines)));
    return cli_override(p->call, p->dataset->acquisition);
}

static tp_status set_count(const phantom *p, const char *option, size_t value) {
    char text[32];
    snprintf(text, sizeof text, "%zu", value);
    return tp_request_set(p->call->ctx, p->request, option, text);
}

static tp_status fill_voxel(const phantom *p, size_t voxel) {
    tp_context *ctx = p->call->ctx;
    const size_t label = (size_t)p->labels[voxel];
    tp_lines *lines;
    tp_result *result = NULL;
    tp_signal *signal = NULL;
    TP_TRY(set_count(p, "stream", voxel));
    tp_status status = cli_draw_lines(ctx, label ? &p->tissues.list[label - 1] : NULL,
                                      (cli_draw){p->seed, voxel}, p->dataset->acquisition, &lines);
    if (status == TP_OK)
        status =
            tp_run(ctx, p->request, &(tp_input){.size = sizeof(tp_input), .lines = lines}, &result);
    if (status == TP_OK)
        status = tp_result_signal(ctx, result, "samples", &signal);
    if (status == TP_OK)
        status = tp_dataset_set_signal(ctx, p->dataset, voxel, signal);
    tp_signal_free(signal);
    tp_result_free(result);
    tp_lines_free(lines);
    return status;
}

static tp_status synthesise(phantom *p, const tp_shape *shape) {
    const cli_call *call = p->call;
    const char *path = cli_value(call, "output"), *truth = cli_value(call, "write-labels");
    if (!path)
        return TP_FAIL(call->ctx, TP_INVALID, "a grid needs a file: give -o GRID.nii.gz");
    TP_TRY(take_options(p));
    TP_TRY(set_count(p, "points", p->points));
    TP_TRY(make_grid(p, shape));
    TP_TRY(lay_out(p));
    TP_TRY(tp_dataset_check_write(call->ctx, p->dataset, path, NULL));
    if (truth)
        TP_TRY(tp_map_check_write(call->ctx, truth));
    for (size_t v = 0; v < p->dataset->count; v++)
        TP_TRY(fill_voxel(p, v));
    cli_clear_progress();
    TP_TRY(tp_dataset_write(call->ctx, p->dataset, path));
    const tp_map map = {true, p->labels, p->tissues.names, p->tissues.count};
    return truth ? tp_map_write(call->ctx, p->dataset, &map, truth) : TP_OK;
}

tp_status cli_synth_grid(const cli_call *call) {
    TP_SCOPE(call->ctx);
    phantom p = {call};
    tp_shape shape = {0};
    TP_TRY(cli_grid_shape(call, "grid", &shape));
    TP_TRY(cli_expect_operands(call, 0, 0));
    TP_TRY(cli_load_tissues(call, &p.tissues));
    TP_TRY(cli_request(call, "synth", &p.request));
    const tp_status status = synthesise(&p, &shape);
    tp_dataset_free(p.dataset);
    tp_request_free(p.request);
    return status;
}
