#include "fast/lines.h"
#include "fast/polynomial.h"
#include "fast/surface.h"

#include <math.h>

typedef struct {
    const double *height;
    double threshold;
} landscape;

static tp_status order(tp_context *ctx, const void *user, size_t i, size_t j, int *sign) {
    const landscape *l = user;
    const double other = j == TP_NO_CELL ? l->threshold : l->height[j];
    (void)ctx;
    *sign = (l->height[i] > other) - (l->height[i] < other);
    return TP_OK;
}

static tp_line line_at(const tp_fast_plane *plane, size_t cell) {
    const size_t columns = plane->grid.columns;
    return (tp_line){plane->hz[cell % columns], plane->damping[cell / columns],
                     cabs(plane->at_peaks[cell]), tp_fast_argument(plane->at_peaks[cell])};
}

static tp_status put_table(tp_context *ctx, const tp_fast_plane *plane, const tp_peaks *peaks,
                           tp_result *result) {
    TP_NEW(ctx, tp_line, lines, peaks->count);
    TP_NEW(ctx, double, ppm, peaks->count);
    for (size_t p = 0; p < peaks->count; p++) {
        lines[p] = line_at(plane, peaks->cells[p]);
        ppm[p] = plane->ppm ? plane->ppm[peaks->cells[p] % plane->grid.columns] : NAN;
    }
    TP_TRY(tp_fast_put_table(ctx, "peaks", lines, peaks->count, result));
    return plane->ppm
               ? tp_result_put(ctx, result, "peaks.ppm", TP_REAL, TP_VECTOR(peaks->count), ppm)
               : TP_OK;
}

static tp_status put_projections(tp_context *ctx, const tp_fast_plane *plane, const tp_peaks *peaks,
                                 tp_result *result) {
    const size_t columns = plane->grid.columns;
    TP_NEW(ctx, double, raw, columns);
    TP_NEW(ctx, double, enhanced, columns);
    for (size_t k = 0, p = 0; k < columns; k++) {
        for (size_t i = 0; i < plane->grid.rows; i++)
            raw[k] = TP_MAX(raw[k], plane->height[i * columns + k]);
        for (; p < peaks->count && peaks->cells[p] % columns == k; p++)
            enhanced[k] = fmax(enhanced[k], cabs(plane->at_peaks[peaks->cells[p]]));
    }
    TP_TRY(tp_result_put(ctx, result, "projection", TP_REAL, TP_VECTOR(columns), raw));
    return tp_result_put(ctx, result, "peak_projection", TP_REAL, TP_VECTOR(columns), enhanced);
}

static tp_status put_enhanced(tp_context *ctx, const tp_fast_plane *plane, const tp_peaks *peaks,
                              tp_result *result) {
    const size_t rows = plane->grid.rows, columns = plane->grid.columns;
    TP_NEW(ctx, double complex, enhanced, (rows * columns));
    for (size_t p = 0; p < peaks->count; p++)
        enhanced[peaks->cells[p]] = plane->at_peaks[peaks->cells[p]];
    return tp_result_put(ctx, result, "enhanced", TP_COMPLEX, TP_MATRIX(rows, columns), enhanced);
}

static tp_status put_errors(tp_context *ctx, const tp_lines *truth, const tp_fast_plane *plane,
                            const tp_peak_score *score, tp_result *result) {
    const double range = plane->grid.damping.to - plane->grid.damping.from;
    double means[TP_MERIT_ERRORS][TP_MERIT_MEANS] = {{0}};
    for (size_t h = 0; h < score->hits; h++) {
        const tp_line line = tp_lines_get(truth, score->line[h]);
        const tp_line peak = line_at(plane, score->cell[h]);
        const double errors[] = {(peak.amplitude - line.amplitude) / line.amplitude,
                                 range > 0 ? (peak.damping_per_s - line.damping_per_s) / range
                                           : NAN,
                                 remainder(peak.phase_rad - line.phase_rad, 2 * M_PI) / (2 * M_PI)};
        for (size_t e = 0; e < TP_MERIT_ERRORS; e++) {
            means[e][0] += errors[e] * errors[e];
            means[e][1] += 100 * fabs(errors[e]);
            means[e][2] += errors[e];
        }
    }
    for (size_t e = 0; e < TP_MERIT_ERRORS; e++)
        for (size_t m = 0; m < TP_MERIT_MEANS; m++) {
            const double mean = score->hits ? means[e][m] / (double)score->hits : NAN;
            TP_TRY(tp_result_put_number(ctx, result, tp_merit_keys[e][m], TP_REAL,
                                        m == 0 ? sqrt(mean) : mean));
        }
    return TP_OK;
}

static tp_status put_merit(tp_context *ctx, const tp_input *input, const tp_fast_plane *plane,
                           const tp_peaks *peaks, tp_result *result) {
    tp_peak_score score;
    TP_TRY(tp_score_peaks(ctx, input, &plane->grid, peaks, &score));
    const double missed = (double)(score.expected - score.hits) / (double)score.expected;
    const double spurious = (double)score.false_peaks / (double)plane->grid.columns;
    TP_TRY(tp_result_put_number(ctx, result, "merit.missed_percent", TP_REAL, 100 * missed));
    TP_TRY(tp_result_put_number(ctx, result, "merit.false_percent", TP_REAL, 100 * spurious));
    TP_TRY(tp_result_put_number(ctx, result, "merit.piqm", TP_REAL, (1 - missed) * (1 - spurious)));
    return put_errors(ctx, input->lines, plane, &score, result);
}

tp_status tp_fast_put_peaks(tp_context *ctx, const tp_input *input,
                            const tp_surface_options *options, const tp_fast_plane *plane,
                            tp_result *result) {
    tp_peaks peaks;
    TP_TRY(tp_find_peaks(ctx, &plane->grid, order, &(landscape){plane->height, options->threshold},
                         &peaks, result));
    TP_TRY(put_table(ctx, plane, &peaks, result));
    TP_TRY(put_projections(ctx, plane, &peaks, result));
    if (options->enhance)
        TP_TRY(put_enhanced(ctx, plane, &peaks, result));
    return input->lines ? put_merit(ctx, input, plane, &peaks, result) : TP_OK;
}
