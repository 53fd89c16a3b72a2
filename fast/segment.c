#include "fast/accuracy.h"
#include "fast/branch.h"
#include "fast/tissues.h"

#include <math.h>

typedef struct {
    tp_segment_plan plan;
    tp_fast_spectra spectra;
    tp_fast_tissue *tissues;
    tp_segments segments;
    double *rho; /* tissues x voxels */
    double tissue_error, error;
    size_t doubtful; /* labels that rounding may have changed */
} grid;

static tp_status neighbourhood(tp_context *ctx, const grid *g, size_t voxel, tp_fast_span *span) {
    size_t pairs[TP_NEIGHBOURHOOD][2];
    const size_t count = tp_spatial_pairs(&g->plan, voxel, pairs);
    tp_fast_columns X;
    TP_TRY(tp_fast_columns_init(ctx, g->plan.bins, count, &X));
    double scale = 0;
    for (size_t i = 0; i < 2 * count; i++)
        scale = tp_fast_common_scale(&g->spectra, pairs[i / 2][i % 2], scale);
    for (size_t j = 0; j < count; j++) {
        tp_fast_add_spectrum(&g->spectra, pairs[j][0], scale, 2, &X, j);
        tp_fast_add_spectrum(&g->spectra, pairs[j][1], scale, 2, &X, j);
        tp_fast_centre(X.rows, X.a + j * X.rows);
    }
    return tp_fast_find_span(ctx, &X, g->plan.options->rcond, span);
}

static double plain_correlation(const grid *g, const double *direction, size_t tissue) {
    const double rho = cblas_ddot((int)g->plan.bins, direction, 1, g->tissues[tissue].direction, 1);
    return fmax(-1, fmin(rho, 1));
}

static void label(grid *g, size_t voxel, double error) {
    const double *rho = g->rho + voxel, least = g->plan.options->min_correlation;
    const size_t stride = g->plan.voxels;
    double best = -1;
    for (size_t t = 0; t < g->plan.tissues; t++)
        best = fmax(best, rho[t * stride]);
    const bool accepted = least == 0 || best >= least - TP_CCA_TIE;
    bool doubtful = least > 0 && fabs(best - least + TP_CCA_TIE) <= error;
    size_t winners = 0, close = 0, first = 0;
    for (size_t t = g->plan.tissues; accepted && t-- > 0;) {
        const double margin = rho[t * stride] - (best - TP_CCA_TIE);
        if (margin >= 0)
            first = t, winners++;
        close += margin >= -2 * error;
    }
    doubtful |= close > winners || (winners > 1 && 2 * error > TP_CCA_TIE);
    g->doubtful += doubtful;
    g->segments.ties += winners > 1;
    if (accepted) {
        g->segments.labels[voxel] = (double)first + 1;
        g->segments.tissue_voxels[first]++;
    }
}

static tp_status correlate(tp_context *ctx, grid *g, size_t voxel) {
    TP_SCOPE(ctx);
    const tp_fast_columns *all = &g->spectra.columns;
    const tp_fast_columns own = {all->rows, 1, all->a + voxel * all->rows, all->sizes + voxel};
    double *direction, cosines[TP_NEIGHBOURHOOD] = {0};
    tp_fast_span span = {0};
    TP_TRY(tp_fast_direction(ctx, &own, g->plan.options->rcond, &direction, &g->error));
    if (direction)
        TP_TRY(neighbourhood(ctx, g, voxel, &span));
    g->segments.ranks[voxel] = (double)span.rank;
    for (size_t t = 0; t < g->plan.tissues; t++) {
        if (span.rank > 0 && g->plan.options->spatial == TP_SPATIAL_PLAIN)
            cosines[0] = plain_correlation(g, direction, t);
        else if (span.rank > 0)
            TP_TRY(tp_fast_cosines(ctx, &span, &g->tissues[t].span, cosines, NULL, NULL));
        g->rho[t * g->plan.voxels + voxel] = cosines[0];
    }
    g->error = fmax(g->error, span.error + g->tissue_error);
    if (span.rank > 0)
        label(g, voxel, span.error + g->tissue_error);
    return TP_OK;
}

/* The mean spectrum of a tissue's voxels, and its correlation with the model. */
static tp_status score_region(tp_context *ctx, grid *g, size_t tissue, double *spectrum,
                              double *score) {
    TP_SCOPE(ctx);
    const double count = g->segments.tissue_voxels[tissue], name = (double)tissue + 1;
    double scale = 0, *direction;
    tp_fast_columns mean;
    TP_TRY(tp_fast_columns_init(ctx, g->plan.bins, 1, &mean));
    for (size_t v = 0; v < g->plan.voxels; v++)
        if (g->segments.labels[v] == name)
            scale = tp_fast_common_scale(&g->spectra, v, scale);
    for (size_t v = 0; v < g->plan.voxels; v++)
        if (g->segments.labels[v] == name)
            tp_fast_add_spectrum(&g->spectra, v, scale, count, &mean, 0);
    for (size_t n = 0; n < mean.rows; n++)
        spectrum[n] = count > 0 ? mean.a[n] * scale : NAN;
    TP_TRY(tp_fast_direction(ctx, &mean, g->plan.options->rcond, &direction, &g->error));
    *score = direction ? plain_correlation(g, direction, tissue) : NAN;
    return TP_OK;
}

static tp_status put_regions(tp_context *ctx, grid *g, tp_result *result) {
    const size_t tissues = g->plan.tissues, bins = g->plan.bins;
    TP_NEW(ctx, double, scores, tissues);
    TP_NEW(ctx, double, regions, (tissues * bins));
    TP_NEW(ctx, double, models, (tissues * bins));
    for (size_t t = 0; t < tissues; t++) {
        TP_TRY(score_region(ctx, g, t, regions + t * bins, scores + t));
        for (size_t n = 0; n < bins; n++)
            models[t * bins + n] = g->tissues[t].model[n] * g->tissues[t].scale;
    }
    TP_TRY(tp_result_put(ctx, result, "tissues.correlation", TP_REAL, TP_VECTOR(tissues), scores));
    if (!g->plan.options->region_spectra)
        return TP_OK;
    TP_TRY(tp_result_put(ctx, result, "model_spectra", TP_REAL, TP_MATRIX(tissues, bins), models));
    return tp_result_put(ctx, result, "region_spectra", TP_REAL, TP_MATRIX(tissues, bins), regions);
}

tp_status tp_fast_segment(tp_context *ctx, const tp_input *input, const void *options,
                          tp_result *result) {
    grid g = {0};
    tp_field *correlations;
    TP_TRY(tp_plan_segments(ctx, input, options, &g.plan));
    TP_TRY(tp_segments_init(ctx, &g.plan, &g.segments));
    TP_TRY(tp_fast_load_spectra(ctx, &g.plan, &g.spectra));
    TP_SCRATCH(ctx, g.tissues, g.plan.tissues);
    for (size_t t = 0; t < g.plan.tissues; t++) {
        TP_TRY(tp_progress(ctx, "tissues", (double)t / (double)g.plan.tissues));
        TP_TRY(tp_fast_model_tissue(ctx, &g.spectra, t, &g.tissues[t]));
        g.segments.tissue_ranks[t] = (double)g.tissues[t].span.rank;
        g.tissue_error = fmax(g.tissue_error, g.tissues[t].span.error);
    }
    TP_TRY(tp_result_add(ctx, result, "correlations", TP_REAL,
                         TP_MATRIX(g.plan.tissues, g.plan.voxels), &correlations));
    g.rho = correlations->values;
    for (size_t v = 0; v < g.plan.voxels; v++) {
        TP_TRY(tp_progress(ctx, "voxels", (double)v / (double)g.plan.voxels));
        if (tp_in_mask(&g.plan, v))
            TP_TRY(correlate(ctx, &g, v));
    }
    TP_TRY(tp_put_segments(ctx, &g.plan, &g.segments, result));
    TP_TRY(put_regions(ctx, &g, result));
    if (g.doubtful > 0)
        TP_TRY(tp_result_warn(ctx, result,
                              "double precision cannot settle the label of %zu voxel%s; --branch "
                              "ref can decide it",
                              g.doubtful, g.doubtful == 1 ? "" : "s"));
    return tp_fast_report_error(ctx, result, "the correlations", g.error);
}
