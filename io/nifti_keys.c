#include "io/nifti_keys.h"

#include "io/number.h"
#include "io/words.h"

#include <string.h>

static bool is_patient_detail(const char *key) {
    return tp_starts_with(key, "Patient") && !tp_same_word(key, "PatientPosition");
}

/* Checks the depth, and turns the NaN and Infinity that Python writes into null. */
static tp_status prepare_json(tp_context *ctx, const char *text, char **clean) {
    TP_SCRATCH(ctx, *clean, 2 * strlen(text) + 1);
    char *out = *clean;
    bool quoted = false;
    for (long depth = 0; *text;) {
        if (!quoted && (tp_starts_with(text, "NaN") || tp_starts_with(text, "Infinity") ||
                        tp_starts_with(text, "-Infinity"))) {
            text += tp_lower(*text) == 'n' ? strlen("NaN") : strlen("Infinity") + (*text == '-');
            out = stpcpy(out, "null");
            continue;
        }
        if (quoted && *text == '\\' && text[1])
            *out++ = *text++;
        else if (*text == '"')
            quoted = !quoted;
        else if (!quoted)
            depth += (*text == '[' || *text == '{') - (*text == ']' || *text == '}');
        if (depth > TP_MAX_JSON_DEPTH)
            return TP_FAIL(ctx, TP_LIMIT, "the JSON header is nested over the limit of %d levels",
                           TP_MAX_JSON_DEPTH);
        *out++ = *text++;
    }
    return TP_OK;
}

static tp_status parse(tp_context *ctx, const char *text, tp_dataset *dataset) {
    char *clean;
    TP_TRY(prepare_json(ctx, text, &clean));
    json_error_t error;
    json_t *header = json_loads(clean, 0, &error);
    if (!header && json_error_code(&error) == json_error_numeric_overflow)
        header = json_loads(clean, JSON_DECODE_INT_AS_REAL, &error);
    if (!header) /* error.text would quote the header, and so perhaps a name */
        return TP_FAIL(ctx, TP_INVALID, "the JSON header is invalid at its line %d, column %d",
                       error.line, error.column);
    json_decref(dataset->header);
    dataset->header = header;
    if (!json_is_object(header))
        return TP_FAIL(ctx, TP_INVALID, "the JSON header is not an object");
    const char *key;
    json_t *value;
    void *next;
    json_object_foreach_safe(header, next, key, value) {
        if (is_patient_detail(key))
            json_object_del(header, key);
    }
    return TP_OK;
}

/* Real files have bare values where arrays belong, and the other way round. */
static json_t *first_of(const json_t *header, const char *key) {
    json_t *value = json_object_get(header, key);
    return json_is_array(value) ? json_array_get(value, 0) : value;
}

static tp_status read_setting(tp_context *ctx, tp_dataset *dataset, const char *key,
                              tp_setting setting) {
    const json_t *value = first_of(dataset->header, key);
    if (json_is_string(value))
        return tp_set_written(ctx, dataset->acquisition, setting, json_string_value(value), 0);
    if (!json_is_number(value) || (setting == TP_FREQUENCY_MHZ && json_number_value(value) == 0))
        return TP_OK;
    return tp_set_stored(ctx, dataset->acquisition, setting, json_number_value(value), false, 0);
}

static double receiver_offset(const json_t *header) {
    return json_number_value(first_of(header, "RxOffset"));
}

static tp_status read_acquisition(tp_context *ctx, tp_dataset *dataset) {
    tp_acquisition *acquisition = dataset->acquisition;
    const char *nucleus = json_string_value(first_of(dataset->header, "ResonantNucleus"));
    if (nucleus && tp_acquisition_set_nucleus(ctx, acquisition, nucleus) != TP_OK)
        tp_dataset_add_note(dataset, "ResonantNucleus was left out: %s", tp_context_error(ctx));
    TP_TRY(read_setting(ctx, dataset, "ImagingFrequency", TP_FREQUENCY_MHZ));
    TP_TRY(read_setting(ctx, dataset, "SpectrometerFrequency", TP_FREQUENCY_MHZ));
    TP_TRY(read_setting(ctx, dataset, "AcquisitionStartTime", TP_BEGIN_TIME_S));
    TP_TRY(read_setting(ctx, dataset, "SpecFreqChemShift", TP_CENTRE_PPM));
    const double offset = receiver_offset(dataset->header);
    if (offset == 0)
        return TP_OK;
    const double centre = tp_acquisition_get(acquisition, TP_CENTRE_PPM) + offset;
    return tp_set_stored(ctx, acquisition, TP_CENTRE_PPM, tp_round_to_digits(centre, 15), false, 0);
}

static bool is_in_k_space(const json_t *header) {
    const json_t *flags = json_object_get(header, "kSpace");
    bool any = json_is_true(flags);
    for (size_t i = 0; i < json_array_size(flags); i++)
        any |= json_is_true(json_array_get(flags, i));
    return any;
}

tp_status tp_nifti_read_keys(tp_context *ctx, const char *text, tp_dataset *dataset,
                             tp_shape *shape) {
    TP_TRY(parse(ctx, text, dataset));
    TP_TRY(read_acquisition(ctx, dataset));
    if (is_in_k_space(dataset->header))
        tp_dataset_add_note(dataset, "the signals are points of k-space, not voxels");
    for (size_t axis = TP_SPATIAL_AXES; axis < TP_AXES; axis++) {
        char key[32];
        tp_nifti_axis_key(axis, "", key);
        const char *tag = json_string_value(first_of(dataset->header, key));
        if (tag && !tag[strspn(tag, "ABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_")])
            snprintf(shape->tags[axis], TP_TAG_SIZE, "%s", tag);
        else if (tag)
            tp_dataset_add_note(dataset, "%s is not a tag, and the default was taken", key);
    }
    return TP_OK;
}
