#include "core/result.h"

#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

tp_status tp_result_new(tp_context *ctx, tp_result **result) {
    tp_acquisition *acquisition;
    *result = NULL;
    TP_TRY(tp_acquisition_new(ctx, 0, &acquisition));
    *result = calloc(1, sizeof **result);
    if (!*result) {
        tp_acquisition_free(acquisition);
        return TP_OUT_OF_MEMORY(ctx);
    }
    (*result)->acquisition = acquisition;
    return TP_OK;
}

/* Two an entry if it is complex. */
static size_t doubles_of(const tp_field *field) {
    return field->count * (field->type == TP_COMPLEX ? 2 : 1);
}

static void free_strings(char **strings, size_t count) {
    for (size_t i = 0; strings && i < count; i++)
        free(strings[i]);
    free(strings);
}

static void free_field(tp_field *field) {
    free_strings(field->texts, field->count);
    free_strings(field->exact, doubles_of(field));
    free_strings(field->radius, doubles_of(field));
    free(field->values);
    free(field);
}

void tp_result_truncate(tp_result *result, size_t field_count, size_t warning_count) {
    while (result->field_count > field_count)
        free_field(result->fields[--result->field_count]);
    while (result->warning_count > warning_count)
        free(result->warnings[--result->warning_count]);
}

void tp_result_free(tp_result *result) {
    if (!result)
        return;
    tp_result_truncate(result, 0, 0);
    tp_acquisition_free(result->acquisition);
    free(result->fields);
    free(result->warnings);
    free(result);
}

tp_status tp_result_add(tp_context *ctx, tp_result *result, const char *key, tp_type type,
                        tp_extent shape, tp_field **field) {
    tp_field **fields = realloc(result->fields, (result->field_count + 1) * sizeof(tp_field *));
    if (!fields)
        return TP_OUT_OF_MEMORY(ctx);
    result->fields = fields;
    const size_t key_size = strlen(key) + 1;
    tp_field *made = malloc(sizeof *made + key_size);
    if (!made)
        return TP_OUT_OF_MEMORY(ctx);
    *made = (tp_field){.key = memcpy(made + 1, key, key_size),
                       .type = type,
                       .dimensions = shape.dimensions,
                       .count = shape.rows * shape.columns,
                       .columns = shape.columns};
    const size_t length = doubles_of(made);
    if (type == TP_TEXT)
        made->texts = calloc(length + 1, sizeof(char *));
    else
        made->values = calloc(length + 1, sizeof(double));
    if (!made->texts && !made->values) {
        free(made);
        return TP_OUT_OF_MEMORY(ctx);
    }
    for (size_t i = 0; made->values && i < length; i++)
        made->values[i] = NAN;
    *field = fields[result->field_count++] = made;
    return TP_OK;
}

tp_status tp_result_put(tp_context *ctx, tp_result *result, const char *key, tp_type type,
                        tp_extent shape, const void *values) {
    tp_field *field;
    TP_TRY(tp_result_add(ctx, result, key, type, shape, &field));
    if (field->values && field->count > 0)
        memcpy(field->values, values, doubles_of(field) * sizeof(double));
    return TP_OK;
}

tp_status tp_result_put_number(tp_context *ctx, tp_result *result, const char *key, tp_type type,
                               double value) {
    return tp_result_put(ctx, result, key, type, TP_SCALAR, &value);
}

tp_status tp_result_put_texts(tp_context *ctx, tp_result *result, const char *key, tp_extent shape,
                              const char *const *texts) {
    tp_field *field;
    TP_TRY(tp_result_add(ctx, result, key, TP_TEXT, shape, &field));
    for (size_t i = 0; i < shape.rows * shape.columns; i++)
        if (texts[i] && !(field->texts[i] = strdup(texts[i])))
            return TP_OUT_OF_MEMORY(ctx);
    return TP_OK;
}

tp_status tp_result_put_text(tp_context *ctx, tp_result *result, const char *key,
                             const char *text) {
    return tp_result_put_texts(ctx, result, key, TP_SCALAR, &text);
}

tp_status tp_result_warn(tp_context *ctx, tp_result *result, const char *format, ...) {
    char message[TP_MESSAGE_SIZE];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(message, sizeof message, format, arguments);
    va_end(arguments);
    char **warnings = realloc(result->warnings, (result->warning_count + 1) * sizeof(char *));
    if (!warnings)
        return TP_OUT_OF_MEMORY(ctx);
    result->warnings = warnings;
    if (!(warnings[result->warning_count] = strdup(message)))
        return TP_OUT_OF_MEMORY(ctx);
    result->warning_count++;
    return TP_OK;
}

const char *tp_parameter_column(const char *table, tp_parameter parameter, char key[TP_KEY_SIZE]) {
    /* Not snprintf, which would take a twentieth of the time of a study. */
    char *end = key + strnlen(table, TP_KEY_SIZE / 2);
    memcpy(key, table, end - key);
    *end++ = '.';
    const char *name = tp_parameter_key(parameter);
    memcpy(end, name, strlen(name) + 1);
    return key;
}

const tp_field *tp_result_field_at(const tp_result *result, size_t index) {
    return index < result->field_count ? result->fields[index] : NULL;
}

const tp_field *tp_result_field(const tp_result *result, const char *key) {
    for (size_t i = 0; i < result->field_count; i++)
        if (strcmp(result->fields[i]->key, key) == 0)
            return result->fields[i];
    return NULL;
}

static const tp_field *field_holding(const tp_result *result, const char *key, size_t index) {
    static const tp_field none;
    const tp_field *field = tp_result_field(result, key);
    return field && index < doubles_of(field) ? field : &none;
}

double tp_result_value(const tp_result *result, const char *key, size_t index) {
    const double *values = field_holding(result, key, index)->values;
    return values ? values[index] : NAN;
}

const char *tp_result_text(const tp_result *result, const char *key, size_t index) {
    char **texts = field_holding(result, key, index)->texts;
    return texts ? texts[index] : NULL;
}

const char *tp_result_exact(const tp_result *result, const char *key, size_t index) {
    char **exact = field_holding(result, key, index)->exact;
    return exact ? exact[index] : NULL;
}

const char *tp_result_radius(const tp_result *result, const char *key, size_t index) {
    char **radius = field_holding(result, key, index)->radius;
    return radius ? radius[index] : NULL;
}

bool tp_result_proved(const tp_result *result) { return result->proved; }

double tp_result_digits(const tp_result *result) { return result->digits; }

const char *tp_result_warning(const tp_result *result, size_t index) {
    return index < result->warning_count ? result->warnings[index] : NULL;
}
