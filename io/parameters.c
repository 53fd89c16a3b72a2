#include "io/parameters.h"

#include "io/number.h"
#include "io/words.h"

#include <math.h>
#include <string.h>

static char *unwrapped(char *value) {
    value = tp_trim(value);
    const size_t length = strlen(value);
    if (length < 2 || !strchr("\"'<", *value) || !strchr("\"'>", value[length - 1]))
        return value;
    value[length - 1] = '\0';
    return tp_trim(value + 1);
}

tp_status tp_parameters_add(tp_context *ctx, tp_parameters *parameters, const char *key,
                            char *value) {
    if (parameters->count == parameters->capacity) {
        const void *before = parameters->entries;
        parameters->capacity = 2 * parameters->capacity + 64;
        TP_SCRATCH(ctx, parameters->entries, parameters->capacity);
        if (before)
            memcpy(parameters->entries, before, parameters->count * sizeof *parameters->entries);
    }
    parameters->entries[parameters->count].key = key;
    parameters->entries[parameters->count++].value = unwrapped(value);
    return TP_OK;
}

tp_status tp_parameters_split(tp_context *ctx, char *text, char separator,
                              tp_parameters *parameters) {
    for (char *line; (line = tp_next_line(&text));) {
        char *mark = strchr(line, separator);
        if (!mark)
            continue;
        *mark = '\0';
        TP_TRY(tp_parameters_add(ctx, parameters, tp_trim(line), mark + 1));
    }
    return TP_OK;
}

const char *tp_parameter_text(const tp_parameters *parameters, const char *key) {
    for (size_t i = 0; i < parameters->count; i++)
        if (tp_same_word(parameters->entries[i].key, key))
            return *parameters->entries[i].value ? parameters->entries[i].value : NULL;
    return NULL;
}

double tp_parameter_real(tp_context *ctx, const tp_parameters *parameters, const char *key,
                         double otherwise) {
    TP_SCOPE(ctx);
    const char *text = tp_parameter_text(parameters, key);
    tp_number_reader reader = {0};
    return text && tp_read_real(ctx, &reader, text) == TP_OK ? reader.value : otherwise;
}

static tp_status refuse(tp_context *ctx, const tp_parameters *parameters, const char *key,
                        const char *wanted) {
    const char *text = tp_parameter_text(parameters, key);
    if (!text)
        return TP_FAIL(ctx, TP_INVALID, "the header lacks '%s'; is it truncated?", key);
    return TP_FAIL(ctx, TP_INVALID, "'%s' must be %s, not '%.24s'", key, wanted, text);
}

tp_status tp_parameter_count(tp_context *ctx, const tp_parameters *parameters, const char *key,
                             size_t otherwise, size_t *count) {
    *count = otherwise;
    if (otherwise && !tp_parameter_text(parameters, key))
        return TP_OK;
    const double value = tp_parameter_real(ctx, parameters, key, 0);
    if (value < 1 || value != floor(value))
        return refuse(ctx, parameters, key, "a positive whole number");
    if (value > TP_MAX_FILE_BYTES)
        return TP_FAIL(ctx, TP_LIMIT, "'%s' is far over the limit", key);
    *count = (size_t)value;
    return TP_OK;
}

tp_status tp_parameter_setting(tp_context *ctx, const tp_parameters *parameters, const char *key,
                               tp_dataset *dataset, tp_setting setting, int power) {
    const char *text = tp_parameter_text(parameters, key);
    if (!text || tp_parameter_real(ctx, parameters, key, NAN) == 0)
        return TP_OK;
    return tp_set_written(ctx, dataset->acquisition, setting, text, power);
}

tp_status tp_parameter_width(tp_context *ctx, const tp_parameters *parameters, const char *key,
                             tp_dataset *dataset) {
    const double width = tp_parameter_real(ctx, parameters, key, 0);
    if (width <= 0)
        return refuse(ctx, parameters, key, "a positive number");
    return tp_set_width(ctx, dataset->acquisition, width, 1e-11);
}

void tp_take_nucleus(tp_context *ctx, tp_dataset *dataset, const char *name) {
    if (name && tp_acquisition_set_nucleus(ctx, dataset->acquisition, name) != TP_OK)
        tp_dataset_add_note(dataset, "the header's nucleus is not understood, and was left out");
}

tp_status tp_take_own_settings(tp_context *ctx, const tp_parameters *parameters,
                               tp_dataset *dataset) {
    static const tp_setting SETTINGS[] = {TP_BEGIN_TIME_S, TP_CENTRE_PPM};
    for (size_t i = 0; i < TP_LENGTH(SETTINGS); i++) {
        const char *text = tp_parameter_text(parameters, tp_setting_key(SETTINGS[i]));
        if (text)
            TP_TRY(tp_set_written(ctx, dataset->acquisition, SETTINGS[i], text, 0));
    }
    tp_take_nucleus(ctx, dataset, tp_parameter_text(parameters, "nucleus"));
    return TP_OK;
}

tp_status tp_parameter_to_header(tp_context *ctx, const tp_parameters *parameters, const char *key,
                                 double divisor, tp_dataset *dataset, const char *name) {
    const double value = tp_parameter_real(ctx, parameters, key, 0);
    if (value > 0 && json_object_set_new(dataset->header, name, json_real(value / divisor)) != 0)
        return TP_OUT_OF_MEMORY(ctx);
    return TP_OK;
}
