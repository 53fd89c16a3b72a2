/* A part of a fit's table. */
#include "core/result.h"

#include <stdlib.h>
#include <truepole/process.h>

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
