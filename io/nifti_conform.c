/* The JSON header that is written: up to date, and in the form that the standard asks for. */
#include "io/nifti_keys.h"
#include "io/number.h"
#include "io/words.h"

#include <string.h>

typedef enum { NUMBER, TEXT, FLAG, OBJECT, LIST, USER } kind;

/* The keys of the standard, version 0.11. */
static kind kind_of(const char *key) {
    static const char *const KEYS[USER] = {
        [NUMBER] = " SpectralWidth EchoTime RepetitionTime InversionTime MixingTime TxOffset "
                   "AcquisitionStartTime ExcitationFlipAngle RxOffset SpecFreqChemShift ",
        [TEXT] = " WaterSuppressionType Manufacturer ManufacturersModelName DeviceSerialNumber "
                 "SoftwareVersions InstitutionName InstitutionAddress TxCoil RxCoil SequenceName "
                 "ProtocolName PatientPosition ConversionMethod ConversionTime dim_5 dim_6 dim_7 "
                 "dim_5_info dim_6_info dim_7_info ",
        [FLAG] = " WaterSuppressed SequenceTriggered ",
        [OBJECT] = " EditPulse dim_5_header dim_6_header dim_7_header ",
        [LIST] = " SpectrometerFrequency ResonantNucleus VOI OriginalFile kSpace EditCondition "
                 "ProcessingApplied ",
    };
    char word[40];
    snprintf(word, sizeof word, " %s ", key);
    kind found = NUMBER;
    while (found < USER && (strchr(key, ' ') || !strstr(KEYS[found], word)))
        found++;
    return found;
}

static bool has_kind(const json_t *value, kind wanted) {
    return wanted == NUMBER ? json_is_number(value)
           : wanted == TEXT ? json_is_string(value)
           : wanted == FLAG ? json_is_boolean(value)
                            : json_is_object(value);
}

/* A key of the user's must be an object with a Description. */
static json_t *described(json_t *value) {
    if (json_object_get(value, "Description"))
        return json_incref(value);
    if (!json_is_object(value) || json_object_get(value, "start"))
        return json_pack("{sO ss}", "Value", value, "Description", "");
    json_t *copy = json_copy(value);
    json_object_set_new(copy, "Description", json_string(""));
    return copy;
}

/* A new reference, or NULL for a value that says nothing or cannot be of the standard's type. */
static json_t *conforming(const char *key, json_t *value) {
    const kind wanted = kind_of(key);
    if (wanted == USER)
        return described(value);
    if (json_is_null(value) || (json_is_array(value) && json_array_size(value) == 0))
        return NULL;
    if (wanted == LIST)
        return json_is_array(value) ? json_incref(value) : json_pack("[O]", value);
    if (json_array_size(value) == 1)
        value = json_array_get(value, 0);
    return has_kind(value, wanted) ? json_incref(value) : NULL;
}

static bool copy_conforming(json_t *from, json_t *to) {
    bool copied = true;
    const char *key;
    json_t *value;
    json_object_foreach(from, key, value) {
        json_t *kept = conforming(key, value);
        if (kept) {
            copied &= json_object_set_new(to, key, kept) == 0;
        } else if (!json_is_null(value) && !json_is_array(value)) {
            char other[64];
            snprintf(other, sizeof other, "Original_%s", key);
            copied &= json_object_set_new(to, other, described(value)) == 0;
        }
    }
    return copied;
}

/* Replaces the first entry, and keeps those of further spectral axes. */
static bool set_first(json_t *header, const char *key, json_t *value) {
    json_t *list = json_object_get(header, key);
    if (json_array_size(list) > 0)
        return json_array_set_new(list, 0, value) == 0;
    return json_object_set_new(header, key, json_pack("[o]", value)) == 0;
}

static bool set_number(json_t *header, const char *key, double value) {
    return json_object_set_new(header, key, json_real(value)) == 0;
}

static bool set_acquisition(json_t *header, const tp_acquisition *acquisition) {
    const char *nucleus = tp_acquisition_nucleus(acquisition);
    bool set = set_first(header, "SpectrometerFrequency",
                         json_real(tp_acquisition_get(acquisition, TP_FREQUENCY_MHZ))) &&
               set_first(header, "ResonantNucleus", json_string(nucleus ? nucleus : "1H")) &&
               set_number(header, "SpectralWidth", 1 / tp_acquisition_get(acquisition, TP_DWELL_S));
    if (tp_acquisition_is_set(acquisition, TP_BEGIN_TIME_S))
        set &= set_number(header, "AcquisitionStartTime",
                          tp_acquisition_get(acquisition, TP_BEGIN_TIME_S));
    if (tp_acquisition_is_set(acquisition, TP_CENTRE_PPM)) {
        const double offset = json_number_value(json_object_get(header, "RxOffset"));
        const double shift = tp_acquisition_get(acquisition, TP_CENTRE_PPM) - offset;
        set &= set_number(header, "SpecFreqChemShift",
                          offset == 0 ? shift : tp_round_to_digits(shift, 15));
    }
    return set;
}

static bool is_standard_tag(const char *tag) {
    return tp_name_in(tag, "dimcoil dimdyn dimindirect0 dimindirect1 dimindirect2 dimphasecycle "
                           "dimedit dimmeas dimuser0 dimuser1 dimuser2 dimisis dimmetcycle");
}

static bool describe_entries(json_t *entries) {
    bool set = true;
    const char *key;
    json_t *value;
    json_object_foreach(entries, key, value) {
        if (kind_of(key) == USER)
            set &= json_object_iter_set_new(entries, json_object_key_to_iter(key),
                                            described(value)) == 0;
    }
    return set;
}

static bool set_axis(json_t *header, const tp_shape *shape, size_t axis) {
    char key[32], info[32], entries[32];
    tp_nifti_axis_key(axis, "", key);
    tp_nifti_axis_key(axis, "_info", info);
    tp_nifti_axis_key(axis, "_header", entries);
    const char *tag = shape->tags[axis];
    if (!*tag) {
        json_object_del(header, key);
        json_object_del(header, info);
        json_object_del(header, entries);
        return true;
    }
    const bool standard = is_standard_tag(tag);
    if (!standard && !json_object_get(header, info))
        json_object_set_new(header, info, json_string(tag));
    json_t *name =
        standard ? json_string(tag) : json_sprintf("DIM_USER_%zu", axis - TP_SPATIAL_AXES);
    return json_object_set_new(header, key, name) == 0 &&
           describe_entries(json_object_get(header, entries));
}

tp_status tp_nifti_write_keys(tp_context *ctx, const tp_dataset *dataset, char **text) {
    json_t *source = json_deep_copy(dataset->header), *header = json_object();
    bool made = source && header && copy_conforming(source, header) &&
                set_acquisition(header, dataset->acquisition);
    for (size_t axis = TP_SPATIAL_AXES; made && axis < TP_AXES; axis++)
        made = set_axis(header, &dataset->shape, axis);
    const size_t size = made ? json_dumpb(header, NULL, 0, JSON_ENSURE_ASCII) : 0;
    *text = size ? tp_scratch(ctx, size + 1, 1) : NULL;
    if (*text)
        json_dumpb(header, *text, size, JSON_ENSURE_ASCII);
    json_decref(source);
    json_decref(header);
    return *text ? TP_OK : TP_OUT_OF_MEMORY(ctx);
}
