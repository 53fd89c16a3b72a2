/* The lines and signals in a result, as values and as input for the next call. */
#include "core/input.h"
#include "core/result.h"

#include <stdlib.h>
#include <string.h>

size_t tp_fit_count(const tp_fit *fit) {
    const tp_field *field = tp_result_field(fit, "lines.frequency_hz");
    return field ? field->count : 0;
}

static tp_line row_of(const tp_fit *fit, const char *table, size_t index) {
    double p[TP_PARAMETERS];
    char key[TP_KEY_SIZE];
    for (tp_parameter i = 0; i < TP_PARAMETERS; i++)
        p[i] = tp_result_value(fit, tp_parameter_column(table, i, key), index);
    return (tp_line){p[TP_FREQUENCY], p[TP_DAMPING], p[TP_AMPLITUDE], p[TP_PHASE]};
}

tp_line tp_fit_line(const tp_fit *fit, size_t index) { return row_of(fit, "lines", index); }

tp_line tp_fit_sd(const tp_fit *fit, size_t index) { return row_of(fit, "lines.sd", index); }

/* Lines that were given, not estimated, carry no verdict. */
bool tp_fit_genuine(const tp_fit *fit, size_t index) {
    return index < tp_fit_count(fit) && tp_result_value(fit, "lines.genuine", index) != 0;
}

static void keep_strings(char **strings, size_t rows, size_t width, const bool *keep) {
    for (size_t from = 0, to = 0; strings && from < rows * width; from++)
        if (keep[from / width])
            strings[to++] = strings[from];
        else
            free(strings[from]);
}

static void keep_rows(tp_field *field, const bool *keep) {
    const size_t rows = field->count, width = field->type == TP_COMPLEX ? 2 : 1;
    keep_strings(field->texts, rows, 1, keep);
    keep_strings(field->exact, rows, width, keep);
    keep_strings(field->radius, rows, width, keep);
    for (size_t from = 0, to = 0; field->values && from < rows * width; from++)
        if (keep[from / width])
            field->values[to++] = field->values[from];
    for (size_t row = 0; row < rows; row++)
        field->count -= !keep[row];
}

void tp_fit_keep(tp_fit *fit, const bool *keep) {
    static const char table[] = "lines.";
    const size_t rows = tp_fit_count(fit);
    for (size_t i = 0; i < fit->field_count; i++) {
        tp_field *field = fit->fields[i];
        if (strncmp(field->key, table, strlen(table)) == 0 && field->dimensions == 1 &&
            field->count == rows)
            keep_rows(field, keep);
    }
}

static tp_status copy_lines(tp_context *ctx, const tp_fit *fit, bool genuine_only,
                            tp_lines *lines) {
    char key[TP_KEY_SIZE];
    size_t next = 0;
    for (size_t k = 0; k < tp_fit_count(fit); k++) {
        if (genuine_only && !tp_fit_genuine(fit, k))
            continue;
        for (tp_parameter p = 0; p < TP_PARAMETERS; p++) {
            const double value = tp_result_value(fit, tp_parameter_column("lines", p, key), k);
            if (tp_first_nonfinite(&value, 1) == 0)
                return TP_FAIL(ctx, TP_INVALID, "%s of line %zu is not finite", key, k + 1);
            TP_TRY(tp_numbers_set(ctx, &lines->parameters, next++, value,
                                  tp_result_exact(fit, key, k)));
        }
    }
    return tp_acquisition_merge(ctx, lines->acquisition, fit->acquisition);
}

tp_status tp_fit_lines(tp_context *ctx, const tp_fit *fit, bool genuine_only, tp_lines **lines) {
    size_t count = 0;
    for (size_t k = 0; k < tp_fit_count(fit); k++)
        count += !genuine_only || tp_fit_genuine(fit, k);
    TP_TRY(tp_lines_new(ctx, count, NULL, 0, lines));
    const tp_status status = copy_lines(ctx, fit, genuine_only, *lines);
    if (status != TP_OK) {
        tp_lines_free(*lines);
        *lines = NULL;
    }
    return status;
}

tp_status tp_result_signal(tp_context *ctx, const tp_result *result, const char *key,
                           tp_signal **signal) {
    const tp_field *field = tp_result_field(result, key);
    *signal = NULL;
    if (!field || field->type != TP_COMPLEX || field->dimensions != 1)
        return TP_FAIL(ctx, TP_INVALID, "the result has no complex array '%.40s'", key);
    TP_TRY(tp_signal_new(ctx, field->count, field->values, 0, signal));
    tp_status status = tp_acquisition_merge(ctx, (*signal)->acquisition, result->acquisition);
    for (size_t i = 0; status == TP_OK && field->exact && i < 2 * field->count; i++)
        status = tp_signal_set_decimal(ctx, *signal, i, field->exact[i]);
    if (status != TP_OK) {
        tp_signal_free(*signal);
        *signal = NULL;
    }
    return status;
}
