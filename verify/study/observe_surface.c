#include "verify/study/observe_surface.h"

#include <complex.h>
#include <math.h>

/* The place of x on an even axis, or its length if x lies more than half a step outside. */
static size_t nearest(const tp_field *axis, double x) {
    const double first = axis->values[0], span = axis->values[axis->count - 1] - first;
    if (axis->count == 1)
        return x != first;
    const double place = round((x - first) / span * (double)(axis->count - 1));
    return place >= 0 && place < (double)axis->count ? (size_t)place : axis->count;
}

/* The run of rows about the column's maximum that reach half of it. */
static size_t half_height_rows(const double complex *column, size_t rows, size_t stride) {
    size_t top = 0;
    for (size_t i = 1; i < rows; i++)
        top = cabs(column[i * stride]) > cabs(column[top * stride]) ? i : top;
    const double half = cabs(column[top * stride]) / 2;
    size_t first = top, end = top + 1;
    while (first > 0 && cabs(column[(first - 1) * stride]) >= half)
        first--;
    while (end < rows && cabs(column[end * stride]) >= half)
        end++;
    return end - first;
}

typedef struct {
    double height, error, rows; /* NaN where the line is off the grid */
} appearance;

static appearance look_at(const tp_result *result, tp_line line) {
    const tp_field *dampings = tp_result_field(result, "damping_per_s"),
                   *frequencies = tp_result_field(result, "frequency_hz");
    const double complex *S = (const double complex *)tp_result_field(result, "amplitude")->values;
    const size_t rows = dampings->count, row = nearest(dampings, line.damping_per_s);
    const size_t columns = frequencies->count, column = nearest(frequencies, line.frequency_hz);
    if (row == rows || column == columns)
        return (appearance){NAN, NAN, NAN};
    const double complex ratio =
        S[row * columns + column] / (line.amplitude * cexp(I * line.phase_rad));
    return (appearance){cabs(ratio), cabs(ratio - 1),
                        (double)half_height_rows(S + column, rows, columns)};
}

static void note(tp_record *record, size_t line, appearance seen) {
    tp_note_mean(record, line, "surface", "relative_height", seen.height);
    tp_note_mean(record, line, "surface", "relative_error", seen.error);
    tp_note_mean(record, line, "surface", "half_height_rows", seen.rows);
}

void tp_observe_surface(const tp_cell *cell, const tp_result *result, tp_record *record) {
    const appearance unseen = {NAN, NAN, NAN};
    const bool is_surface = result && tp_makes_surface(cell->group->contender);
    appearance worst = unseen;
    for (size_t k = 0; k < tp_lines_count(cell->truth); k++) {
        if (!cell->group->experiment->in_focus[k])
            continue;
        const appearance seen = is_surface ? look_at(result, tp_lines_get(cell->truth, k)) : unseen;
        note(record, k + 1, seen);
        worst = (appearance){fmin(worst.height, seen.height), fmax(worst.error, seen.error),
                             fmax(worst.rows, seen.rows)};
    }
    note(record, 0, worst);
}
