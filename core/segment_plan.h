/* The discrete part of a segmentation: which bins, which neighbours and which models. */
#ifndef TP_CORE_SEGMENT_PLAN_H
#define TP_CORE_SEGMENT_PLAN_H

#include "core/methods/cca.h"

enum { TP_NEIGHBOURHOOD = 9 };

/* Spectra are numbered with the voxels first, and then the models. */
typedef struct {
    const tp_input *input;
    const tp_segment_options *options;
    size_t voxels, models, tissues;
    size_t *first_model; /* of each tissue, and then the end of the last */
    size_t bins;
    ptrdiff_t first_bin; /* bin k of the DFT is at k/(zero_fill dwell) Hz, and k may be negative */
} tp_segment_plan;

/* For options whose defaults are filled in. The array is scratch. */
TP_CHECKED tp_status tp_plan_segments(tp_context *ctx, const tp_input *input,
                                      const tp_segment_options *options, tp_segment_plan *plan);

/* Where a spectrum comes from: a signal, or if that is NULL the bins from `first` on. */
typedef struct {
    const tp_signal *signal;
    const tp_numbers *numbers;
    size_t first;
} tp_spectrum_source;

tp_spectrum_source tp_source_of(const tp_segment_plan *plan, size_t spectrum);

/* The index in the DFT's output of one of the plan's bins. */
size_t tp_dft_index(const tp_segment_plan *plan, size_t bin);

bool tp_in_mask(const tp_segment_plan *plan, size_t voxel);

/* Column j of the voxel's X is the mean of voxels pairs[j][0] and pairs[j][1]. Returns how many. */
size_t tp_spatial_pairs(const tp_segment_plan *plan, size_t voxel,
                        size_t pairs[TP_NEIGHBOURHOOD][2]);

/* The columns of a tissue's Y. */
size_t tp_tissue_components(const tp_segment_plan *plan, size_t tissue);

TP_CHECKED tp_status tp_refuse_flat_tissue(tp_context *ctx, size_t tissue);
TP_CHECKED tp_status tp_refuse_unvaried_tissue(tp_context *ctx, const tp_segment_plan *plan,
                                               size_t tissue);

/* The decisions of a branch. */
typedef struct {
    double *labels, *ranks; /* by voxel; a rank is NaN outside the mask */
    double *tissue_ranks, *tissue_voxels;
    size_t ties;
} tp_segments;

/* As scratch, with no voxel labelled. */
TP_CHECKED tp_status tp_segments_init(tp_context *ctx, const tp_segment_plan *plan,
                                      tp_segments *segments);
TP_CHECKED tp_status tp_put_segments(tp_context *ctx, const tp_segment_plan *plan,
                                     const tp_segments *segments, tp_result *result);

#endif
