#include "ref/branch.h"
#include "ref/input.h"
#include "ref/output.h"
#include "ref/tissues.h"

typedef struct {
    tp_segment_plan plan;
    slong prec, bins;
    arb_mat_struct *spectra;
    tp_ref_tissue *tissues;
    tp_segments segments;
    arb_ptr rho; /* tissues x voxels */
} grid;

static arb_ptr rho_of(const grid *g, size_t tissue, size_t voxel) {
    return g->rho + tissue * g->plan.voxels + voxel;
}

/* Sums stand for the means of pairs: a factor on all columns changes neither span nor rank. */
static tp_status neighbourhood(tp_context *ctx, const grid *g, size_t voxel, tp_ref_span *span) {
    size_t pairs[TP_NEIGHBOURHOOD][2];
    const size_t count = tp_spatial_pairs(&g->plan, voxel, pairs);
    TP_ARB_MAT(X, (slong)count, g->bins);
    for (size_t j = 0; j < count; j++) {
        _arb_vec_add(tp_ref_row(X, j), tp_ref_row(g->spectra, pairs[j][0]),
                     tp_ref_row(g->spectra, pairs[j][1]), g->bins, g->prec);
        tp_ref_centre(tp_ref_row(X, j), g->bins, g->prec);
    }
    return tp_ref_find_span(ctx, X, g->plan.options->rcond, g->prec, span);
}

static void plain_correlation(arb_t rho, const grid *g, arb_srcptr direction, size_t tissue) {
    arb_dot(rho, NULL, 0, direction, 1, g->tissues[tissue].direction, 1, g->bins, g->prec);
}

/* Whether a is below b, and not tied with it. */
static tp_status loses(tp_context *ctx, const arb_t a, const arb_t b, slong prec, bool *lost) {
    TP_ARB(raised);
    arb_set_d(raised, TP_CCA_TIE);
    arb_add(raised, raised, a, prec);
    return tp_ref_less(ctx, raised, b, "the label of a voxel", lost);
}

static tp_status label(tp_context *ctx, grid *g, size_t voxel) {
    TP_ARB(best);
    TP_ARB(least);
    bool lost = false;
    arb_set(best, rho_of(g, 0, voxel));
    for (size_t t = 1; t < g->plan.tissues; t++)
        arb_max(best, best, rho_of(g, t, voxel), g->prec);
    tp_ref_option(least, g->plan.options->min_correlation, g->prec);
    if (!arb_is_zero(least))
        TP_TRY(loses(ctx, best, least, g->prec, &lost));
    if (lost)
        return TP_OK;
    size_t winners = 0;
    for (size_t t = 0; t < g->plan.tissues; t++) {
        TP_TRY(loses(ctx, rho_of(g, t, voxel), best, g->prec, &lost));
        if (!lost && winners++ == 0) {
            g->segments.labels[voxel] = (double)t + 1;
            g->segments.tissue_voxels[t]++;
        }
    }
    g->segments.ties += winners > 1;
    return TP_OK;
}

static tp_status correlate(tp_context *ctx, grid *g, size_t voxel) {
    TP_SCOPE(ctx);
    arb_ptr direction;
    tp_ref_span span;
    tp_ref_eigen eigen;
    TP_TRY(tp_ref_direction(ctx, &g->plan, tp_ref_row(g->spectra, voxel), g->prec, &direction));
    if (!direction)
        return TP_OK;
    TP_TRY(neighbourhood(ctx, g, voxel, &span));
    g->segments.ranks[voxel] = (double)span.rank;
    for (size_t t = 0; t < g->plan.tissues; t++)
        if (g->plan.options->spatial == TP_SPATIAL_PLAIN)
            plain_correlation(rho_of(g, t, voxel), g, direction, t);
        else
            TP_TRY(tp_ref_cosines(ctx, &g->tissues[t].span, &span, 1, g->prec, rho_of(g, t, voxel),
                                  &eigen));
    return label(ctx, g, voxel);
}

/* `rows` holds a row of the spectra's kind for each tissue. One of size zero does not apply. */
static tp_status put_spectra(tp_context *ctx, const grid *g, const char *key, const arb_mat_t rows,
                             tp_result *result) {
    const size_t bins = g->plan.bins, entries = g->plan.tissues * bins;
    TP_ARBS(ctx, values, entries);
    TP_MAGS(ctx, scales, entries);
    TP_NEW(ctx, bool, applies, entries);
    for (size_t i = 0; i < entries; i++) {
        arb_srcptr row = tp_ref_row(rows, i / bins);
        arb_set(values + i, row + i % bins);
        arb_get_mag(scales + i, row + bins);
        applies[i] = !arb_is_zero(row + bins);
    }
    return TP_REF_PUT(ctx, result, key, TP_MATRIX(g->plan.tissues, bins), .reals = values,
                      .scales = scales, .applies = applies);
}

/* The mean spectrum of each tissue's voxels, and its correlation with the model. */
static tp_status put_regions(tp_context *ctx, const grid *g, const mag_t one, tp_result *result) {
    const size_t tissues = g->plan.tissues;
    TP_ARB_MAT(regions, (slong)tissues, g->bins + 1);
    TP_ARB_MAT(models, (slong)tissues, g->bins + 1);
    TP_ARBS(ctx, scores, tissues);
    TP_NEW(ctx, bool, applies, tissues);
    for (size_t t = 0; t < tissues; t++) {
        const ulong count = TP_MAX((ulong)g->segments.tissue_voxels[t], 1);
        arb_ptr mean = tp_ref_row(regions, t), direction;
        for (size_t v = 0; v < g->plan.voxels; v++)
            if (g->segments.labels[v] == (double)t + 1)
                _arb_vec_add(mean, mean, tp_ref_row(g->spectra, v), g->bins + 1, g->prec);
        for (slong n = 0; n <= g->bins; n++)
            arb_div_ui(mean + n, mean + n, count, g->prec);
        TP_TRY(tp_ref_direction(ctx, &g->plan, mean, g->prec, &direction));
        applies[t] = direction != NULL;
        if (direction)
            plain_correlation(scores + t, g, direction, t);
        _arb_vec_set(tp_ref_row(models, t), g->tissues[t].model, g->bins + 1);
    }
    TP_TRY(TP_REF_PUT(ctx, result, "tissues.correlation", TP_VECTOR(tissues), .reals = scores,
                      .scale = one, .applies = applies));
    if (!g->plan.options->region_spectra)
        return TP_OK;
    TP_TRY(put_spectra(ctx, g, "model_spectra", models, result));
    return put_spectra(ctx, g, "region_spectra", regions, result);
}

tp_status tp_ref_segment(tp_context *ctx, const tp_input *input, const void *options,
                         tp_result *result) {
    /* The DFT, a Gram matrix and its factor each widen the balls. */
    grid g = {.prec = tp_ref_expect_loss(ctx, 64)};
    TP_TRY(tp_plan_segments(ctx, input, options, &g.plan));
    const size_t voxels = g.plan.voxels, tissues = g.plan.tissues;
    g.bins = (slong)g.plan.bins;
    TP_TRY(tp_segments_init(ctx, &g.plan, &g.segments));
    TP_TRY(tp_ref_load_spectra(ctx, &g.plan, g.prec, &g.spectra));
    TP_SCRATCH(ctx, g.tissues, tissues);
    for (size_t t = 0; t < tissues; t++) {
        TP_TRY(tp_ref_model_tissue(ctx, &g.plan, g.spectra, t, g.prec, &g.tissues[t]));
        g.segments.tissue_ranks[t] = (double)g.tissues[t].span.rank;
    }
    TP_HAVE(g.rho = tp_ref_arbs(ctx, tissues * voxels));
    TP_NEW(ctx, bool, applies, (tissues * voxels));
    for (size_t i = 0; i < tissues * voxels; i++)
        applies[i] = tp_in_mask(&g.plan, i % voxels);
    for (size_t v = 0; v < voxels; v++) {
        TP_TRY(tp_progress(ctx, "voxels", (double)v / (double)voxels));
        if (applies[v])
            TP_TRY(correlate(ctx, &g, v));
    }
    TP_MAG(one);
    mag_one(one);
    TP_TRY(TP_REF_PUT(ctx, result, "correlations", TP_MATRIX(tissues, voxels), .reals = g.rho,
                      .scale = one, .applies = applies));
    TP_TRY(tp_put_segments(ctx, &g.plan, &g.segments, result));
    return put_regions(ctx, &g, one, result);
}
