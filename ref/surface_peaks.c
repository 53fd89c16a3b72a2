#include "ref/input.h"
#include "ref/lines.h"
#include "ref/output.h"
#include "ref/surface.h"

typedef struct {
    arb_srcptr height, threshold;
    mag_srcptr largest;
    slong prec;
} landscape;

/* Heights whose difference is negligible are equal, as those of a real signal are at +f and -f. */
static tp_status order(tp_context *ctx, const void *user, size_t i, size_t j, int *sign) {
    const landscape *l = user;
    TP_ARB(difference);
    arb_sub(difference, l->height + i, j == TP_NO_CELL ? l->threshold : l->height + j, l->prec);
    *sign = arb_sgn_nonzero(difference);
    if (*sign == 0 && !tp_ref_negligible(ctx, difference, l->largest))
        return TP_RETRY(ctx, "decide whether a point of the surface is a peak");
    return TP_OK;
}

tp_status tp_ref_find_peaks(tp_context *ctx, double threshold, slong prec, tp_ref_plane *plane,
                            tp_result *result) {
    const size_t cells = plane->grid.rows * plane->grid.columns;
    TP_ARB(least);
    TP_MAG(largest);
    TP_HAVE(plane->height = tp_ref_arbs(ctx, cells));
    for (size_t i = 0; i < cells; i++)
        acb_abs(plane->height + i, plane->S + i, prec);
    tp_ref_largest(largest, plane->S, cells);
    tp_ref_option(least, threshold, prec);
    return tp_find_peaks(ctx, &plane->grid, order,
                         &(landscape){plane->height, least, largest, prec}, &plane->peaks, result);
}

static tp_status put_table(tp_context *ctx, const tp_ref_plane *plane, slong prec,
                           tp_result *result) {
    const size_t count = plane->peaks.count, columns = plane->grid.columns;
    TP_ARBS(ctx, lines, (TP_PARAMETERS * count));
    TP_MAGS(ctx, scales, (TP_PARAMETERS * count));
    TP_ARBS(ctx, ppm, count);
    TP_MAG(one);
    mag_one(one);
    for (size_t p = 0; p < count; p++) {
        const size_t cell = plane->peaks.cells[p];
        arb_ptr line = lines + TP_PARAMETERS * p;
        arb_set(line + TP_FREQUENCY, plane->hz + cell % columns);
        arb_set(line + TP_DAMPING, plane->damping + cell / columns);
        acb_abs(line + TP_AMPLITUDE, plane->at_peaks + cell, prec);
        tp_ref_argument(line + TP_PHASE, plane->at_peaks + cell, prec);
        for (tp_parameter i = 0; i < TP_PARAMETERS; i++)
            mag_set_ui(scales + TP_PARAMETERS * p + i, i != TP_AMPLITUDE);
        if (plane->ppm)
            arb_set(ppm + p, plane->ppm + cell % columns);
    }
    TP_TRY(tp_ref_put_table(ctx, "peaks", lines, scales, NULL, count, result));
    if (!plane->ppm)
        return TP_OK;
    return TP_REF_PUT(ctx, result, "peaks.ppm", TP_VECTOR(count), .reals = ppm, .scale = one);
}

static tp_status put_projections(tp_context *ctx, const tp_ref_plane *plane, slong prec,
                                 tp_result *result) {
    const size_t columns = plane->grid.columns;
    TP_ARBS(ctx, raw, columns);
    TP_ARBS(ctx, enhanced, columns);
    TP_ARB(height);
    for (size_t k = 0, p = 0; k < columns; k++) {
        for (size_t i = 0; i < plane->grid.rows; i++)
            arb_max(raw + k, raw + k, plane->height + i * columns + k, prec);
        for (; p < plane->peaks.count && plane->peaks.cells[p] % columns == k; p++) {
            acb_abs(height, plane->at_peaks + plane->peaks.cells[p], prec);
            arb_max(enhanced + k, enhanced + k, height, prec);
        }
    }
    TP_TRY(tp_ref_put_reals(ctx, "projection", columns, raw, result));
    return tp_ref_put_reals(ctx, "peak_projection", columns, enhanced, result);
}

static tp_status put_enhanced(tp_context *ctx, const tp_ref_plane *plane, tp_result *result) {
    const size_t rows = plane->grid.rows, columns = plane->grid.columns;
    TP_ACBS(ctx, enhanced, (rows * columns));
    for (size_t p = 0; p < plane->peaks.count; p++)
        acb_set(enhanced + plane->peaks.cells[p], plane->at_peaks + plane->peaks.cells[p]);
    return tp_ref_put_complexes(ctx, "enhanced", TP_MATRIX(rows, columns), enhanced, result);
}

static tp_status put_figure(tp_context *ctx, const char *key, const arb_t x, bool applies,
                            tp_result *result) {
    TP_MAG(one);
    mag_one(one);
    return TP_REF_PUT(ctx, result, key, TP_SCALAR, .reals = x, .scale = one, .applies = &applies);
}

/* (|S| - A)/A, the error of damping over the grid's range, and that of phase in turns. */
static void errors_of(arb_ptr errors, arb_srcptr line, const tp_ref_plane *plane, size_t cell,
                      slong prec) {
    TP_ARB(x);
    TP_ACB(turn);
    acb_abs(errors, plane->at_peaks + cell, prec);
    arb_div(errors, errors, line + TP_AMPLITUDE, prec);
    arb_sub_ui(errors, errors, 1, prec);
    arb_sub(x, plane->damping + plane->grid.rows - 1, plane->damping, prec);
    arb_sub(errors + 1, plane->damping + cell / plane->grid.columns, line + TP_DAMPING, prec);
    arb_div(errors + 1, errors + 1, x, prec);
    arb_neg(acb_imagref(turn), line + TP_PHASE);
    acb_exp(turn, turn, prec);
    acb_mul(turn, turn, plane->at_peaks + cell, prec);
    tp_ref_argument(errors + 2, turn, prec);
    arb_const_pi(x, prec);
    arb_mul_2exp_si(x, x, 1);
    arb_div(errors + 2, errors + 2, x, prec);
}

static tp_status put_errors(tp_context *ctx, const tp_lines *truth, const tp_ref_plane *plane,
                            const tp_peak_score *score, slong prec, tp_result *result) {
    TP_ARBS(ctx, line, TP_PARAMETERS);
    TP_ARBS(ctx, errors, TP_MERIT_ERRORS);
    TP_ARBS(ctx, sums, (TP_MERIT_ERRORS * TP_MERIT_MEANS));
    for (size_t h = 0; h < score->hits; h++) {
        tp_ref_load(line, &truth->parameters, TP_PARAMETERS * score->line[h], TP_PARAMETERS, prec);
        errors_of(errors, line, plane, score->cell[h], prec);
        for (size_t e = 0; e < TP_MERIT_ERRORS; e++) {
            arb_ptr sum = sums + e * TP_MERIT_MEANS;
            arb_addmul(sum, errors + e, errors + e, prec);
            arb_add(sum + 2, sum + 2, errors + e, prec);
            arb_abs(errors + e, errors + e);
            arb_addmul_ui(sum + 1, errors + e, 100, prec);
        }
    }
    for (size_t e = 0; e < TP_MERIT_ERRORS; e++)
        for (size_t m = 0; m < TP_MERIT_MEANS; m++) {
            arb_ptr mean = sums + e * TP_MERIT_MEANS + m;
            arb_div_ui(mean, mean, score->hits, prec);
            if (m == 0)
                arb_sqrtpos(mean, mean, prec);
            TP_TRY(put_figure(ctx, tp_merit_keys[e][m], mean,
                              score->hits > 0 && (e != 1 || plane->grid.rows > 1), result));
        }
    return TP_OK;
}

static tp_status put_ratio(tp_context *ctx, const char *key, size_t part, size_t whole, slong prec,
                           tp_result *result) {
    TP_ARB(x);
    arb_set_ui(x, part);
    arb_div_ui(x, x, whole, prec);
    return put_figure(ctx, key, x, true, result);
}

static tp_status put_merit(tp_context *ctx, const tp_input *input, const tp_ref_plane *plane,
                           slong prec, tp_result *result) {
    const size_t columns = plane->grid.columns;
    tp_peak_score s;
    TP_TRY(tp_score_peaks(ctx, input, &plane->grid, &plane->peaks, &s));
    TP_TRY(put_ratio(ctx, "merit.missed_percent", 100 * (s.expected - s.hits), s.expected, prec,
                     result));
    TP_TRY(put_ratio(ctx, "merit.false_percent", 100 * s.false_peaks, columns, prec, result));
    TP_TRY(put_ratio(ctx, "merit.piqm", s.hits * (columns - s.false_peaks), s.expected * columns,
                     prec, result));
    return put_errors(ctx, input->lines, plane, &s, prec, result);
}

tp_status tp_ref_put_peaks(tp_context *ctx, const tp_input *input,
                           const tp_surface_options *options, const tp_ref_plane *plane, slong prec,
                           tp_result *result) {
    TP_TRY(put_table(ctx, plane, prec, result));
    TP_TRY(put_projections(ctx, plane, prec, result));
    if (options->enhance)
        TP_TRY(put_enhanced(ctx, plane, result));
    return input->lines ? put_merit(ctx, input, plane, prec, result) : TP_OK;
}
