/* The rules that pick and score the peaks of a surface. Each branch compares; this decides. */
#include "core/methods/surface.h"

#include <math.h>

const char *const tp_merit_keys[TP_MERIT_ERRORS][TP_MERIT_MEANS] = {
    {"merit.rms_magnitude", "merit.absolute_magnitude_percent", "merit.bias_magnitude"},
    {"merit.rms_damping", "merit.absolute_damping_percent", "merit.bias_damping"},
    {"merit.rms_phase", "merit.absolute_phase_percent", "merit.bias_phase"},
};

static tp_status is_peak(tp_context *ctx, const tp_surface_grid *grid, tp_cell_order *order,
                         const void *user, size_t row, size_t column, bool *peak) {
    const size_t cell = row * grid->columns + column;
    int sign;
    *peak = false;
    for (size_t i = row - (row > 0); i < TP_MIN(row + 2, grid->rows); i++)
        for (size_t k = column - (column > 0); k < TP_MIN(column + 2, grid->columns); k++) {
            if (i == row && k == column)
                continue;
            TP_TRY(order(ctx, user, cell, i * grid->columns + k, &sign));
            if (sign < 0)
                return TP_OK;
        }
    TP_TRY(order(ctx, user, cell, TP_NO_CELL, &sign));
    *peak = sign > 0;
    return TP_OK;
}

static tp_status put_places(tp_context *ctx, const tp_peaks *peaks, size_t columns,
                            tp_result *result) {
    tp_field *row, *column;
    TP_TRY(tp_result_add(ctx, result, "peaks.row", TP_INTEGER, TP_VECTOR(peaks->count), &row));
    TP_TRY(
        tp_result_add(ctx, result, "peaks.column", TP_INTEGER, TP_VECTOR(peaks->count), &column));
    for (size_t p = 0; p < peaks->count; p++) {
        const size_t i = peaks->cells[p] / columns;
        row->values[p] = (double)i;
        column->values[p] = (double)(peaks->cells[p] - i * columns);
    }
    return TP_OK;
}

tp_status tp_find_peaks(tp_context *ctx, const tp_surface_grid *grid, tp_cell_order *order,
                        const void *user, tp_peaks *peaks, tp_result *result) {
    /* The last row holds no peak, since the surface may go on rising there; unless it is alone. */
    const size_t rows = TP_MAX(grid->rows - 1, 1);
    peaks->count = 0;
    TP_SCRATCH(ctx, peaks->cells, rows * grid->columns);
    TP_SCRATCH(ctx, peaks->tallest, grid->columns);
    for (size_t k = 0; k < grid->columns; k++) {
        peaks->tallest[k] = TP_NO_CELL;
        for (size_t i = 0; i < rows; i++) {
            const size_t cell = i * grid->columns + k;
            bool peak;
            int sign;
            TP_TRY(is_peak(ctx, grid, order, user, i, k, &peak));
            if (!peak)
                continue;
            peaks->cells[peaks->count++] = cell;
            TP_TRY(order(ctx, user, cell, peaks->tallest[k], &sign));
            if (sign > 0)
                peaks->tallest[k] = cell;
        }
    }
    return put_places(ctx, peaks, grid->columns, result);
}

static size_t column_of(const tp_acquisition *acquisition, const tp_surface_grid *grid, double hz) {
    const tp_span *span = &grid->frequency;
    const double x = !grid->in_ppm ? hz
                                   : tp_acquisition_get(acquisition, TP_CENTRE_PPM) -
                                         hz / tp_acquisition_get(acquisition, TP_FREQUENCY_MHZ);
    if (span->count == 1)
        return x == span->from ? 0 : TP_NO_CELL;
    const double k = round((x - span->from) / (span->to - span->from) * (double)(span->count - 1));
    return k >= 0 && k < (double)span->count ? (size_t)k : TP_NO_CELL;
}

tp_status tp_score_peaks(tp_context *ctx, const tp_input *input, const tp_surface_grid *grid,
                         const tp_peaks *peaks, tp_peak_score *score) {
    const size_t count = input->lines->count;
    *score = (tp_peak_score){0};
    TP_SCRATCH(ctx, score->line, count);
    TP_SCRATCH(ctx, score->cell, count);
    TP_NEW(ctx, bool, taken, grid->columns);
    for (size_t j = 0; j < count; j++) {
        const tp_line line = tp_lines_get(input->lines, j);
        const size_t k = column_of(input->signal->acquisition, grid, line.frequency_hz);
        if (!(line.amplitude > 0))
            return TP_FAIL(ctx, TP_INVALID, "true line %zu needs a positive amplitude", j + 1);
        score->expected += k != TP_NO_CELL;
        if (k == TP_NO_CELL || taken[k] || peaks->tallest[k] == TP_NO_CELL)
            continue;
        taken[k] = true;
        score->line[score->hits] = j;
        score->cell[score->hits++] = peaks->tallest[k];
    }
    for (size_t k = 0; k < grid->columns; k++)
        score->false_peaks += peaks->tallest[k] != TP_NO_CELL && !taken[k];
    if (score->expected == 0)
        return TP_FAIL(ctx, TP_INVALID, "none of the true lines lies on the grid's frequencies");
    return TP_OK;
}
