#include "core/checks.h"
#include "core/segment_plan.h"

enum { MOST_COMPONENTS = 64, MOST_TAYLOR_COMPONENTS = 3 };

static const char *const SPATIAL[] = {"symmetric", "symmetric-cross", "full", "cross",
                                      "single",    "plain",           NULL};
static const char *const SUBSPACES[] = {"taylor", "pca", "given", NULL};
static const char *const BORDERS[] = {"repeat", "omit", NULL};
static const char *const PARTS[] = {"magnitude", "real", NULL};

enum { SIGNAL_OPTIONS = 4 }; /* the first rows, which spectra have no use for */

static const tp_option OPTIONS[] = {
    TP_CHOICE_OPTION(tp_segment_options, spectrum, PARTS, "part of the DFT (default magnitude)"),
    TP_COUNT_OPTION(tp_segment_options, zero_fill, "N", 1, TP_MAX_POINTS, "length of the DFT"),
    TP_TEXT_OPTION(tp_segment_options, ppm_range, "LO:HI", "use only the bins at these shifts"),
    TP_TEXT_OPTION(tp_segment_options, hz_range, "LO:HI", "or at these frequencies"),
    TP_COUNT_OPTION(tp_segment_options, width, "NX", 1, TP_MAX_SIGNALS, "voxels in a row"),
    TP_COUNT_OPTION(tp_segment_options, height, "NY", 1, TP_MAX_SIGNALS, "rows in a slice"),
    TP_TEXT_OPTION(tp_segment_options, groups, "M,M,...", "how many models each tissue has"),
    TP_TEXT_OPTION(tp_segment_options, mask, "DIGITS", "for each voxel 1 to label it, or 0"),
    TP_CHOICE_OPTION(tp_segment_options, spatial, SPATIAL, "model of a voxel (default symmetric)"),
    TP_CHOICE_OPTION(tp_segment_options, subspace, SUBSPACES, "of a tissue (default taylor)"),
    TP_COUNT_OPTION(tp_segment_options, subspace_size, "K", 1, MOST_COMPONENTS,
                    "components of that subspace (default 2)"),
    TP_CHOICE_OPTION(tp_segment_options, border, BORDERS,
                     "neighbours beyond the grid (default repeat)"),
    TP_FLAG_OPTION(tp_segment_options, masked_neighbours,
                   "voxels outside the mask still serve as neighbours"),
    TP_REAL_OPTION(tp_segment_options, min_correlation, "RHO", 0, 1,
                   "a voxel whose best is lower gets no label"),
    TP_CCA_RCOND_OPTION(tp_segment_options),
    TP_FLAG_OPTION(tp_segment_options, region_spectra,
                   "also give each tissue's model and the mean spectrum of its voxels"),
    {0},
};

static tp_status choose_grid(tp_context *ctx, size_t voxels, tp_segment_options *options) {
    if (options->width == 0)
        return TP_FAIL(ctx, TP_INVALID, "the grid's shape is unknown: give --width NX");
    if (options->height == 0)
        options->height = TP_MAX(voxels / options->width, 1);
    if (voxels % (options->width * options->height) != 0)
        return TP_FAIL(ctx, TP_INVALID, "%zu voxels do not fill slices of %zu x %zu", voxels,
                       options->width, options->height);
    if (options->mask && (strspn(options->mask, "01") != voxels || options->mask[voxels]))
        return TP_FAIL(ctx, TP_INVALID, "the mask needs a 0 or 1 for each of the %zu voxels",
                       voxels);
    return TP_OK;
}

/* Given subspaces keep 0 components, which stands for all of each tissue's models. */
static tp_status choose_components(tp_context *ctx, tp_segment_options *options) {
    const bool alone =
        options->spatial == TP_SPATIAL_SINGLE || options->spatial == TP_SPATIAL_PLAIN;
    if (alone && options->subspace_size > 1)
        return TP_FAIL(ctx, TP_INVALID, "--spatial %s takes one component, not %zu",
                       SPATIAL[options->spatial], options->subspace_size);
    if (options->subspace_size == 0)
        options->subspace_size = alone ? 1 : options->subspace == TP_SUBSPACE_GIVEN ? 0 : 2;
    if (options->subspace == TP_SUBSPACE_TAYLOR && options->subspace_size > MOST_TAYLOR_COMPONENTS)
        return TP_FAIL(ctx, TP_INVALID, "the Taylor subspace has at most %d components, not %zu",
                       MOST_TAYLOR_COMPONENTS, options->subspace_size);
    return TP_OK;
}

static tp_status check_tissue(tp_context *ctx, const tp_segment_plan *plan, size_t tissue) {
    const size_t models = plan->first_model[tissue + 1] - plan->first_model[tissue];
    const size_t components = tp_tissue_components(plan, tissue);
    if (components > TP_MIN(MOST_COMPONENTS, plan->bins))
        return TP_FAIL(ctx, TP_LIMIT, "tissue %zu would have %zu components, over the limit of %zu",
                       tissue + 1, components, TP_MIN(MOST_COMPONENTS, plan->bins));
    if (plan->options->subspace != TP_SUBSPACE_TAYLOR && models < components)
        return TP_FAIL(ctx, TP_INVALID,
                       "--subspace %s needs %zu models for %zu components, and tissue %zu has %zu",
                       SUBSPACES[plan->options->subspace], components, components, tissue + 1,
                       models);
    return TP_OK;
}

static tp_status prepare_grid(tp_context *ctx, const tp_input *input, tp_segment_options *options) {
    tp_segment_plan plan;
    if (options->rcond == 0)
        options->rcond = TP_CCA_RCOND;
    TP_TRY(choose_components(ctx, options));
    TP_TRY(tp_plan_segments(ctx, input, options, &plan));
    TP_TRY(choose_grid(ctx, plan.voxels, options));
    for (size_t t = 0; t < plan.tissues; t++)
        TP_TRY(check_tissue(ctx, &plan, t));
    return tp_check_entries(ctx, plan.voxels + plan.models, TP_MAX(plan.bins, plan.tissues),
                            "use fewer voxels or models, or a narrower --ppm-range");
}

/* The frequency differs a little by scan, but at another field the lines do not coincide. */
static tp_status check_like(tp_context *ctx, const tp_signal *first, const tp_signal *other,
                            const char *what, size_t index) {
    char name[TP_NUMBERED_SIZE];
    TP_TRY(tp_check_same_length(ctx, first, other, tp_numbered(what, index, name)));
    TP_TRY(tp_check_same_setting(ctx, first, other, name, TP_DWELL_S, TP_STORED_PRECISION));
    return tp_check_same_setting(ctx, first, other, name, TP_FREQUENCY_MHZ, 0.01);
}

static tp_status prepare_signals(tp_context *ctx, const tp_input *input, void *untyped) {
    tp_segment_options *options = untyped;
    const size_t points = input->signal->points;
    if (input->basis_count == 0)
        return TP_FAIL(ctx, TP_INVALID, "segment needs the model signals of at least one tissue");
    for (size_t i = 0; i < input->signal_count; i++)
        TP_TRY(check_like(ctx, input->signal, input->signals[i], "voxel", i + 1));
    for (size_t i = 0; i < input->basis_count; i++)
        TP_TRY(check_like(ctx, input->signal, input->basis[i], "model", i));
    if (options->zero_fill == 0)
        options->zero_fill = points;
    if (options->zero_fill < points)
        return TP_FAIL(ctx, TP_INVALID, "--zero-fill %zu is less than the signal's %zu points",
                       options->zero_fill, points);
    TP_TRY(tp_check_entries(ctx, options->zero_fill, 1, "lower --zero-fill"));
    return prepare_grid(ctx, input, options);
}

static tp_status prepare_spectra(tp_context *ctx, const tp_input *input, void *options) {
    if (input->signal || !input->y || input->x->is_complex || input->y->is_complex)
        return TP_FAIL(ctx, TP_INVALID, "the voxels and the models must be two real matrices");
    if (input->x->columns != input->y->columns)
        return TP_FAIL(ctx, TP_INVALID,
                       "the voxels have %zu bins and the models %zu: a spectrum is a row",
                       input->x->columns, input->y->columns);
    return prepare_grid(ctx, input, options);
}

const tp_method_entry tp_family_segment[] = {
    {.about = {"segment", "segment", "tissue maps of a grid of signals", TP_TAKES_SIGNAL, OPTIONS,
               TP_USES_SIGNALS | TP_USES_BASIS},
     .options_size = sizeof(tp_segment_options),
     .prepare = prepare_signals,
     .kernel = TP_KERNEL_segment},
    {.about = {"segment-spectra", "segment", "tissue maps of a grid of real spectra",
               TP_TAKES_ARRAYS, OPTIONS + SIGNAL_OPTIONS},
     .options_size = sizeof(tp_segment_options),
     .prepare = prepare_spectra,
     .kernel = TP_KERNEL_segment},
    {.about = {0}},
};

tp_status tp_segment(tp_context *ctx, const tp_signal *const *voxels, size_t voxel_count,
                     const tp_signal *const *models, size_t model_count,
                     const tp_segment_options *options, tp_result **result) {
    *result = NULL;
    if (!voxels || voxel_count == 0)
        return TP_FAIL(ctx, TP_INVALID, "the grid has no voxels");
    return tp_method_run(ctx, tp_family_segment,
                         TP_INPUT(.signal = voxels[0], .signals = voxels + 1,
                                  .signal_count = voxel_count - 1, .basis = models,
                                  .basis_count = model_count),
                         options, result);
}

tp_status tp_segment_spectra(tp_context *ctx, const tp_array *voxels, const tp_array *models,
                             const tp_segment_options *options, tp_result **result) {
    return tp_method_run(ctx, tp_family_segment + 1, TP_INPUT(.x = voxels, .y = models), options,
                         result);
}
