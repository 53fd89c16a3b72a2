#include "core/input.h"

#include <math.h>
#include <stdlib.h>

_Static_assert(sizeof(tp_line) == TP_PARAMETERS * sizeof(double), "a line is four doubles");

const char *tp_parameter_key(tp_parameter parameter) {
    static const char *const keys[] = {"frequency_hz", "damping_per_s", "amplitude", "phase_rad"};
    return (size_t)parameter < TP_PARAMETERS ? keys[parameter] : NULL;
}

tp_status tp_lines_new(tp_context *ctx, size_t count, const tp_line *values, double dwell_s,
                       tp_lines **lines) {
    *lines = NULL;
    if (count > TP_MAX_ORDER)
        return TP_FAIL(ctx, TP_LIMIT, "%zu lines are over the limit of %d", count, TP_MAX_ORDER);
    const size_t total = TP_PARAMETERS * count;
    const size_t bad = values ? tp_first_nonfinite((const double *)values, total) : total;
    if (bad < total)
        return TP_FAIL(ctx, TP_INVALID, "%s of line %zu is NaN or infinite",
                       tp_parameter_key(bad % TP_PARAMETERS), bad / TP_PARAMETERS + 1);
    tp_lines *made = calloc(1, sizeof *made);
    if (!made)
        return TP_OUT_OF_MEMORY(ctx);
    made->count = count;
    tp_status status = tp_numbers_init(ctx, &made->parameters, total, (const double *)values);
    if (status == TP_OK)
        status = tp_acquisition_new(ctx, dwell_s, &made->acquisition);
    if (status == TP_OK)
        *lines = made;
    else
        tp_lines_free(made);
    return status;
}

void tp_lines_free(tp_lines *lines) {
    if (!lines)
        return;
    tp_numbers_clear(&lines->parameters);
    tp_acquisition_free(lines->acquisition);
    free(lines);
}

size_t tp_lines_count(const tp_lines *lines) { return lines->count; }

tp_line tp_lines_get(const tp_lines *lines, size_t index) {
    if (index >= lines->count)
        return (tp_line){NAN, NAN, NAN, NAN};
    const double *p = lines->parameters.values + TP_PARAMETERS * index;
    return (tp_line){p[TP_FREQUENCY], p[TP_DAMPING], p[TP_AMPLITUDE], p[TP_PHASE]};
}

tp_acquisition *tp_lines_acquisition(const tp_lines *lines) { return lines->acquisition; }

static bool has_entry(const tp_lines *lines, size_t index, tp_parameter parameter) {
    return index < lines->count && (size_t)parameter < TP_PARAMETERS;
}

const char *tp_lines_decimal(const tp_lines *lines, size_t index, tp_parameter parameter) {
    if (!has_entry(lines, index, parameter))
        return NULL;
    return tp_numbers_decimal(&lines->parameters, TP_PARAMETERS * index + parameter);
}

tp_status tp_lines_set_decimal(tp_context *ctx, tp_lines *lines, size_t index,
                               tp_parameter parameter, const char *decimal) {
    if (!has_entry(lines, index, parameter))
        return TP_FAIL(ctx, TP_INVALID, "a table of %zu lines has no parameter %d at index %zu",
                       lines->count, (int)parameter, index);
    return tp_numbers_set(ctx, &lines->parameters, TP_PARAMETERS * index + parameter, 0,
                          decimal ? decimal : "");
}
