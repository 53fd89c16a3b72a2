#include "io/time_column.h"

#include "core/decimal.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

/* However coarsely they are written, times further than this part of a step off are uneven. */
#define MOST_JITTER 0.1

typedef struct {
    size_t count;
    double *values;
    double finest; /* the smallest unit of a last digit, for columns of fixed decimals */
    double digits; /* the most significant digits, for columns of fixed length */
} times;

static double last_digit_unit(const char *decimal) {
    const size_t mantissa = strcspn(decimal, "e"), whole = strcspn(decimal, ".e");
    const long exponent = decimal[mantissa] ? strtol(decimal + mantissa + 1, NULL, 10) : 0;
    return pow(10, (double)exponent - (double)(whole < mantissa ? mantissa - whole - 1 : 0));
}

static tp_status read_column(tp_context *ctx, const tp_body *body, size_t column, times *t) {
    *t = (times){.count = body->count, .finest = INFINITY};
    TP_SCRATCH(ctx, t->values, t->count);
    tp_number_reader reader = {0};
    for (size_t i = 0; i < t->count; i++) {
        TP_TRY(tp_read_cell(ctx, &reader, &body->rows[i], column, true));
        t->values[i] = reader.value;
        t->finest = fmin(t->finest, last_digit_unit(reader.re));
        t->digits = fmax(t->digits, (double)tp_decimal_significant_digits(reader.re));
    }
    return TP_OK;
}

static double rounding_of(const times *t, size_t i) {
    const double size = fabs(t->values[i]);
    return size == 0 ? 0 : fmax(t->finest, pow(10, floor(log10(size)) + 1 - t->digits)) / 2;
}

static bool is_even(const times *t, double step) {
    const size_t last = t->count - 1;
    const double ends = fmax(rounding_of(t, 0), rounding_of(t, last));
    /* The times may have been computed in single precision. */
    const double computed = 2 * FLT_EPSILON * fmax(fabs(t->values[0]), fabs(t->values[last]));
    for (size_t i = 1; i < last; i++) {
        const double off = fabs(t->values[i] - t->values[0] - (double)i * step);
        if (!(off < fmin(rounding_of(t, i) + ends + computed, MOST_JITTER * step)))
            return false;
    }
    return step > 0 && isfinite(step);
}

/* Blames the row whose step differs most from the usual one, which is the median of three. */
static void find_fault(const times *t, tp_spacing *spacing) {
    const double *v = t->values;
    const size_t middle = t->count / 2, last = t->count - 1;
    const double a = v[1] - v[0], b = v[middle] - v[middle - 1], c = v[last] - v[last - 1];
    const double usual = fmax(fmin(a, b), fmin(fmax(a, b), c));
    size_t worst = 1;
    for (size_t i = 2; i <= last; i++)
        if (fabs(v[i] - v[i - 1] - usual) > 1.5 * fabs(v[worst] - v[worst - 1] - usual))
            worst = i;
    spacing->uneven = worst;
    size_t usual_steps = 0;
    for (size_t i = 1; i <= last; i++)
        usual_steps += fabs(v[i] - v[i - 1] - usual) <= 1e-4 * usual;
    spacing->mostly_even = 4 * usual_steps >= 3 * last;
}

static double shortest_step(double step, double slack) {
    for (int digits = 1; digits < DBL_DECIMAL_DIG; digits++) {
        const double rounded = tp_round_to_digits(step, digits);
        const double computed = (digits <= 4 ? FLT_EPSILON : 4 * DBL_EPSILON) * step;
        if (fabs(rounded - step) <= slack + computed)
            return rounded;
    }
    return step;
}

tp_status tp_measure_spacing(tp_context *ctx, const tp_body *body, size_t column,
                             tp_spacing *spacing) {
    TP_SCOPE(ctx);
    times t;
    TP_TRY(read_column(ctx, body, column, &t));
    *spacing = (tp_spacing){.rises = true, .counts = t.values[0] == floor(t.values[0])};
    const size_t last = t.count - 1;
    if (last == 0)
        return TP_OK;
    for (size_t i = 1; i <= last; i++) {
        spacing->rises &= t.values[i] > t.values[i - 1];
        spacing->counts &= t.values[i] == t.values[i - 1] + 1;
    }
    const double step = (t.values[last] - t.values[0]) / (double)last;
    if (!is_even(&t, step)) {
        find_fault(&t, spacing);
        return TP_OK;
    }
    const double ends = rounding_of(&t, 0) + rounding_of(&t, last);
    spacing->slack = fmin(ends, MOST_JITTER * step) / (double)last;
    /* Times that are even as they are written are not rounded at all. */
    const bool exact = fabs(t.values[1] - t.values[0] - step) <= 1e-12 * step;
    spacing->step = shortest_step(step, exact ? 1e-12 * step : spacing->slack);
    return TP_OK;
}

static tp_status refuse_uneven(tp_context *ctx, const tp_body *body, size_t column, size_t row,
                               const char *what) {
    return TP_FAIL(ctx, TP_INVALID,
                   "line %zu: the %s in column %zu are uneven: %.40s follows %.40s, and they must "
                   "rise in equal steps",
                   body->rows[row].line, what, column + 1, tp_cell(&body->rows[row], column),
                   tp_cell(&body->rows[row - 1], column));
}

tp_status tp_check_index(tp_context *ctx, const tp_body *body, size_t column) {
    tp_spacing spacing;
    TP_TRY(tp_measure_spacing(ctx, body, column, &spacing));
    return spacing.uneven ? refuse_uneven(ctx, body, column, spacing.uneven, "sample numbers")
                          : TP_OK;
}

tp_status tp_read_times(tp_context *ctx, const tp_body *body, size_t column, int power,
                        tp_acquisition *acquisition) {
    tp_spacing spacing;
    TP_TRY(tp_measure_spacing(ctx, body, column, &spacing));
    if (spacing.uneven)
        return refuse_uneven(ctx, body, column, spacing.uneven, "times");
    const double stated = tp_acquisition_get(acquisition, TP_DWELL_S) / pow(10, power);
    if (body->count > 1 && fabs(stated - spacing.step) > 2 * spacing.slack + 1e-6 * stated)
        return TP_FAIL(ctx, TP_INVALID,
                       "line %zu: the times in column %zu disagree with the comment dwell_s; if "
                       "they are not in seconds, name the column time_ms or time_us",
                       body->rows[1].line, column + 1);
    if (body->count > 1 && isnan(stated))
        TP_TRY(tp_set_stored(ctx, acquisition, TP_DWELL_S, spacing.step, false, power));
    const char *first = tp_cell(&body->rows[0], column);
    if (tp_acquisition_is_set(acquisition, TP_BEGIN_TIME_S) ||
        strcspn(first, "123456789") >= strcspn(first, "eEdD"))
        return TP_OK;
    return tp_set_written(ctx, acquisition, TP_BEGIN_TIME_S, first, power);
}
