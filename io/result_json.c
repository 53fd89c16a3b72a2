/* The fields of a result as nested JSON. */
#include "io/json.h"

#include <math.h>
#include <string.h>

json_t *tp_entry_value(const tp_field *field, size_t index, const void *user) {
    (void)user;
    if (field->type == TP_TEXT)
        return tp_json_text(field->texts[index]);
    const double *value = field->values + index * (field->type == TP_COMPLEX ? 2 : 1);
    if (isnan(*value))
        return json_null();
    switch (field->type) {
    case TP_COMPLEX:
        return json_pack("[oo]", tp_json_number(value[0]), tp_json_number(value[1]));
    case TP_INTEGER:
        return json_integer((json_int_t)*value);
    case TP_BOOLEAN:
        return json_boolean(*value != 0);
    default:
        return tp_json_number(*value);
    }
}

/* `user` is the field's `exact` or `radius`. */
static json_t *entry_decimal(const tp_field *field, size_t index, const void *user) {
    char *const *texts = user;
    if (field->type != TP_COMPLEX)
        return tp_json_text(texts[index]);
    return texts[2 * index] ? json_pack("[ss]", texts[2 * index], texts[2 * index + 1])
                            : json_null();
}

json_t *tp_entry_exact(const tp_field *field, size_t index, const void *user) {
    return field->exact ? entry_decimal(field, index, field->exact)
                        : tp_entry_value(field, index, user);
}

static json_t *entries(const tp_field *field, size_t first, size_t count, tp_entry_writer *write,
                       const void *user) {
    json_t *array = json_array();
    for (size_t i = first; i < first + count; i++)
        json_array_append_new(array, write(field, i, user));
    return array;
}

static json_t *whole(const tp_field *field, tp_entry_writer *write, const void *user) {
    if (field->dimensions < 2)
        return field->dimensions ? entries(field, 0, field->count, write, user)
                                 : write(field, 0, user);
    json_t *rows = json_array();
    for (size_t first = 0; first < field->count; first += field->columns)
        json_array_append_new(rows, entries(field, first, field->columns, write, user));
    return rows;
}

static json_t *member(json_t *object, const char *name, size_t length, json_t *(*make)(void)) {
    json_t *found = json_object_getn(object, name, length);
    if (!found || (json_is_null(found) && make != json_null)) {
        json_object_setn_new(object, name, length, make());
        found = json_object_getn(object, name, length);
    }
    return found;
}

/* Where a value goes: straight under its key, or into a section of the object that has the key. */
typedef struct {
    const char *section;
    bool proved;
} destination;

/* An inner object that would hold nothing but nulls is null itself. */
static void set_nested(json_t *object, const char *key, json_t *value, destination where) {
    for (const char *dot; (dot = strchr(key, '.')); key = dot + 1)
        object = member(object, key, dot - key, json_is_null(value) ? json_null : json_object);
    json_object_set_new(
        where.section ? member(object, where.section, strlen(where.section), json_object) : object,
        key, value);
    if (where.section && strcmp(where.section, "radius") == 0)
        json_object_set_new(object, "proved", json_boolean(where.proved));
}

static void place(json_t *root, const tp_field *field, tp_entry_writer *write, const void *user,
                  destination where) {
    const char *dot = strchr(field->key, '.');
    if (!dot || field->dimensions != 1) {
        set_nested(root, field->key, whole(field, write, user), where);
        return;
    }
    json_t *table = member(root, field->key, dot - field->key, json_array);
    for (size_t row = 0; row < field->count; row++) {
        if (row == json_array_size(table))
            json_array_append_new(table, json_object());
        set_nested(json_array_get(table, row), dot + 1, write(field, row, user), where);
    }
}

void tp_json_place(json_t *root, const tp_field *field, tp_entry_writer *write, const void *user) {
    place(root, field, write, user, (destination){0});
}

json_t *tp_result_json(const tp_result *result) {
    json_t *root = json_object(), *warnings = json_array();
    const bool proved = tp_result_proved(result);
    const tp_field *field;
    for (size_t i = 0; (field = tp_result_field_at(result, i)); i++)
        tp_json_place(root, field, tp_entry_value, NULL);
    bool reference = false;
    for (size_t i = 0; (field = tp_result_field_at(result, i)); i++) {
        if (!field->exact)
            continue;
        reference = true;
        place(root, field, entry_decimal, field->exact, (destination){"exact", proved});
        place(root, field, entry_decimal, field->radius, (destination){"radius", proved});
    }
    if (reference)
        json_object_set_new(root, "proved", json_boolean(proved));
    for (size_t i = 0; tp_result_warning(result, i); i++)
        json_array_append_new(warnings, tp_json_text(tp_result_warning(result, i)));
    json_object_set_new(root, "warnings", warnings);
    return root;
}
