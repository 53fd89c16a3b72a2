#include "verify/study/summary.h"

#include "core/decimal.h"
#include "verify/model.h"

#include <math.h>

static void write_header(const tp_sheet *sheet, const char *rest) {
    fputs("experiment,method,", sheet->stream);
    for (size_t c = 0; c < sheet->plan->column_count; c++)
        fprintf(sheet->stream, "%s,", sheet->plan->columns[c]);
    fputs(rest, sheet->stream);
}

void tp_summary_header(const tp_sheet *sheet) {
    write_header(sheet, "line,subject,statistic,value,low,high,n\n");
}

void tp_trials_header(const tp_sheet *sheet) {
    write_header(sheet, "line,subject,quantity,trial,value,out_of\n");
}

static void write_cell(const tp_sheet *sheet, const char *text) {
    double number;
    if (tp_decimal_parse(text, &number))
        fputs(text, sheet->stream);
    else
        sheet->write_text(sheet->stream, text);
    fputc(',', sheet->stream);
}

/* The line "mean" has this number. */
#define MEAN_LINE SIZE_MAX

static void start_row(const tp_sheet *sheet, const tp_cell *cell, size_t line, const char *subject,
                      const char *name) {
    const tp_group *group = cell->group;
    write_cell(sheet, group->experiment->name);
    write_cell(sheet, group->contender->label);
    const char *sigma = tp_group_value(group, "sigma");
    fprintf(sheet->stream, "%s,%zu,", sigma ? sigma : "0", cell->points);
    for (size_t c = 2; c < sheet->plan->column_count; c++) {
        const char *value = tp_group_value(group, sheet->plan->columns[c]);
        write_cell(sheet, value ? value : "");
    }
    if (line == MEAN_LINE)
        fputs("mean", sheet->stream);
    else if (line > 0)
        fprintf(sheet->stream, "%zu", line);
    fputc(',', sheet->stream);
    write_cell(sheet, subject);
    write_cell(sheet, name);
}

void tp_trial_rows(const tp_sheet *sheet, const tp_cell *cell, size_t trial,
                   const tp_record *layout, const double *values) {
    char text[TP_DOUBLE_TEXT_SIZE];
    for (size_t i = 0; i < layout->count; i++) {
        const tp_observation *what = &layout->observations[i];
        if (isnan(values[2 * i]))
            continue;
        start_row(sheet, cell, what->line, what->subject, what->name);
        fprintf(sheet->stream, "%zu,%s,", trial, tp_decimal_format(values[2 * i], text));
        if (what->kind == TP_SHARE)
            fprintf(sheet->stream, "%.0f", values[2 * i + 1]);
        fputc('\n', sheet->stream);
    }
}

/* A cell without noise has nothing to be uncertain of. */
static void write_row(const tp_sheet *sheet, const tp_cell *cell, size_t line, const char *subject,
                      const char *name, tp_estimate estimate, double n) {
    if (!isfinite(estimate.value))
        return;
    start_row(sheet, cell, line, subject, name);
    const double numbers[] = {estimate.value, estimate.low, estimate.high};
    for (size_t i = 0; i < TP_LENGTH(numbers); i++) {
        const double number = numbers[cell->sigma > 0 ? i : 0];
        if (isfinite(number))
            fprintf(sheet->stream, "%.6g", number + 0.0);
        fputc(',', sheet->stream);
    }
    fprintf(sheet->stream, "%.0f\n", n);
}

static tp_estimate over(tp_estimate e, double divisor) {
    return (tp_estimate){e.value / divisor, e.low / divisor, e.high / divisor};
}

static tp_estimate root(tp_estimate e) {
    return (tp_estimate){sqrt(e.value), sqrt(e.low), sqrt(e.high)};
}

enum { BIAS, VARIANCE, RMSE, RELATIVE_RMSE, BOUND, BIAS_OVER_BOUND, MSE_OVER_BOUND, ERROR_ROWS };
static const char *const ERROR_NAMES[] = {
    "bias", "variance", "rmse", "relative_rmse", "bound_sd", "bias_over_bound", "mse_over_bound"};

static void estimate_errors(const tp_cell *cell, const tp_fit *bound, const tp_observation *what,
                            const tp_tally *tally, tp_estimate rows[ERROR_ROWS]) {
    const tp_parameter p = what->parameter;
    const size_t k = what->line - 1;
    const double sd = bound ? tp_line_parameter(tp_fit_sd(bound, k), p) : NAN;
    const double size = p == TP_DAMPING || p == TP_AMPLITUDE
                            ? fabs(tp_line_parameter(tp_lines_get(cell->truth, k), p))
                            : NAN;
    rows[BIAS] = tp_tally_mean(tally);
    rows[VARIANCE] = tp_tally_variance(tally);
    rows[RMSE] = root(tp_tally_mean_square(tally));
    rows[RELATIVE_RMSE] = over(rows[RMSE], size);
    rows[BOUND] = (tp_estimate){sd, sd, sd};
    rows[BIAS_OVER_BOUND] = over(rows[BIAS], sd);
    rows[MSE_OVER_BOUND] = over(tp_tally_mean_square(tally), sd * sd);
}

/* Means over the lines. The ends of intervals are averaged too, which errs on the wide side. */
typedef struct {
    tp_estimate errors[ERROR_ROWS], coverage;
    double lines, fewest_trials;
} line_sums;

static void add(tp_estimate *sum, tp_estimate e) {
    *sum = (tp_estimate){sum->value + e.value, sum->low + e.low, sum->high + e.high};
}

static void write_errors(const tp_sheet *sheet, const tp_cell *cell, const tp_fit *bound,
                         const tp_observation *what, const tp_tally *tally, line_sums *sums) {
    tp_estimate rows[ERROR_ROWS];
    estimate_errors(cell, bound, what, tally, rows);
    for (size_t r = 0; r < ERROR_ROWS; r++) {
        write_row(sheet, cell, what->line, what->subject, ERROR_NAMES[r], rows[r], tally->n);
        add(&sums->errors[r], rows[r]);
    }
    sums->fewest_trials = sums->lines++ ? fmin(sums->fewest_trials, tally->n) : tally->n;
}

static void write_means(const tp_sheet *sheet, const tp_cell *cell, const char *subject,
                        const line_sums *sums) {
    for (size_t r = 0; r < ERROR_ROWS; r++)
        write_row(sheet, cell, MEAN_LINE, subject, ERROR_NAMES[r],
                  over(sums->errors[r], sums->lines), sums->fewest_trials);
    write_row(sheet, cell, MEAN_LINE, subject, "coverage", over(sums->coverage, sums->lines),
              sums->fewest_trials);
}

tp_status tp_summary_rows(tp_context *ctx, const tp_sheet *sheet, const tp_cell *cell,
                          const tp_record *layout, const tp_tally *tallies) {
    TP_OWN_FIT(bound);
    TP_TRY(tp_cell_bound(ctx, cell, &bound));
    line_sums sums[TP_PARAMETERS] = {0};
    for (size_t i = 0; i < layout->count; i++) {
        const tp_observation *what = &layout->observations[i];
        if (what->kind == TP_ERROR) {
            write_errors(sheet, cell, bound, what, &tallies[i], &sums[what->parameter]);
            continue;
        }
        const tp_estimate estimate =
            (what->kind == TP_SHARE ? tp_tally_share : tp_tally_mean)(&tallies[i]);
        write_row(sheet, cell, what->line, what->subject, what->name, estimate, tallies[i].n);
        /* Each error is followed by its coverage. */
        if (i > 0 && what[-1].kind == TP_ERROR)
            add(&sums[what[-1].parameter].coverage, estimate);
    }
    for (tp_parameter p = 0; p < TP_PARAMETERS; p++)
        write_means(sheet, cell, tp_parameter_key(p), &sums[p]);
    return TP_OK;
}
