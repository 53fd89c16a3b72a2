#include "core/segment_plan.h"

#include "core/bands.h"
#include "core/checks.h"

#include <math.h>
#include <stdlib.h>

static tp_status group_models(tp_context *ctx, tp_segment_plan *plan) {
    const char *groups = plan->options->groups, *rest = groups;
    TP_SCRATCH(ctx, plan->first_model, plan->models + 1);
    size_t used = 0;
    for (; used < plan->models && (!rest || *rest); plan->tissues++) {
        size_t count = 1;
        if (rest) {
            const size_t digits = strspn(rest, "0123456789");
            count = digits ? strtoul(rest, NULL, 10) : 0;
            rest += digits + (rest[digits] == ',' && rest[digits + 1]);
        }
        if (count == 0 || count > plan->models - used)
            break;
        plan->first_model[plan->tissues] = plan->voxels + used;
        used += count;
    }
    if (used < plan->models || (rest && *rest))
        return TP_FAIL(ctx, TP_INVALID,
                       "groups takes counts between commas that add up to the %zu models, not "
                       "'%.80s'",
                       plan->models, groups);
    plan->first_model[plan->tissues] = plan->voxels + used;
    return TP_OK;
}

static tp_status choose_bins(tp_context *ctx, tp_segment_plan *plan) {
    const tp_segment_options *options = plan->options;
    const tp_acquisition *acquisition = plan->input->signal->acquisition;
    const char *flag = options->ppm_range ? "--ppm-range" : "--hz-range";
    const ptrdiff_t length = (ptrdiff_t)options->zero_fill;
    tp_bands range;
    plan->first_bin = -(length / 2);
    plan->bins = options->zero_fill;
    TP_TRY(tp_bands_parse(ctx, flag, options->ppm_range ? options->ppm_range : options->hz_range,
                          &range));
    if (range.count == 0)
        return TP_OK;
    if (range.count > 1 || (options->ppm_range && options->hz_range))
        return TP_FAIL(ctx, TP_INVALID, "give one range, with --ppm-range or --hz-range");
    TP_TRY(tp_check_dwell(ctx, acquisition));
    if (options->ppm_range)
        TP_TRY(tp_check_ppm_axis(ctx, acquisition, flag));
    /* A bin that lies on an end of the range belongs to it, whichever way its place is rounded. */
    const double bin_hz = 1 / ((double)length * tp_acquisition_get(acquisition, TP_DWELL_S));
    const double slack =
        1e-7 * bin_hz /
        (options->ppm_range ? tp_acquisition_get(acquisition, TP_FREQUENCY_MHZ) : 1);
    plan->bins = 0;
    for (ptrdiff_t k = -(length / 2); k < length - length / 2; k++) {
        double place = (double)k * bin_hz;
        if (options->ppm_range)
            place = tp_acquisition_get(acquisition, TP_CENTRE_PPM) -
                    place / tp_acquisition_get(acquisition, TP_FREQUENCY_MHZ);
        if (place >= range.bands->low - slack && place <= range.bands->high + slack &&
            plan->bins++ == 0)
            plan->first_bin = k;
    }
    return TP_OK;
}

tp_status tp_plan_segments(tp_context *ctx, const tp_input *input,
                           const tp_segment_options *options, tp_segment_plan *plan) {
    *plan = (tp_segment_plan){input, options,
                              .voxels = input->signal ? 1 + input->signal_count : input->x->rows,
                              .models = input->signal ? input->basis_count : input->y->rows};
    if (input->signal)
        TP_TRY(choose_bins(ctx, plan));
    else
        plan->bins = input->x->columns;
    if (plan->bins < 3)
        return TP_FAIL(ctx, TP_INVALID, "a spectrum needs at least 3 bins, and these have %zu%s",
                       plan->bins, options->ppm_range || options->hz_range ? " in the range" : "");
    return group_models(ctx, plan);
}

tp_spectrum_source tp_source_of(const tp_segment_plan *plan, size_t spectrum) {
    const tp_input *input = plan->input;
    const bool model = spectrum >= plan->voxels;
    const size_t index = model ? spectrum - plan->voxels : spectrum;
    if (!input->signal)
        return (tp_spectrum_source){NULL, &(model ? input->y : input->x)->entries,
                                    index * plan->bins};
    return (tp_spectrum_source){model   ? input->basis[index]
                                : index ? input->signals[index - 1]
                                        : input->signal};
}

size_t tp_dft_index(const tp_segment_plan *plan, size_t bin) {
    const ptrdiff_t k = plan->first_bin + (ptrdiff_t)bin;
    return k < 0 ? plan->options->zero_fill - (size_t)-k : (size_t)k;
}

bool tp_in_mask(const tp_segment_plan *plan, size_t voxel) {
    return !plan->options->mask || plan->options->mask[voxel] == '1';
}

/* Places 1 to 9 run row by row through the 3 x 3 block, and 5 is the voxel. */
static size_t neighbour(const tp_segment_plan *plan, size_t voxel, int place) {
    const tp_segment_options *options = plan->options;
    const size_t width = options->width, x = voxel % width, y = voxel / width % options->height;
    const int dx = (place - 1) % 3 - 1, dy = (place - 1) / 3 - 1;
    const bool past_x = dx < 0 ? x == 0 : x + dx == width;
    const bool past_y = dy < 0 ? y == 0 : y + dy == options->height;
    if ((past_x || past_y) && options->border == TP_BORDER_OMIT)
        return voxel;
    const size_t other = voxel + (past_x ? 0 : dx) + (past_y ? 0 : dy) * width;
    return options->masked_neighbours || tp_in_mask(plan, other) ? other : voxel;
}

size_t tp_spatial_pairs(const tp_segment_plan *plan, size_t voxel,
                        size_t pairs[TP_NEIGHBOURHOOD][2]) {
    static const struct {
        int places[TP_NEIGHBOURHOOD];
        bool symmetric;
    } MODELS[] = {
        [TP_SPATIAL_SYMMETRIC] = {{5, 1, 2, 3, 4}, true},
        [TP_SPATIAL_SYMMETRIC_CROSS] = {{5, 2, 4}, true},
        [TP_SPATIAL_FULL] = {{1, 2, 3, 4, 5, 6, 7, 8, 9}},
        [TP_SPATIAL_CROSS] = {{2, 4, 5, 6, 8}},
        [TP_SPATIAL_SINGLE] = {{5}},
        [TP_SPATIAL_PLAIN] = {{5}},
    };
    const int *places = MODELS[plan->options->spatial].places;
    const bool symmetric = MODELS[plan->options->spatial].symmetric;
    size_t j = 0;
    for (; j < TP_NEIGHBOURHOOD && places[j]; j++) {
        pairs[j][0] = neighbour(plan, voxel, places[j]);
        pairs[j][1] = neighbour(plan, voxel, symmetric ? 10 - places[j] : places[j]);
    }
    return j;
}

size_t tp_tissue_components(const tp_segment_plan *plan, size_t tissue) {
    const size_t components = plan->options->subspace_size;
    return components ? components : plan->first_model[tissue + 1] - plan->first_model[tissue];
}

tp_status tp_refuse_flat_tissue(tp_context *ctx, size_t tissue) {
    return TP_FAIL(ctx, TP_INVALID, "the model spectrum of tissue %zu is flat", tissue + 1);
}

tp_status tp_refuse_unvaried_tissue(tp_context *ctx, const tp_segment_plan *plan, size_t tissue) {
    return TP_FAIL(ctx, TP_INVALID,
                   "the models of tissue %zu vary too little for %zu components by PCA: give more "
                   "varied ones, or use --subspace taylor",
                   tissue + 1, plan->options->subspace_size);
}

tp_status tp_segments_init(tp_context *ctx, const tp_segment_plan *plan, tp_segments *segments) {
    segments->ties = 0;
    TP_SCRATCH(ctx, segments->labels, plan->voxels);
    TP_SCRATCH(ctx, segments->ranks, plan->voxels);
    TP_SCRATCH(ctx, segments->tissue_ranks, plan->tissues);
    TP_SCRATCH(ctx, segments->tissue_voxels, plan->tissues);
    for (size_t v = 0; v < plan->voxels; v++)
        segments->ranks[v] = tp_in_mask(plan, v) ? 0 : NAN;
    return TP_OK;
}

static tp_status warn(tp_context *ctx, const tp_segment_plan *plan, const tp_segments *segments,
                      tp_result *result) {
    double rank_x = 0, most = 0, least = INFINITY;
    for (size_t v = 0; v < plan->voxels; v++)
        rank_x = fmax(rank_x, segments->ranks[v]);
    for (size_t t = 0; t < plan->tissues; t++) {
        most = fmax(most, segments->tissue_ranks[t]);
        least = fmin(least, segments->tissue_ranks[t]);
    }
    if (rank_x + most >= (double)plan->bins)
        TP_TRY(tp_result_warn(ctx, result,
                              "%zu bins are too few for ranks %.0f and %.0f: such correlations are "
                              "1 whatever the data",
                              plan->bins, rank_x, most));
    if (least < most)
        TP_TRY(tp_result_warn(ctx, result,
                              "the tissues' subspaces have %.0f to %.0f dimensions, which favours "
                              "the larger",
                              least, most));
    if (segments->ties > 0)
        TP_TRY(tp_result_warn(ctx, result, "tissues tie in %zu voxel%s, and the first is taken",
                              segments->ties, segments->ties == 1 ? "" : "s"));
    return TP_OK;
}

tp_status tp_put_segments(tp_context *ctx, const tp_segment_plan *plan, const tp_segments *segments,
                          tp_result *result) {
    const tp_extent voxels = TP_VECTOR(plan->voxels), tissues = TP_VECTOR(plan->tissues);
    TP_TRY(tp_result_put_number(ctx, result, "bins", TP_INTEGER, (double)plan->bins));
    if (plan->input->signal)
        TP_TRY(tp_result_put_number(ctx, result, "first_bin", TP_INTEGER, (double)plan->first_bin));
    TP_TRY(tp_result_put(ctx, result, "labels", TP_INTEGER, voxels, segments->labels));
    TP_TRY(tp_result_put(ctx, result, "ranks", TP_INTEGER, voxels, segments->ranks));
    TP_TRY(tp_result_put(ctx, result, "tissues.rank", TP_INTEGER, tissues, segments->tissue_ranks));
    TP_TRY(
        tp_result_put(ctx, result, "tissues.voxels", TP_INTEGER, tissues, segments->tissue_voxels));
    return warn(ctx, plan, segments, result);
}
