#include "verify/study/observe_spurious.h"

#include <complex.h>
#include <math.h>
#include <stdlib.h>

typedef struct {
    size_t count, inside;
    double *off_circle; /* K |ln|z||, in which poles of noise have the same law at every K */
} roots;

static int ascending(const void *left, const void *right) {
    const double a = *(const double *)left, b = *(const double *)right;
    return (a > b) - (a < b);
}

/* Hazen's rule: value i, from 1, stands at (i - 1/2)/count. Sorts the values. */
static double quantile(double *values, size_t count, double fraction) {
    if (count == 0)
        return NAN;
    qsort(values, count, sizeof *values, ascending);
    const double place = fmax(fraction * (double)count - 0.5, 0);
    const size_t below = (size_t)place, above = TP_MIN(below + 1, count - 1);
    return values[below] + (place - (double)below) * (values[above] - values[below]);
}

static void note_roots(tp_record *record, const char *subject, roots *set) {
    tp_note_share(record, 0, subject, "inside_circle", (double)set->inside, (double)set->count);
    tp_note_mean(record, 0, subject, "off_circle_median",
                 quantile(set->off_circle, set->count, 0.5));
    tp_note_mean(record, 0, subject, "off_circle_p90", quantile(set->off_circle, set->count, 0.9));
}

static double complex nearest_zero(const tp_field *zeros, double complex z) {
    double complex nearest = 0;
    double least = INFINITY;
    for (size_t i = 0; i < zeros->count; i++) {
        const double x = zeros->values[2 * i] - creal(z), y = zeros->values[2 * i + 1] - cimag(z);
        if (x * x + y * y < least) {
            least = x * x + y * y;
            nearest = zeros->values[2 * i] + I * zeros->values[2 * i + 1];
        }
    }
    return nearest;
}

static tp_status mark_true_poles(tp_context *ctx, const tp_distances *distances, bool *is_true) {
    tp_matching matching;
    TP_TRY(tp_match_truth(ctx, distances, TP_RULE_ALL, &matching));
    for (size_t k = 0; k < distances->lines; k++)
        if (matching.pole[k] < distances->poles)
            is_true[matching.pole[k]] = true;
    return TP_OK;
}

tp_status tp_observe_spurious(tp_context *ctx, const tp_cell *cell, const tp_distances *distances,
                              tp_record *record) {
    TP_SCOPE(ctx);
    const tp_fit *fit = distances->fit;
    const size_t K = distances->poles;
    const double dt = tp_acquisition_get(tp_lines_acquisition(cell->truth), TP_DWELL_S);
    const tp_field *all_zeros = fit ? tp_result_field(fit, "zeros") : NULL;
    roots poles = {0}, zeros = {0};
    TP_SCRATCH(ctx, poles.off_circle, K);
    TP_SCRATCH(ctx, zeros.off_circle, K);
    TP_NEW(ctx, double, gap, K);
    TP_NEW(ctx, bool, is_true, K);
    if (fit)
        TP_TRY(mark_true_poles(ctx, distances, is_true));
    double accepted = 0, upper = 0, largest = NAN;
    for (size_t j = 0; j < K; j++) {
        if (is_true[j])
            continue;
        const tp_line line = tp_fit_line(fit, j);
        poles.off_circle[poles.count++] = (double)K * fabs(line.damping_per_s * dt);
        poles.inside += tp_rule_chooses(TP_RULE_SIGN, fit, j);
        accepted += tp_fit_genuine(fit, j);
        upper += line.frequency_hz > 0;
        largest = fmax(largest, line.amplitude);
        if (!all_zeros || all_zeros->count == 0)
            continue;
        const double complex zero = nearest_zero(
            all_zeros, cexp((-line.damping_per_s + 2 * M_PI * I * line.frequency_hz) * dt));
        gap[zeros.count] = (double)K * tp_result_value(fit, "lines.nearest_zero_distance", j);
        zeros.off_circle[zeros.count++] = (double)K * fabs(log(cabs(zero)));
        zeros.inside += cabs(zero) < 1;
    }
    tp_note_mean(record, 0, "spurious_poles", "count", fit ? (double)poles.count : NAN);
    tp_note_share(record, 0, "spurious_poles", "called_genuine", accepted, (double)poles.count);
    tp_note_share(record, 0, "spurious_poles", "upper_half", upper, (double)poles.count);
    tp_note_mean(record, 0, "spurious_poles", "largest_amplitude", largest);
    note_roots(record, "spurious_poles", &poles);
    note_roots(record, "spurious_zeros", &zeros);
    tp_note_mean(record, 0, "spurious_zeros", "gap_median", quantile(gap, zeros.count, 0.5));
    return TP_OK;
}
